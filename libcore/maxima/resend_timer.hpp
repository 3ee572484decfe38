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
    doublings_ = 0;
  }

  /// The longer wait stays until a round trip is measured again, or a scale that has slowed would never be learned.
  void expired() { doublings_ = std::min(doublings_ + 1, most_doublings); }

  Duration wait() const {
    // The first few round trips say little, so the shortest wait begins at a second and is halved with each answer.
    const Duration floor = std::max(shortest, Duration(1s) / (1 << samples_));
    return std::max(floor, mean_ + std::max(4 * spread_, mean_ / 2)) * (1 << doublings_);
  }

 private:
  static constexpr Duration shortest = 15ms;  ///< Below this, the PC's own scheduling would look like loss.
  static constexpr int most_doublings = 10;
  Duration mean_{};
  Duration spread_{};
  int samples_ = 0;
  int doublings_ = 0;
};

}  // namespace shopwire::maxima
