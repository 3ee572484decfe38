#pragma once

#include <cstdint>

#include "base/clock.hpp"

namespace shopwire::sim {

/// Seeded randomness (SplitMix64) that gives the same numbers on every system.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(seed) {}

  /// From `min` to `max`, both included.
  int between(int min, int max) { return min + static_cast<int>(next() % (static_cast<std::uint64_t>(max - min) + 1)); }
  std::size_t below(std::size_t count) { return static_cast<std::size_t>(next() % count); }
  bool chance(double probability) {
    return probability > 0 && static_cast<double>(next() >> 11) * 0x1p-53 < probability;
  }

 private:
  std::uint64_t next() {
    std::uint64_t value = state_ += 0x9E3779B97F4A7C15;
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
    value = (value ^ value >> 27) * 0x94D049BB133111EB;
    return value ^ value >> 31;
  }

  std::uint64_t state_;
};

/// The chance, from 0 to 1, that each fault strikes a frame.
struct Faults {
  std::uint64_t seed = 1;
  double loss = 0;  ///< In each direction.
  double corrupt = 0;
  double duplicate = 0;
  double reorder = 0;  ///< A reply is held back for up to `lateness`.
  double foreign = 0;  ///< A frame that is no answer to the request comes first.
  double restart = 0;
  double unplug = 0;  ///< A port vanishes and comes back; a network is gone for ten times `lateness`.
  Duration delay{};
  Duration lateness = 50ms;
};

}  // namespace shopwire::sim
