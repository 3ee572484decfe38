#pragma once

#include "dct/health_check.hpp"
#include "dct/load.hpp"
#include "link/turns.hpp"

namespace shopwire::dct {

struct PollOptions {
  std::string addresses;
  bool once = false;
  Duration idle_pause = 50ms;
  const LoadPlan* plan = nullptr;
  std::function<void(const Error&)> failed;
  /// In place of `plan`: it is called for each load, so that a terminal gets the files of that day.
  std::function<LoadPlan()> read_plan{};
  HealthOptions watch{};
  Lending lending{};
  /// Told after each check whether a terminal would discard a transaction that had to wait.
  std::function<void(bool)> on_purely_interactive{};
};

/// Polls the terminals in turn, a block from each. Those that do not answer share a small part of the line's time.
class Poller {
 public:
  Poller(Exchange& exchange, Service& service, Collector& collector, Reporter& reporter, PollOptions options);

  /// Runs until `end`, or with `once` until every terminal is empty or has failed.
  void run(Instant end);

 private:
  struct Terminal {
    char address;
    bool answered = false;
    bool done = false;
    bool reported = false;
    bool tried = false;
    int misses = 0;
    int unconfirmed_naks = 0;
    int blocks_unchecked = 0;
    Instant last_try{};
    Instant load_after{};
    bool has_its_lists = false;  ///< It has been given the changes that it missed.
  };

  /// Returns whether it gave data.
  bool visit(Terminal& terminal);
  bool serve(Terminal& terminal);
  bool is_empty(Terminal& terminal);
  void load(Terminal& terminal);
  void check(Terminal& terminal);
  void miss(Terminal& terminal, const Error& error);
  bool ailing(const Terminal& terminal) const;
  bool has_plan() const { return options_.plan != nullptr || options_.read_plan; }
  LoadPlan todays_plan() const;
  /// Returns whether it is left out of this round, after a quick look or without one.
  bool skips_untried(Terminal& terminal, bool& looked);
  /// Returns whether any terminal is left.
  bool round(Instant end);
  void lend_if_wanted();
  void pause(Duration duration);

  Exchange& exchange_;
  Service& service_;
  Collector& collector_;
  Reporter& reporter_;
  PollOptions options_;
  std::vector<Terminal> terminals_;
  HealthCheck health_;
  Instant next_ailing_;
  bool line_has_gaps_ = false;  ///< An address has been silent from the start.
  bool is_lent_ = false;
};

}  // namespace shopwire::dct
