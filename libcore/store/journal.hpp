#pragma once

#include <memory>
#include <set>

#include "base/error.hpp"
#include "base/framing.hpp"
#include "base/reporter.hpp"
#include "store/output_name.hpp"
#include "store/state.hpp"

namespace shopwire {

class JournalFile;
class LineJournal;
struct OutputFile;

/// A collector's output, and its memory of each device.
///
/// commit() takes a device's records and its new state together, and stores both or neither. Nothing else can say that
/// a record is saved. Every failure is an output error of the kind Failure::unsaved.
class Journal {
 public:
  using Framing = shopwire::Framing;

  struct Options {
    Framing framing;
    Duration lock_wait{};
    /// Without one, the devices are remembered beside the output, and so only under its name.
    std::shared_ptr<LineJournal> line{};
    WallClock clock = real_wall_time;
    /// For a job that waits while its output cannot be written. It is told of the first failure after each success.
    std::function<void(const Error&)> on_outage{};
    /// For a job that opens its journal again during an outage, of which it has been told.
    std::optional<Error> outage{};
    /// For a job that opens its journal again: an output that cannot be locked is an outage like any other.
    bool opens_when_it_can = false;
  };

  /// What a device has given up, as lines of text.
  struct Batch {
    std::string records;
    std::string hex{};              ///< What the records' columns cannot show, for the hex file beside the output.
    std::string look{};             ///< The name under which a plain read of this device marks its records.
    std::optional<WallTime> day{};  ///< What {date} stands for in the output's name, if not today.
  };

  /// Records that a plain read has put into the output, and that the device still had then.
  struct Look {
    std::string text;
    WallTime time;
    bool collected = false;  ///< The file also holds collected records.
  };

  /// The end of the output, as far as one download could reach back.
  struct Contents {
    std::string text;

    /// Whether it has the first of these lines.
    bool has_line(std::string_view lines) const;
  };

  /// What the journal of another line remembers about a device that may be one of ours.
  struct Elsewhere {
    enum class Port {
      same,     ///< That line's port is ours under another name.
      another,  ///< Both ports exist, and differ.
      unknown,
    };

    Path journal;
    std::string device;
    State state;
    Port port = Port::unknown;
  };

  /// That a device still has records which another journal has saved.
  struct Match {
    State state;           ///< What to remember from now on, if it is the same device.
    bool is_weak = false;  ///< So few records could be equal by chance.
  };

  /// Locks the output against other jobs. {date} in its name stands for the day.
  Journal(const Path& output, Options options, Reporter& reporter);
  /// The same, and it completes at once what an earlier run left unfinished.
  Journal(const Path& output, Framing framing, Duration lock_wait, Reporter& reporter);
  ~Journal();

  /// Today's file.
  const Path& output() const;
  /// A short name for today's file, for a state that must tell later whether the output is still the same.
  std::string output_id();
  bool is_output(std::string_view id);
  const OutputName& name() const { return name_; }
  /// Whether the job should go on after this failure, and leave the records in the device meanwhile.
  bool waits_out(const Error& error) const { return options_.on_outage && error.kind == Failure::unsaved; }
  /// Why the output could not be written, until records have reached it again.
  const std::optional<Error>& outage() const { return outage_; }
  /// Runs `work`, and returns quietly after such a failure.
  void unless_outage(const std::function<void()>& work) const;

  /// The state that was last stored for a device. A device's name has no slash.
  State recall(const std::string& device);
  /// Completes what an earlier run left unfinished, and fails unless the output can be written.
  void require_writable(const std::string& device = {});
  /// For the end of a job that has waited out failures: fails if the output still cannot be written.
  void try_once_more();
  /// Returns once the records are in the output, and the state is on the disk. After a failure, recall() tells which
  /// state is stored. If it is the new one, its records wait in the journal and reach the output before any others.
  void commit(const std::string& device, const Batch& batch, const State& state);
  /// For a state that says nothing new about what is saved. It works while the output does not.
  void remember(const std::string& device, const State& state);
  /// For a device that keeps nothing. If this fails, the records wait in the journal, and a later call adds them.
  void keep(const std::string& device, const std::string& records);

  /// Appends the result of a plain read, and marks it as that.
  void append_look(const std::string& device, const Batch& batch);
  /// The last look of that name, if it is still in the output. Committing a batch that names it removes its mark.
  std::optional<Look> look(const std::string& name);
  /// Whether there is an output of which nothing is known: it is from release 1.0.0, or another program has written it.
  bool is_unmarked();
  Contents contents();

  /// The devices on other lines whose names begin with `prefix`. A port or a scale's address may have been changed.
  std::vector<Elsewhere> elsewhere(std::string_view prefix);
  /// Looks among `others` for this device under an earlier name, and makes that memory ours. A match counts unless the
  /// ports differ or a job is serving that device there; a weak one only if the port is the same. For a match that does
  /// not count, `on_doubt` is called. Returns the device's new state.
  std::optional<State> adopt_moved_device(const std::string& device, std::span<const Elsewhere> others,
                                          const std::function<std::optional<Match>(const Elsewhere&)>& compare,
                                          const std::function<void()>& on_doubt = {});

  /// Creates the output, with its header, unless it exists.
  void create_output();
  /// Moves an output that holds anything to another name, so that the next records begin a new file.
  void start_new_output();

  // For programs of release 1.0.0, which keep one state for all devices. The next append() or save() stores what set()
  // has changed. If it fails before the records are safe, those changes are taken back unless the next append() has the
  // same records.
  [[deprecated("use recall()")]] const State& state() const { return old_state(); }
  [[deprecated("use recall()")]] std::string get(std::string_view key) const { return value_of(old_state(), key); }
  [[deprecated("use commit()")]] void set(const std::string& key, std::string value);
  [[deprecated("use commit()")]] void append(std::string_view records) { store_old_changes(records, true); }
  [[deprecated("use remember()")]] void save() { store_old_changes({}, false); }

 private:
  const State& old_state() const;
  void store_old_changes(std::string_view records, bool needs_output);
  bool take_over(const Elsewhere& other, const std::string& device, const State& state);
  JournalFile& own();
  /// Locks the output first, if that has yet to be done.
  JournalFile& beside();
  OutputFile target(std::optional<WallTime> day = {});
  void guarded(const std::function<void()>& work);
  OutputFile prepare_output(const std::string& device, std::optional<WallTime> day = {});
  void settle_linked(const Path& journal, const OutputFile& output);
  void adopt_same_line(const std::string& device);
  void move_device(JournalFile& from, const std::string& old_name, const std::string& device, const State& state);
  void end_outage();

  OutputName name_;
  Path anchor_;
  Options options_;
  Reporter& reporter_;
  std::optional<FileLock> lock_;
  /// ".NAME.journal". It links to the journals that write here, so that a job with another state folder finds them.
  std::unique_ptr<JournalFile> beside_;
  Path locked_day_;
  std::unique_ptr<FileLock> day_lock_;  ///< For a name with {date}: today's file has a lock as well.
  bool links_settled_ = false;
  std::set<std::string> recalled_;
  std::optional<Error> outage_;
  Instant next_try_;
  mutable Path today_;
  mutable State old_state_;
  State old_changes_;
  std::pair<std::string, State> failed_append_;  ///< The last append()'s records, and its changes if it failed.
};

}  // namespace shopwire
