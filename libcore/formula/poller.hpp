#pragma once

#include "formula/collect.hpp"
#include "formula/commands.hpp"
#include "link/turns.hpp"

namespace shopwire::formula {

/// One [terminal N] or [satellite N].
struct Member {
  CollectOptions collect;
  std::string file;
  Journal* journal = nullptr;
  Duration tx_sleep{};
  bool by_record = false;
  bool immediate = false;
  bool radio = true;  ///< Whether we switch the satellite's polling of terminals.
  int group = 1;
  std::optional<TerminalRange> range{};
  Duration ack_sleep{};
  bool reset_index = true;
};

struct PollOptions {
  Duration pause{};  ///< Between one device and the next.
  Duration interval = 1s;
  Duration group_time = 320ms;
  Duration dead_interval = 10s;
  int off_retries = 10;
  bool report_off_failure = true;
  bool acknowledge_immediate = false;
  Lending lending{};
};

/// The control's FormulaState values.
enum class DeviceState { closed = 1, idle = 2, busy = 3, error = 4 };

struct PollEvents {
  std::function<void(int address, std::size_t records)> complete;
  std::function<void(int address, const Error&)> error;
  std::function<void(int address, DeviceState)> status;
};

/// Runs a whole network. One device's failure is reported as an event, and disturbs no other.
///
/// A device that has not answered is left out of the rounds. It is looked for while the poller would otherwise wait,
/// with a group of satellites on the air. The cradles are read during one group's turn, another in each round.
class Poller {
 public:
  Poller(Exchange& exchange, const std::vector<Member>& members, PollOptions options, PollEvents events,
         Reporter& reporter);

  /// Goes round until `end`, and leaves no group of satellites on. With `once` it returns that round's failures.
  std::vector<Error> run(Instant end, bool once);

 private:
  enum class Radio { unknown, on, off };

  struct Device {
    Member member;
    std::optional<DeviceState> state{};
    Radio radio = Radio::unknown;
    Instant next_try{};
    std::string last_failure{};
    bool in_rounds = true;
    int misses = 0;
    bool absent = false;  ///< It has had all its tries.
    bool warned_of_files = false;
    DeviceFile recent{};  ///< Its last records in immediate mode.
    bool warned_of_misreading = false;
    std::string likely_name{};  ///< What the terminal has in place of the file that NAME names.
    std::optional<Instant> name_checked_at{};
    Instant rests_until{};  ///< It was slow to read and had nothing new. It is left alone while it stays in its cradle.

    int address() const { return member.collect.address; }
  };

  std::vector<Error> round();
  /// Takes what a satellite in immediate mode sends, until it pauses or `end` comes.
  std::vector<Error> listen(Instant end);
  void keep(Device& device, const Record& record);
  void keep_bytes(Device& device, std::string_view what, std::string_view bytes);
  void check_reading(Device& device, const std::string& raw);
  bool attempt(Device& device, const std::function<void()>& work);
  void report(Device& device, const Error& error);
  void set_state(Device& device, DeviceState state);
  void visit(Device& device);
  void visit_all(bool satellites);
  void plan_rest(Device& device, Instant visited_at, bool was_unchanged);
  void end_rests_after_pause(Instant since);
  void check_name(Device& device);
  void switch_on(Device& device);
  bool switch_off(Device& device);
  bool switch_off_all_but(int group);
  void apply_settings(const Device& device);
  bool ask_state(const Device& device);
  /// Asks once. Returns whether the device is running, if it has said so clearly.
  std::optional<bool> look_for(Device& device);
  void note_absent(Device& device);
  Device* next_to_look_for();
  void wait_until(Instant end);
  void lend_if_wanted();

  Exchange& exchange_;
  PollOptions options_;
  PollEvents events_;
  Reporter& reporter_;
  std::vector<Device> devices_;
  std::vector<int> groups_;
  std::vector<Error> failures_;
  bool once_ = false;
  bool is_lent_ = false;
  Instant next_look_;
  std::size_t rounds_ = 0;
};

/// Tells a line's pollers to leave a satellite's radio off, or that they may switch it again. `journal` is the line's.
void hold_radio_off(JournalFile& journal, int satellite, bool off);

}  // namespace shopwire::formula
