#pragma once

#include "base/reporter.hpp"
#include "maxima/keys.hpp"

// The scales' part of PARGAT.INI.

namespace shopwire::maxima {

inline const Keys& keys() { return keys_of<Keys>(); }

/// Whether any scale has an address.
inline bool has_scales(const Config& config) {
  return config.is_set(keys().address) || config.ini().has_section("table");
}

Model read_model(const Config& config);

/// A usage error if no scale has an address. `timeout` takes the place of TIMEOUT.
Network read_network(const Config& config, Reporter& reporter, std::optional<Duration> timeout = {});

}  // namespace shopwire::maxima
