#pragma once

#include <set>

#include "store/hex_file.hpp"
#include "store/journal_snapshot.hpp"

namespace shopwire {

/// The output that a job writes to.
struct OutputFile {
  Path file;    ///< Today's, as real_path() spells it.
  Path anchor;  ///< See OutputName::anchor().
  Framing framing;
  Duration patience{};  ///< How long to wait for another program to close the file.
  WallTime now;
};

/// One journal on the disk: what is remembered about some devices, and their records on the way to an output.
///
/// Records and state go into the journal in one synced line. Only then are the records appended to the output. So after
/// any failure the journal either has neither, or has both and knows how to finish the append.
class JournalFile {
 public:
  /// Reads the journal, if there is one. The caller must keep other jobs from it.
  JournalFile(Path path, std::string line_name, Reporter& reporter);
  /// Leaves no file behind if there is nothing to remember.
  ~JournalFile();
  JournalFile(const JournalFile&) = delete;
  JournalFile& operator=(const JournalFile&) = delete;

  /// What another job's journal says, without its lock. Empty if there is no such file.
  static JournalSnapshot peek(const Path& path);

  const Path& path() const { return path_; }
  const JournalSnapshot& entry() const { return entry_; }
  State state_of(std::string_view device) const;

  /// Stores a device's state and its records, and then appends these to the output.
  void store(const std::string& device, const State& state, JournalSnapshot::Waiting records, const OutputFile& output);
  /// Stores a state that says nothing new about what is saved.
  void store(const std::string& device, const State& state);
  /// The same two, with the states of all devices.
  void store_all(JournalSnapshot::Devices devices, const std::string& device, JournalSnapshot::Waiting records,
                 const OutputFile& output);
  void store_all(JournalSnapshot::Devices devices);
  void set_links(std::vector<Path> links);
  /// Adds to a device's waiting records, in memory. The next entry or save() stores them.
  void hold(const std::string& device, std::string_view records, const OutputFile& output);
  void save();

  /// Finds out how far an unfinished append got. The rest of its records go on waiting.
  void settle(const OutputFile& output);
  /// Appends the records of a device that are waiting.
  void deliver(const std::string& device, const OutputFile& output);
  /// Writes the file's last word, and removes what is no longer needed. Returns whether no helper is needed any more.
  bool tidy_up() noexcept;

 private:
  void announce(JournalSnapshot next);
  void amend(std::string_view line, bool synced);
  void add_to_log(std::string_view line, bool synced);
  void append_all(JournalSnapshot next, const std::string& device, const OutputFile& output);
  void append_once(JournalSnapshot next, const std::string& device, const OutputFile& output);
  void finish_append(std::size_t arrived);
  void remove_spent_helpers();

  Path path_;
  Reporter& reporter_;
  JournalSnapshot entry_;
  std::optional<File> log_;  ///< Open while all that this job has written to the file is known to be there.
  bool stored_ = true;       ///< Whether the file, with held_lines_ added, is known to say what entry_ says.
  std::string held_lines_;
  std::set<Path> spent_;  ///< Helpers that an earlier entry may need until the next one is on the disk.
};

/// A journal in the state folder, with the lock that keeps other jobs from it.
struct LockedJournal {
  LockedJournal(const Path& path, const std::string& line_name, Duration lock_wait, Reporter& reporter)
      : lock(companion(path, "lock"), lock_wait, line_name), file(path, line_name, reporter) {}

  FileLock lock;
  JournalFile file;
};

}  // namespace shopwire
