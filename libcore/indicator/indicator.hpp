#pragma once

#include "indicator/frame.hpp"
#include "link/line.hpp"

namespace shopwire::indicator {

enum class Mode { request, continuous, automatic, network };

struct Settings {
  Mode mode = Mode::request;
  Duration timeout = 3s;
  int retries = 2;
  bool send_cr = false;
  bool read_without_cr = false;  ///< Whatever `send_cr` says.
  std::function<void(int address)> on_answer{};
  /// Called between two readings of a long wait, where another job could use the line for a while.
  std::function<void()> at_break{};
};

/// The indicators on one line. `address` matters only in network mode.
class Indicator {
 public:
  Indicator(Line& line, const Settings& settings) : line_(line), settings_(settings) {}

  /// The weight that is on the scale now; in automatic mode, the next weighing. It always has a weight.
  Reading weigh(int address, bool must_be_stable);
  /// The next record, which may be of dashes. Nothing if there was silence until `deadline`.
  std::optional<Reading> next_record(int address, Instant deadline);
  /// Tare adds to the tare, so it is never sent twice: without a clear answer it is Exit::unknown_outcome.
  void command(Command command, int address);
  /// The port has been closed and opened again.
  void rejoin() { joined_stream_ = false; }
  /// Fails with Exit::silent.
  [[noreturn]] void fail_silent(int address) const;
  /// The last bytes that came and were more than line ends, whether or not they were a record.
  const std::string& last_frame() const { return last_frame_; }

 private:
  struct Answer {
    enum class Kind { silence, garbled, accepted, refused, record };
    Kind kind = Kind::silence;
    Reading reading{};
  };

  Answer interpret(std::string_view frame, Command command, int address) const;
  Answer ask(Command command, int address, Duration wait);
  Answer await_answer(Command command, int address, Duration wait);
  /// An answer after silence may be the late one to an earlier request. The others' would then follow, and the next job
  /// would take them for its own. It waits for them until `deadline` at most.
  Answer outwait(Answer answer, int unanswered, Command command, int address, Instant deadline);
  std::optional<Reading> request_record(int address, Instant deadline);
  std::optional<Reading> listen(Instant deadline);
  std::optional<std::string> next_unasked(Instant deadline);
  bool networked() const { return settings_.mode == Mode::network; }
  std::string name(int address) const;
  [[noreturn]] void fail_garbled(int address) const;

  Line& line_;
  Settings settings_;
  bool joined_stream_ = false;
  std::string last_frame_;
  std::size_t waiting_bytes_ = 0;
  Instant waiting_since_;
};

/// Kept only for programs of release 1.1.0. It picks one reading for each load, if the scale was empty before it.
class SettleFilter {
 public:
  explicit SettleFilter(Decimal empty_up_to) : empty_up_to_(empty_up_to) {}
  [[deprecated("it misses parcels if a few grams stay on the pan")]] bool take(const Reading& reading);

 private:
  Decimal empty_up_to_;
  std::optional<Decimal> taken_;  ///< The load that is on the scale and has been picked.
  bool growing_ = false;
};

}  // namespace shopwire::indicator
