#pragma once

#include "dct/load.hpp"

namespace shopwire::dct {

struct PollOptions {
  std::string addresses;
  bool once = false;
  Duration idle_pause = 50ms;
  const LoadPlan* plan = nullptr;
  std::function<void(const Error&)> failed;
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
    int misses = 0;
    int unconfirmed_naks = 0;
    Instant last_try{};
    Instant load_after{};
  };

  /// Returns whether it gave data.
  bool visit(Terminal& terminal);
  bool serve(Terminal& terminal);
  bool is_empty(Terminal& terminal);
  void load(Terminal& terminal);
  void miss(Terminal& terminal, const Error& error);
  bool ailing(const Terminal& terminal) const;

  Exchange& exchange_;
  Service& service_;
  Collector& collector_;
  Reporter& reporter_;
  PollOptions options_;
  std::vector<Terminal> terminals_;
};

}  // namespace shopwire::dct
