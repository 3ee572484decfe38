#pragma once

#include "prices/sync.hpp"

namespace shopwire::maxima {

/// changes.csv in the state folder, to which every change that wmsync makes is appended.
class SyncLog {
 public:
  SyncLog(const Path& state_folder, CsvStyle style);

  /// Fails if the file cannot be written. Call it before the first change is sent.
  void open();
  void add(const SyncChange& change, const Network& network);
  void sync();

 private:
  Path path_;
  OutputStyle style_;
  std::optional<File> file_;
};

}  // namespace shopwire::maxima
