#include "sim/deviation.hpp"
#include "sim/indicator/indicators.hpp"

#include <array>

namespace shopwire::sim {

Deviations<IndicatorOptions> indicator_deviations() {
  static constexpr auto all = std::to_array<Deviation<IndicatorOptions>>({
      {"zero-padded-weight", "fields are padded with zeros",
       [](IndicatorOptions& it) { it.quirks.padding = IndicatorQuirks::Padding::zeros; }},
      {"left-aligned-weight", "fields are padded on the right",
       [](IndicatorOptions& it) { it.quirks.padding = IndicatorQuirks::Padding::right; }},
      {"sign-before-padding", "the minus sign is a field's first character",
       [](IndicatorOptions& it) { it.quirks.sign = IndicatorQuirks::Sign::first; }},
      {"sign-after-weight", "the minus sign is a field's last character",
       [](IndicatorOptions& it) { it.quirks.sign = IndicatorQuirks::Sign::last; }},
      {"weight-with-comma", "weights have a decimal comma",
       [](IndicatorOptions& it) { it.quirks.decimal_comma = true; }},
      {"narrow-with-etx", "it sends the repeater record of an Epelsa scale",
       [](IndicatorOptions& it) { it.repeater = it.epelsa = true; }},
      {"narrow-without-etx", "the same, without ETX after the CR",
       [](IndicatorOptions& it) { it.repeater = it.epelsa = it.quirks.no_etx = true; }},
      {"command-needs-cr", "a command is carried out only when CR follows",
       [](IndicatorOptions& it) { it.quirks.needs_cr = true; }},
      {"silent-keys", "tare, clear tare and zero are carried out without an answer",
       [](IndicatorOptions& it) { it.quirks.silent_keys = true; }},
      {"adapter-echoes", "each request comes back before its answer",
       [](IndicatorOptions& it) { it.quirks.echoes = true; }},
      {"check-covers-address", "a network reply's check includes the address",
       [](IndicatorOptions& it) { it.quirks.checks_address = true; }},
      {"padded-labels", "a label's values are padded with spaces",
       [](IndicatorOptions& it) { it.quirks.padded_labels = true; }},
      {"labels-with-crlf", "a label's lines end with CR LF",
       [](IndicatorOptions& it) { it.quirks.crlf_labels = true; }},
  });
  return all;
}

}  // namespace shopwire::sim
