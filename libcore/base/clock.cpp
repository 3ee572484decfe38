#include "base/clock.hpp"

#include <algorithm>
#include <ctime>
#include <thread>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

class RealClock : public Clock {
 public:
  Instant now() override { return std::chrono::steady_clock::now(); }

  void sleep_until(Instant instant) override {
    for (Instant time = now(); time < instant; time = now()) {
      check_stop();
      std::this_thread::sleep_for(std::min(instant - time, stop_check_interval));
    }
  }
};

std::chrono::year_month_day date_of(const DateTime& time) {
  return std::chrono::year(time.year) / time.month / time.day;
}

DateTime local_time(std::chrono::system_clock::time_point when) {
  const std::time_t seconds = std::chrono::system_clock::to_time_t(when);
  std::tm parts{};
#ifdef _WIN32
  localtime_s(&parts, &seconds);
#else
  localtime_r(&seconds, &parts);
#endif
  return {parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
          parts.tm_hour,        parts.tm_min,     std::min(parts.tm_sec, 59)};
}

}  // namespace

Clock& real_clock() {
  static RealClock clock;
  return clock;
}

double to_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

Duration from_seconds(double seconds) { return std::chrono::round<Duration>(std::chrono::duration<double>(seconds)); }

WallTime real_wall_time() { return std::chrono::floor<WallTime::duration>(std::chrono::system_clock::now()); }

DateTime DateTime::now() { return local(real_wall_time()); }

DateTime DateTime::local(WallTime time) { return local_time(time); }

DateTime DateTime::from_epoch(std::chrono::seconds since_1970) {
  const auto days = std::chrono::floor<std::chrono::days>(since_1970);
  const std::chrono::year_month_day date{std::chrono::sys_days(days)};
  const auto rest = static_cast<int>((since_1970 - days).count());
  return {static_cast<int>(date.year()),
          static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())),
          rest / 3600,
          rest / 60 % 60,
          rest % 60};
}

std::optional<DateTime> DateTime::from_compact(std::string_view digits) {
  if (digits.size() != 12 || !all_digits(digits)) return {};
  const auto pair = [&](std::size_t at) { return (digits[at] - '0') * 10 + digits[at + 1] - '0'; };
  const DateTime time{2000 + pair(0), pair(2), pair(4), pair(6), pair(8), pair(10)};
  return time.valid() ? std::optional(time) : std::nullopt;
}

DateTime DateTime::require(std::string_view text) {
  std::string full = replace_all(upper(trim(text)), " ", "T");
  if (full.size() == 16) full += ":00";
  std::string digits = full;
  std::erase_if(digits, [](char c) { return c == '-' || c == ':' || c == 'T'; });
  const auto time = digits.size() == 14 ? from_compact(digits.substr(2)) : std::nullopt;
  if (!time || time->iso() != full) {
    fail(Exit::usage, strf("{} is not a time like 2026-12-20T10:30:00, in the years 2000 to 2099", quote(text)));
  }
  return *time;
}

bool DateTime::valid() const {
  const auto below = [](int value, int limit) { return value >= 0 && value < limit; };
  return below(year, 10000) && below(month, 13) && below(day, 32) && date_of(*this).ok() && below(hour, 24) &&
         below(minute, 60) && below(second, 60);
}

std::chrono::seconds DateTime::epoch() const {
  return std::chrono::sys_days(date_of(*this)).time_since_epoch() +
         std::chrono::seconds(hour * 3600 + minute * 60 + second);
}

std::string DateTime::iso() const {
  return strf("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}", year, month, day, hour, minute, second);
}

std::string DateTime::compact() const {
  return strf("{:02}{:02}{:02}{:02}{:02}{:02}", year % 100, month, day, hour, minute, second);
}

std::string drift_text(std::chrono::seconds ahead) {
  const std::chrono::seconds span = std::chrono::abs(ahead);
  const char* const side = ahead > 0s ? "fast" : "slow";
  if (span >= 48h) return strf("{} days {}", std::chrono::round<std::chrono::days>(span).count(), side);
  return span >= 2min ? strf("{} minutes {}", std::chrono::round<std::chrono::minutes>(span).count(), side)
                      : strf("{} seconds {}", span.count(), side);
}

std::string precise_time_now() {
  const auto now = std::chrono::system_clock::now();
  return strf("{}.{:03}", local_time(now).iso(), now.time_since_epoch() / 1ms % 1000);
}

}  // namespace shopwire
