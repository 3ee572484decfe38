#pragma once

#include "cli/collecting.hpp"
#include "cli/serial.hpp"
#include "indicator/indicator.hpp"

namespace shopwire::cli {

struct IndicatorJob {
  PortOptions port;
  indicator::Settings settings;
  std::vector<int> addresses;
};

IndicatorJob read_indicator_job(const Context& context);

/// --mode, --address and the port's options.
Options indicator_options();

indicator::Mode read_indicator_mode(const Setting& setting, indicator::Mode otherwise);

/// `layout` with the time of the record in front.
Layout with_time(const Layout& layout);
Row with_time(const Row& row);

/// Appends records to a file, synced, or to standard output. An indicator keeps nothing, so while the file cannot be
/// written, the records wait in the journal.
class RecordLog {
 public:
  RecordLog(Context& context, const std::string& file, Layout layout, const std::optional<PortOptions>& port);
  void add(const Row& row);
  /// Adds the records that wait, if the file can be written again.
  void catch_up();
  void finish();
  /// Whether --count is reached.
  bool full() const { return limit_ && count_ >= *limit_; }

 private:
  Context& context_;
  Layout layout_;
  OutputStyle style_;
  std::optional<int> limit_;
  std::unique_ptr<Journal> journal_;
  int count_ = 0;
};

constexpr Option count_option{"count", "N", "end after so many records"};

}  // namespace shopwire::cli
