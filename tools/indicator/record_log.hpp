#pragma once

#include "common/collecting.hpp"

namespace shopwire::app {

/// `layout` with the time of the record in front.
Layout with_time(const Layout& layout);
Row with_time(const Row& row);

/// Appends records to a file, synced, or to standard output. An indicator keeps nothing, so while the file cannot be
/// written, the records wait in the journal.
class RecordLog {
 public:
  RecordLog(Job& job, const std::string& file, Layout layout, const std::optional<PortOptions>& port,
            const RunLimit& limit);
  void add(const Row& row);
  /// Adds the records that wait, if the file can be written again.
  void catch_up();
  void finish();
  bool empty() const { return count_ == 0; }
  /// Whether --count is reached.
  bool full() const { return limit_.count && count_ >= *limit_.count; }

 private:
  Job& job_;
  Layout layout_;
  OutputStyle style_;
  RunLimit limit_;
  std::unique_ptr<Journal> journal_;
  int count_ = 0;
};

}  // namespace shopwire::app
