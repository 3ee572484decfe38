#include "config/port_keys.hpp"

#include "base/format.hpp"

namespace shopwire {

const Choice<Parity>& parities() {
  using enum Parity;
  static const Choice<Parity> names{{"none", none}, {"odd", odd}, {"even", even}, {"mark", mark}, {"space", space},
                                    {"n", none},    {"o", odd},   {"e", even},    {"m", mark},    {"s", space}};
  return names;
}

PortOptions read_port(const Config& config, const PortKeys& keys, const PortChoice& chosen) {
  const auto name = chosen.name ? chosen.name : config.get(keys.port);
  if (!name) config.fail_unset("the port", strf("Pass --port, or set PORT in [{}]", keys.sections.front()));
  return {.name = *name,
          .line = {config.unless_given(chosen.baud, keys.baud), config.unless_given(chosen.data_bits, keys.data_bits),
                   config.unless_given(chosen.parity, keys.parity)},
          .lock_wait = config.lock_wait(),
          .settle = config.get(keys.settle),
          .link_timeout = config.get(keys.link_timeout)};
}

}  // namespace shopwire
