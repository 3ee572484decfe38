#pragma once

#include "formula/batch.hpp"
#include "formula/collect_state.hpp"

namespace shopwire::formula {

struct CollectOptions {
  int address = 1;
  std::string name{};  ///< Empty: all files.
  RecordStyle style{};
  bool append = true;  ///< Otherwise an existing output is moved aside when there is something new.
  bool erase = false;
  /// Kept for old programs, and without effect: every erase is followed by a look at what it has left.
  bool watch_survivors = false;
  /// Told of each record once it is on the disk, and after any erase.
  std::function<void(const Record&)> saved{};
  WallClock clock = real_wall_time;
  std::string table{};         ///< The files that the host loads, with commas. A download of all leaves them out.
  bool may_be_absent = false;  ///< If the terminal has no file of that `name`, it counts as empty.
  /// Told of the files of a download that has new records.
  std::function<void(const std::vector<DeviceFile>&)> on_files{};
  /// Takes a reading that makes no sense, and keeps the bytes of its records in the hex file.
  bool force = false;
  /// Called when a file that `may_be_absent` is. It may throw.
  std::function<void()> on_absent{};
  /// Told after each download of whole files, in words, of a partial file that is left. They are empty if none is.
  std::function<void(const std::string&)> on_partial{};
};

/// Brings a device's records into a journal's output, each once, and erases them if asked.
class Collector {
 public:
  Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options);

  /// Downloads whole files. Returns how many records were new.
  std::size_t take_files();
  /// Takes a terminal's records one by one, erasing each, up to `limit`. They come from the file `name`, or without
  /// one from the open file. If that is a table, a `limit` of SIZE_MAX downloads whole files, and any other fails.
  std::size_t take_records(std::size_t limit);
  /// How many records take_files() has left out, because they were saved before.
  std::size_t saved_earlier() const { return saved_earlier_; }

 private:
  Exchange& exchange_;
  Journal& journal_;
  Reporter& reporter_;
  CollectOptions options_;
  std::size_t saved_earlier_ = 0;
};

}  // namespace shopwire::formula
