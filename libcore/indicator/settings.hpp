#pragma once

#include "indicator/keys.hpp"

// The indicator's part of PARGAT.INI.

namespace shopwire::indicator {

/// What the command line says. It counts before the keys.
struct SetupChoice {
  PortChoice port;
  std::optional<Mode> mode;
  std::optional<std::vector<int>> addresses;
  std::optional<Duration> timeout;
};

struct Setup {
  PortOptions port;
  Settings settings;
  std::vector<int> addresses;
};

Setup read_setup(const Config& config, const SetupChoice& chosen = {});

}  // namespace shopwire::indicator
