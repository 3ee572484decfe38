#pragma once

#include "base/reporter.hpp"
#include "base/store.hpp"

namespace shopwire {

/// What a journal file says: its last whole entry, and whether that entry's text is known to be in the output.
struct JournalEntry {
  State state;
  std::uint64_t offset = 0;  ///< The output's size before the append.
  std::string lead;          ///< Written before the records: the CSV header, or a line end that the file lacked.
  std::string records;
  bool finished = true;

  std::string line() const;
  static JournalEntry last_in(std::string_view file_text);
};

/// Appends records to an output file and updates a collector's state, so that after a crash both have happened or
/// neither has. Every collector uses it before it lets a device forget anything.
///
/// An append is announced in ".NAME.journal", made, synced, and marked finished. An unfinished one is completed by the
/// next run. To learn how far it got even if the output has been moved or deleted since, the journal keeps a hard link
/// to it, ".NAME.witness".
class Journal {
 public:
  struct Framing {
    std::string header;  ///< Begins an empty file.
    std::string line_end = "\n";
  };

  /// Locks the output against other jobs, and completes what an earlier run left unfinished.
  Journal(const Path& output, Framing framing, Duration lock_wait, Reporter& reporter);
  /// Leaves no file behind if there is nothing to remember.
  ~Journal();

  const Path& output() const { return output_; }
  const State& state() const { return entry_.state; }
  std::string get(std::string_view key) const { return value_of(entry_.state, key); }

  /// Changes the state, to be stored by the next append() or save(). An empty value removes the key.
  void set(const std::string& key, std::string value);

  /// Returns once the records and the state are on the disk. Creates the output even if there are no records.
  void append(std::string_view records);
  void save();

  /// Moves an output that holds anything to another name, so that the next append begins a new file.
  void start_new_output();

 private:
  void announce();
  void write_records(std::string_view records);
  void finish();
  void before_witness_goes();
  void recover();
  void prepare(std::string_view records);

  Path output_;
  Path path_;
  Path witness_;
  Framing framing_;
  Reporter& reporter_;
  FileLock lock_;
  JournalEntry entry_;
  State announced_;  ///< The state as the file has it.
  std::optional<File> log_;
  bool stored_ = true;  ///< Whether the file says what entry_ says.
};

}  // namespace shopwire
