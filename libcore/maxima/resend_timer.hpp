#pragma once

#include <algorithm>

#include "base/clock.hpp"

namespace shopwire::maxima {

/// Learns from a scale's round trips how long to wait before sending again, as TCP does (RFC 6298).
class ResendTimer {
 public:
  /// Only for a request that was sent once: otherwise nobody knows which copy was answered.
  void measured(Duration round_trip) {
    if (samples_ == 0) {
      mean_ = round_trip;
      spread_ = round_trip / 2;
    } else {
      spread_ += (std::chrono::abs(round_trip - mean_) - spread_) / 4;
      mean_ += (round_trip - mean_) / 8;
    }
    samples_ = std::min(samples_ + 1, most_doublings);
    expiries_ = 0;
    if (doubtful_samples_ > 0 && --doubtful_samples_ == 0) doubtful_ = {};
    // A scale that has stopped being slow is trusted again, little by little.
    quick_samples_ = round_trip > slowest_ / 4 ? 0 : quick_samples_ + 1;
    if (quick_samples_ < samples_to_forget) return;
    slowest_ /= 2;
    quick_samples_ = 0;
  }

  /// The longer wait stays until a round trip is measured again, or a scale that has slowed would never be learned.
  void expired() { expiries_ = std::min(expiries_ + 1, most_doublings); }

  /// A request was answered after several copies, and that long after the first. Either they were all lost, or the
  /// scale was slow. Until the next few answers show which, it is given that long.
  void was_late(Duration latency) {
    doubtful_ = latency;
    doubtful_samples_ = 3;
  }

  /// The scale has also answered a copy of such a request, so it was slow, and the copies only gave it more to do.
  void was_slow(Duration latency) {
    slowest_ = std::max(slowest_, latency);
    loses_requests_ = false;
    quick_samples_ = 0;
  }

  /// The second copy of a request was answered as promptly as any, so the first was probably lost.
  void was_lost() { loses_requests_ = true; }
  /// Until the network has been seen to lose something, a copy that gets no answer more likely means a scale that
  /// pauses. Each further copy would then cost another pause.
  bool suspects_pause() const { return !loses_requests_ && expiries_ > 0; }

  bool has_measured() const { return samples_ > 0; }

  /// `among_others` if several requests are in flight, when a loss is likely to be one that we have caused.
  Duration wait(bool among_others = false) const {
    // The first few round trips say little, so the shortest wait begins at a second and is halved with each answer.
    const Duration floor = std::max(shortest, among_others ? shortest : Duration(1s) / (1 << samples_));
    Duration time = std::max({floor, mean_ + std::max(4 * spread_, mean_ / 2), std::max(slowest_, doubtful_) * 3 / 2});
    for (int i = 0; i < expiries_; ++i) time *= time < 1s ? 4 : 2;
    return time;
  }

 private:
  static constexpr Duration shortest = 15ms;  ///< Below this, the PC's own scheduling would look like loss.
  static constexpr int most_doublings = 10;
  static constexpr int samples_to_forget = 100;
  Duration mean_{};
  Duration spread_{};
  Duration slowest_{};
  Duration doubtful_{};
  int samples_ = 0;
  int expiries_ = 0;
  int quick_samples_ = 0;
  int doubtful_samples_ = 0;
  bool loses_requests_ = false;
};

}  // namespace shopwire::maxima
