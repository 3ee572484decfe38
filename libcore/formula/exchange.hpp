#pragma once

#include <map>
#include <set>

#include "formula/command_table.hpp"
#include "formula/frame.hpp"
#include "formula/result_code.hpp"
#include "formula/status.hpp"
#include "link/line.hpp"

namespace shopwire::formula {

constexpr LineSettings usual_line{9600, 8, Parity::mark};
/// The manuals' form of a character, and that of the driver f734drv.
inline constexpr auto known_forms = std::to_array<LineSettings>({usual_line, {9600, 7, Parity::even}});

struct Settings {
  Duration timeout = 500ms;
  int retries = 2;
  Duration tx_sleep = 2ms;  ///< Before each command to a terminal.
  Check check = Check::sum;
  DigitOrder order = DigitOrder::low_first;
  bool compress = false;      ///< For what we send.
  bool heading_count = true;  ///< A heading that ends in "-N" promises N records.
  bool source_byte = false;   ///< A satellite's record begins with its terminal's number.
  bool allow_assumed = false;
  Duration ack_sleep{};     ///< Before each ACK and NAK to a terminal.
  bool reset_index = true;  ///< A download from a terminal begins with that command.
  std::function<void(int address)> on_answer{};
};

/// The frames of one download, as they were taken.
struct Transfer {
  Strings frames;
  bool troubled = false;  ///< Some frame had to be asked for again.
  /// Those of `frames` whose check was wrong, in the same way each time that they were asked for. They are whole, from
  /// STX to CR.
  std::set<std::string> damaged{};
  std::function<void(const Strings& frames)> on_frame{};
};

/// Whether the frames so far are all of a transfer. A record can read just like an end mark.
enum class Ending {
  no,
  surely,
  probably,  ///< Unless the device goes on as promptly as it did before.
  perhaps,   ///< Unless the device goes on within the time-out.
};

using EndingJudge = std::function<Ending(const Strings& frames)>;

/// Commands and their replies on a Sysnet line.
class Exchange {
 public:
  Exchange(Line& line, Settings settings) : line_(line), settings_(std::move(settings)) {}

  /// Sends a command of the table, treats it as its row says, and returns the reply's text. It is not for runs of
  /// frames.
  std::string send(int address, std::string_view body);
  std::string send(int address, Command command, std::string_view data = {}) {
    return send(address, body_of(command, data));
  }

  /// Sends any command, such as "5", and returns the reply's text. `also_from` may answer as well.
  std::string ask(int address, std::string_view command, Repeat repeat = Repeat::safe,
                  std::optional<int> also_from = {});
  /// As ask(), but any other reply than <ACK> is an Error that names `what`.
  void demand(int address, std::string_view command, std::string_view what, Repeat repeat = Repeat::safe);
  /// For a command that need not be answered by more than a bare ACK. Returns the reply, if one comes.
  std::string tell(int address, std::string_view command);
  /// For a command that is safe to repeat and that a device may not know. Returns whether it got any clear answer: a
  /// frame, a bare ACK or a NAK.
  bool offer(int address, std::string_view command);

  /// Sends a command whose reply is a run of frames, and acknowledges each until `is_last`. If it fails, `transfer`
  /// holds the frames so far.
  void receive_all(int address, std::string_view command, const std::function<bool(std::string_view)>& is_last,
                   Transfer& transfer, Repeat repeat = Repeat::safe);

  /// As receive_all(), for a run of records.
  void receive_records(int address, std::string_view command, const EndingJudge& ending, Transfer& transfer,
                       Repeat repeat = Repeat::safe);

  /// The first frame of a download, and the second too if `is_heading` says that the first is one. No record is
  /// acknowledged, so the device still counts them all as not sent.
  Strings peek(int address, std::string_view command, const std::function<bool(std::string_view)>& is_heading = {});

  /// A frame that a satellite in immediate mode sends unasked. Nothing after silence; noise is Exit::garbled.
  std::optional<Frame> listen(Duration timeout);
  /// The bytes that listen() last failed on.
  const std::string& last_noise() const { return last_noise_; }

  Settings& settings() { return settings_; }
  Line& line() const { return line_; }
  Clock& clock() const { return line_.clock(); }

 private:
  struct Heard {
    enum class Kind { silence, bare_ack, refusal, noise, frame };
    Kind kind = Kind::silence;
    std::string text{};     ///< Of noise: the bytes, if they look like one frame of this device.
    bool doubtful = false;  ///< The command was sent again, or no bare ACK announced this frame.
  };

  /// A terminal may be deaf for a moment after it has sent. That shows when it keeps missing our acknowledgements.
  struct Deafness {
    Duration pause{};
    int evidence = 0;

    void note(bool missed_ack);
  };

  void send_command(int address, std::string_view command);
  void send_byte(int address, char byte);
  /// After a command, a frame that no bare ACK announced may be left over from before, and counts only if no other
  /// comes.
  Heard hear(int address, Duration timeout, bool after_command = false, std::optional<int> also_from = {});
  /// Sorts out a status word where a download's first frame should be.
  Heard first_of_download(int address, Heard heard);
  /// Asks for a frame again until one comes. Only where a transfer `may_be_over` is silence returned.
  Heard insist_on_frame(int address, Heard heard, bool may_be_over, Transfer& transfer);
  Heard begin_transfer(int address, std::string_view command, Transfer& transfer, Repeat repeat);
  Ending take_frames(int address, Heard heard, const EndingJudge& ending, Transfer& transfer, std::size_t& bytes);
  std::optional<Frame> read_frame(std::string bytes, int address, std::optional<int> also_from) const;
  /// Sends until something comes of it; `enough` is the least that counts.
  Heard open(int address, std::string_view command, Repeat repeat, Heard::Kind enough,
             std::optional<int> also_from = {});
  [[noreturn]] void give_up(int address, Heard::Kind kind) const;

  Line& line_;
  std::string last_command_;
  bool downloading_ = false;
  std::string last_noise_;
  Settings settings_;
  std::map<int, Deafness> deafness_;
  bool cut_by_timeout_ = false;  ///< A frame of this command had begun and not ended when its time was over.
};

}  // namespace shopwire::formula
