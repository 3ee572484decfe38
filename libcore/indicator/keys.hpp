#pragma once

#include "config/port_keys.hpp"
#include "indicator/indicator.hpp"

namespace shopwire::indicator {

const Choice<Mode>& modes();

enum class CrAfter { nothing, everything, commands };
const Choice<CrAfter>& cr_choices();

constexpr auto address_list = number_list<1, last_address>;

struct Keys : PortKeys {
  Keys() : PortKeys("indicator", {}) {}

  Settings settings;
  Key<WholeNumber> retries{this, "RETRIES", {0, 100}, settings.retries, "How often a request is repeated"};
  OptionalKey<TimeSpan> timeout{this, "TIMEOUT", time_out, "3; automatic 60",
                                "How long a whole reading may take, retries included"};
  OptionalKey<Choice<Mode>> mode{this, "MODE", modes(), "request; with ADDRESS network",
                                 "What the indicator is set to; `manual` counts as `automatic`"};
  OptionalKey<Custom<std::vector<int>>> addresses{this, "ADDRESS", address_list, "1",
                                                  "The scale or scales, in network mode"};
  Key<Choice<CrAfter>> send_cr{
      this, "SEND_CR", cr_choices(), CrAfter::nothing,
      "1 ends each command with CR, and `commands` all but the request for the weight; the manual shows all three"};
};

}  // namespace shopwire::indicator
