#pragma once

#include "formula/download.hpp"

namespace shopwire::formula {

struct CollectOptions {
  int address = 1;
  std::string name{};  ///< Empty: all files.
  RecordStyle style{};
  bool append = true;  ///< Otherwise an existing output is moved aside when there is something new.
  bool erase = false;
  /// Looks for files that erasing leaves in a terminal, as it may leave tables, so as not to save them again.
  bool watch_survivors = false;
  /// Told of each record once it is on the disk.
  std::function<void(const Record&)> saved{};
};

/// Brings a device's records into a journal's output, each once, and erases them if asked.
class Collector {
 public:
  Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options);

  /// Downloads whole files. Returns how many records were new.
  std::size_t take_files();
  /// Takes a terminal's records one by one, erasing each, up to `limit`.
  std::size_t take_records(std::size_t limit);

 private:
  std::string key(std::string_view what) const;
  void forget();
  std::size_t already_saved(const DeviceFile& file);
  void warn_if_erased_before(const std::vector<Run>& runs);
  void note_survivors(const std::vector<DeviceFile>& erased);
  void save(const std::vector<Record>& records);
  std::string look_ahead();
  bool current_is_saved(const std::string& record, const std::string& ahead, bool just_tried);

  Exchange& exchange_;
  Journal& journal_;
  Reporter& reporter_;
  CollectOptions options_;
};

}  // namespace shopwire::formula
