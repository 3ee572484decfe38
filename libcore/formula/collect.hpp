#pragma once

#include "formula/batch.hpp"
#include "formula/collect_state.hpp"

namespace shopwire {
class Journal;
}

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
  WallClock clock = real_wall_time;
  std::string table{};         ///< A file that the host loads, and that a download of all files leaves out.
  bool may_be_absent = false;  ///< If the terminal has no file of that `name`, it counts as empty.
  /// Told of the files of a download that has new records.
  std::function<void(const std::vector<DeviceFile>&)> on_files{};
};

/// Brings a device's records into a journal's output, each once, and erases them if asked.
class Collector {
 public:
  Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options);

  /// Downloads whole files. Returns how many records were new.
  std::size_t take_files();
  /// Takes a terminal's records one by one, erasing each, up to `limit`.
  std::size_t take_records(std::size_t limit);
  /// How many records take_files() has left out, because they were saved before.
  std::size_t saved_earlier() const { return saved_earlier_; }

 private:
  RecordBatch new_batch() const;
  std::optional<Download> download_news(CollectState& state);
  CollectState recall();
  void remember(const CollectState& state);
  void save(const RecordBatch& batch, CollectState& state, bool follows_look = false);
  void warn_of_repeats(std::string_view why);
  void recognise_device(const std::vector<DeviceFile>& files, CollectState& state);
  std::size_t already_saved(const DeviceFile& file, const CollectState& state);
  std::size_t records_in_look(const RecordBatch& all, const CollectState& state);
  void erase_files(const std::vector<DeviceFile>& files, CollectState state);
  bool note_what_is_left(const std::vector<DeviceFile>& erased, const CollectState& before, CollectState& state);
  void erase_current(CollectState& state, int& doubts);
  CollectState::Follower look_ahead(const Strings& current);
  bool current_is_saved(const CollectState::SavedRecord& now, const CollectState& state, bool just_tried);
  void warn_if_saved_otherwise(const RecordBatch& first, const CollectState::SavedRecord& record, CollectState& state);

  Exchange& exchange_;
  Journal& journal_;
  Reporter& reporter_;
  CollectOptions options_;
  std::string device_;
  std::size_t saved_earlier_ = 0;
};

}  // namespace shopwire::formula
