#pragma once

#include "common/serial.hpp"
#include "common/shared_line.hpp"
#include "indicator/settings.hpp"

// How the indicator's tools share a line with indicator-log.

namespace shopwire::app {

/// The line of a job that ends by itself. Beside a logger it is borrowed, and handed back between readings.
class ScaleLine {
 public:
  ScaleLine(Job& job, indicator::Setup setup);

  indicator::Indicator& scales() { return scales_; }
  /// The next parcel that is put on that scale. Without `patience` it waits for as long as the scale answers.
  indicator::Reading next_parcel(int address, std::optional<Duration> patience);

 private:
  indicator::Settings with_breaks(indicator::Settings settings);

  indicator::Setup setup_;
  std::unique_ptr<FileLock> turn_;
  Line line_;
  std::function<void()> hand_back_;
  indicator::Indicator scales_;
};

/// The logger's side. It cannot lend a line on which weighings come unasked, and only once.
class LineLender {
 public:
  LineLender(const indicator::Setup& setup, const RunLimit& limit) : setup_(setup), limit_(limit) {}

  ConnectionHooks hooks();
  /// Returns whether the line was lent.
  bool lend_if_wanted(Line& line);

 private:
  void take_turn();

  const indicator::Setup& setup_;
  const RunLimit& limit_;
  std::optional<LineTurns> turns_;
  std::vector<std::unique_ptr<FileLock>> signs_;
  std::unique_ptr<FileLock> turn_;
  Instant next_look_;
};

}  // namespace shopwire::app
