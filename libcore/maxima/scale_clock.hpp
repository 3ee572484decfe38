#pragma once

#include "maxima/exchange.hpp"

namespace shopwire::maxima {

/// A scale's clock, and this computer's at the same moment.
struct ClockReading {
  DateTime scale;
  DateTime computer = DateTime::now();

  /// By more than a clock drifts between two settings, or impossible.
  bool is_far_off() const { return !scale.valid() || std::chrono::abs(scale.epoch() - computer.epoch()) > 10min; }
  /// "2000-01-01T00:00:00, and this computer's 2026-12-20T21:30:00".
  std::string str() const;
};

/// Nothing if the scale does not give it within one TIMEOUT. No job should fail for that.
std::optional<ClockReading> look_at_clock(Exchange& exchange, Destination from);

}  // namespace shopwire::maxima
