#pragma once

#include "base/error.hpp"
#include "dct/command_table.hpp"
#include "dct/frame.hpp"
#include "dct/replies.hpp"
#include "link/line.hpp"

namespace shopwire::dct {

struct Settings {
  Duration timeout = 1s;
  int retries = 2;
  std::size_t frame_size = 128;
  std::function<void(char address)> on_answer{};
  std::function<void(char address, const Status&)> on_status{};
  /// Called where another job could use the line for a while without harm: before each try at a terminal that has not
  /// answered yet, and between the parts of a long piece of work.
  std::function<void()> at_break{};
};

struct Heard {
  enum class Kind { silence, noise, accepted, refused, wants_download, no_download, data };
  Kind kind = Kind::silence;
  std::string text{};
  std::string damaged{};  ///< The whole frame, if it has the form of a block and only its checksum is wrong.
};

/// Commands and polls on one multidrop line.
class Exchange {
 public:
  Exchange(Line& line, Settings settings) : line_(line), settings_(std::move(settings)) {}

  /// Data is not acknowledged: the caller must first make it safe, and then call release(). A block whose checksum is
  /// wrong in the same way again and again is data too, since it would hold back all the others.
  Heard poll(char address);
  /// Lets the terminal forget the block that poll() returned. False if more has arrived since, which makes it doubtful
  /// whose block that was: it is then left in the terminal.
  bool release();
  /// Tells the terminal to keep that block for a later poll.
  void leave_block() { line_.send({&nak, 1}); }

  /// A command that returns data.
  std::string query(char address, std::string_view body);
  Status status(char address);
  /// The status that has just come, if nothing was sent since. Otherwise it asks.
  Status recent_status(char address);
  /// Asks again while the terminal is busy.
  Status settled_status(char address);

  /// Sends until the terminal has the command. After a lost answer, `arrived` says whether it has; without it, a
  /// repeatable command is sent again, and any other is judged by the status.
  void deliver(char address, std::string_view body, const std::function<bool()>& arrived = {});
  /// deliver(), and then confirm(): an ACK means only that it was received.
  void execute(char address, std::string_view body, const std::function<bool()>& arrived = {});
  /// As execute(), but after a lost answer it fails, and leaves it to the caller to see what has happened.
  void execute_once(char address, std::string_view body);
  /// Fails with the status's meaning if the last command did not work.
  void confirm(char address, std::string_view body);

  /// For a reset, A0X and broadcasts, which nobody answers.
  void send_only(char address, std::string_view body);
  /// One try, of any command. Data is acknowledged, and noise refused.
  Heard attempt(char address, std::string_view body);
  /// One try of a command that returns data, which is not acknowledged. So the terminal keeps whatever that was.
  Heard peek(char address, std::string_view body);
  /// Asks for the status, and waits only as long as a terminal on a local line can take. It is no proof either way.
  bool seems_present(char address);
  /// Another job has had the line, and the answer to its last command may yet come.
  void expect_stray_answer();

  /// Nothing is under way that polls would disturb.
  void take_break() const {
    if (settings_.at_break) settings_.at_break();
  }

  /// A terminal that has answered is known to be there, so on a noisy line it is worth more tries.
  int tries_for(char address) const;
  Settings& settings() { return settings_; }
  Clock& clock() const { return line_.clock(); }

  [[noreturn]] static void give_up(char address, Heard::Kind kind);

 private:
  struct LastStatus {
    char address;
    Status status;
    Instant time;
  };

  Heard transact(const std::string& frame, bool expects_data, Duration timeout);
  Heard poll_once(char address, std::string_view tolerated = {});
  bool has_answered(char address) const { return known_.find(address) != std::string::npos; }

  Line& line_;
  Settings settings_;
  std::string last_block_;
  std::string known_;  ///< The terminals that have answered.
  Instant doubtful_until_;
  char silent_ = 0;  ///< The terminal whose answer may yet come.
  std::optional<LastStatus> last_status_;
};

std::string terminal_name(char address);

/// As for_each_device(), for terminals' addresses.
void for_each_terminal(std::string_view addresses, const std::function<void(char)>& work);

}  // namespace shopwire::dct
