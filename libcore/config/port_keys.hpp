#pragma once

#include "config/config.hpp"
#include "link/stream.hpp"

namespace shopwire {

constexpr WholeNumber baud_rates{110, 128'000};
constexpr WholeNumber character_sizes{7, 8};
const Choice<Parity>& parities();

/// The keys that the sections of all three serial families have.
struct PortKeys : KeyGroup {
  PortKeys(std::string_view section, LineSettings usual_line) : KeyGroup({section}), usual(usual_line) {}

  LineSettings usual;
  OptionalKey<Text> port{
      this, "PORT", {"a port"}, "", "`/dev/ttyUSB0`, `COM12`, `tcp://host:port` or `rfc2217://host:port`"};
  Key<WholeNumber> baud{this, "BAUD", baud_rates, usual.baud, "The line's speed"};
  Key<WholeNumber> data_bits{this, "DATA_BITS", character_sizes, usual.data_bits, "Bits in a character"};
  Key<Choice<Parity>> parity{this, "PARITY", parities(), usual.parity, "The parity bit"};
  OptionalKey<TimeSpan> settle{this, "SETTLE", in_seconds(), "0.04; remote 0.2",
                               "For so long after the port is opened, all that arrives is dropped as stale"};
  Key<TimeSpan> link_timeout{this, "LINK_TIMEOUT", in_seconds(3), PortOptions{}.link_timeout,
                             "After so long, a device server that has stopped responding counts as gone"};
};

/// What the command line says about the port. It counts before the keys.
struct PortChoice {
  std::optional<std::string> name;
  std::optional<int> baud;
  std::optional<int> data_bits;
  std::optional<Parity> parity;
};

/// A usage error if no port is named.
PortOptions read_port(const Config& config, const PortKeys& keys, const PortChoice& chosen = {});

}  // namespace shopwire
