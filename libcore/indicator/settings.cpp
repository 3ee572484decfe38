#include "indicator/settings.hpp"

#include "base/error.hpp"

namespace shopwire::indicator {

const Choice<Mode>& modes() {
  using enum Mode;
  static const Choice<Mode> names{{"request", request},
                                  {"continuous", continuous},
                                  {"automatic", automatic},
                                  {"network", network},
                                  {"manual", automatic}};
  return names;
}

const Choice<CrAfter>& cr_choices() {
  using enum CrAfter;
  static const Choice<CrAfter> names{{"0", nothing},       {"1", everything},   {"commands", commands},
                                     {"no", nothing},      {"yes", everything}, {"false", nothing},
                                     {"true", everything}, {"off", nothing},    {"on", everything}};
  return names;
}

Setup read_setup(const Config& config, const SetupChoice& chosen) {
  const auto& keys = keys_of<Keys>();
  const auto addresses = chosen.addresses ? chosen.addresses : config.get(keys.addresses);
  // --address implies network mode, whatever MODE says.
  const auto mode = chosen.mode || chosen.addresses ? chosen.mode : config.get(keys.mode);
  Setup setup{read_port(config, keys, chosen.port), {}, {1}};
  Settings& settings = setup.settings;
  settings.mode = mode.value_or(addresses ? Mode::network : Mode::request);
  if (settings.mode != Mode::network && chosen.addresses) fail(Exit::usage, "--address goes with network mode only");
  if (settings.mode == Mode::network && addresses) setup.addresses = *addresses;
  const auto timeout = chosen.timeout ? chosen.timeout : config.get(keys.timeout);
  settings.timeout = timeout.value_or(settings.mode == Mode::automatic ? 60s : settings.timeout);
  settings.retries = config.get(keys.retries);
  settings.send_cr = config.get(keys.send_cr) != CrAfter::nothing;
  settings.read_without_cr = config.get(keys.send_cr) == CrAfter::commands;
  return setup;
}

}  // namespace shopwire::indicator
