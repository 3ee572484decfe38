#pragma once

#include "base/error.hpp"
#include "indicator/indicator.hpp"

namespace shopwire::indicator {

/// Asks the scales of a line in turn. A parcel lies on a pan for only a second or two, so nobody waits long for one
/// scale, and those that are silent share a tenth of the time.
class Rounds {
 public:
  struct Listener {
    std::function<void(int address, const Reading&)> heard;
    std::function<void(int address, const Error&)> failed;
    std::function<bool()> is_done = [] { return false; };
  };

  Rounds(Indicator& scales, Clock& clock, const Settings& settings, const std::vector<int>& addresses);

  /// One round, which ends by `end`.
  void ask_all(Instant end, const Listener& listener);

 private:
  struct Scale {
    int address = 0;
    int misses = 0;
    Instant last_try{};
    Instant next_full_try{};
  };

  bool is_silent(const Scale& scale) const { return scale.misses > retries_; }
  Duration wait_for(Scale& scale);
  void ask(Scale& scale, Instant end, const Listener& listener);

  Indicator& indicator_;
  Clock& clock_;
  Mode mode_;
  Duration timeout_;
  int retries_;
  std::vector<Scale> scales_;
  std::optional<Duration> slowest_answer_;
  Instant next_silent_;
};

}  // namespace shopwire::indicator
