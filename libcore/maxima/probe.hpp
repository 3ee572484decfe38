#pragma once

#include "maxima/exchange.hpp"

namespace shopwire::maxima {

struct ProbeResult {
  Destination to;
  std::optional<Error> failure{};  ///< Set if the scale did not answer at all.
  Dialect dialect = Dialect::library;
  int terminal = 0;
  bool refuses = false;
  std::optional<int> version{};
  std::optional<std::chrono::seconds> drift{};  ///< The scale's clock less the PC's.
  Duration round_trip{};
};

/// Asks each destination for its version and its clock. It changes nothing.
std::vector<ProbeResult> probe(Exchange& exchange, std::span<const Destination> destinations);

}  // namespace shopwire::maxima
