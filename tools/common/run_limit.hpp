#pragma once

#include "app/options.hpp"

namespace shopwire::app {

/// When a job that would otherwise run until it is stopped is to end.
struct RunLimit {
  void declare_duration(Options& options) {
    options.value("duration", "SECONDS", duration, in_seconds(), "end after this time");
  }
  void declare_count(Options& options) {
    options.value("count", "N", count, WholeNumber{1, 2'000'000'000}, "end after so many records");
  }
  /// Starts the time that --duration gives.
  void start() { end = real_clock().now() + duration.value_or(practically_forever); }
  bool time_is_up() const { return real_clock().now() >= end; }

  static constexpr Duration practically_forever = 24h * 3650;
  std::optional<Duration> duration;
  std::optional<int> count;
  Instant end;
};

}  // namespace shopwire::app
