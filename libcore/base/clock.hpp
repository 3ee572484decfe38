#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "base/decimal.hpp"

namespace shopwire {

using namespace std::chrono_literals;
using Duration = std::chrono::steady_clock::duration;
using Instant = std::chrono::steady_clock::time_point;

/// Exchanges take their time from here, so that tests can run them without waiting.
class Clock {
 public:
  virtual ~Clock() = default;
  virtual Instant now() = 0;
  virtual void sleep_until(Instant instant) = 0;
  void sleep(Duration duration) { sleep_until(now() + duration); }
};

/// The machine's monotonic clock. A stop request ends its sleeps with an Error.
Clock& real_clock();

using WallTime = std::chrono::sys_time<std::chrono::milliseconds>;
/// Tells the time of day. Collectors take it as an argument, so that tests can choose the time.
using WallClock = std::function<WallTime()>;
WallTime real_wall_time();

/// The longest that anything blocks before it looks for a stop request.
constexpr Duration stop_check_interval = 100ms;

double to_seconds(Duration duration);
Duration from_seconds(double seconds);

/// A wall-clock time without a zone, which is all that the devices know.
struct DateTime {
  int year = 2000;
  int month = 1;
  int day = 1;
  int hour = 0;
  int minute = 0;
  int second = 0;

  static DateTime now();
  /// What a clock on the wall shows at that time.
  static DateTime local(WallTime time);
  static DateTime from_epoch(std::chrono::seconds since_1970);
  /// Reads YYMMDDHHMMSS, in the years 2000 to 2099.
  static std::optional<DateTime> from_compact(std::string_view digits);
  /// Reads 2026-12-20T10:30:00 as a time that a device can hold. The seconds are optional, and a space may stand for T.
  static DateTime require(std::string_view text);

  bool valid() const;
  std::chrono::seconds epoch() const;
  std::string iso() const;
  /// As 2026-12-20.
  std::string date() const { return iso().substr(0, 10); }
  std::string compact() const;
  bool operator==(const DateTime&) const = default;
};

/// How far a clock is ahead, as "3 days fast" or "90 seconds slow".
std::string drift_text(std::chrono::seconds ahead);

/// The local time as ISO 8601, to the millisecond.
std::string precise_time_now();

}  // namespace shopwire
