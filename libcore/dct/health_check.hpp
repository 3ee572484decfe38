#pragma once

#include <map>

#include "base/reporter.hpp"
#include "dct/service.hpp"

namespace shopwire::dct {

/// Why a terminal with that status takes no transactions; empty if it does.
std::string service_words(const Status& status);

struct HealthOptions {
  bool set_clock = false;
  Duration tolerance = 60s;
  WallClock clock = real_wall_time;
  /// Told after each check, for each kind of trouble. `words` is empty if there is none.
  std::function<void(char address, const std::string& kind, const std::string& words)> found{};
  /// Told of each reading and each setting of a clock. `shown` is nothing if it is not set.
  std::function<void(char address, std::optional<DateTime> shown)> saw_clock{};
  /// Told once if a clock is so far off that it must have been lost, and has not just missed summer time.
  std::function<void(char address, const std::string& trouble)> lost_clock{};
};

/// Checks each terminal's clock and service state: at first, after an outage, every hour, and when this computer's
/// clock has jumped, as it does for summer time. It warns once of each trouble, and only after it has seen it twice.
class HealthCheck {
 public:
  HealthCheck(Exchange& exchange, Service& service, Reporter& reporter, HealthOptions options);

  /// For a terminal that has just answered. If it gives no clear answer now, it is checked again a minute later.
  void check_if_due(char address);
  void check_soon(char address) { terminals_[address].due = {}; }
  /// Another job may have mended a trouble.
  void check_troubled_soon();
  bool any_is_purely_interactive() const;

 private:
  struct Terminal {
    Instant due{};
    std::map<std::string, std::string> troubles{};
    bool purely_interactive = false;
    bool is_far_off = false;
  };

  std::optional<std::string> ask(char address, Command command);
  std::optional<std::string> service_trouble(char address);
  std::optional<std::string> clock_trouble(char address);
  std::string correct_clock(char address, const std::string& trouble);
  void report(char address, const std::string& kind, const std::string& words, std::string_view advice);
  std::chrono::seconds wall_minus_steady() const;

  Exchange& exchange_;
  Service& service_;
  Reporter& reporter_;
  HealthOptions options_;
  std::map<char, Terminal> terminals_;
  std::chrono::seconds last_difference_;
};

using Watch [[deprecated("use HealthCheck")]] = HealthCheck;
using WatchOptions [[deprecated("use HealthOptions")]] = HealthOptions;

}  // namespace shopwire::dct
