#pragma once

#include <span>

#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire::sim {

struct ShopOptions;
struct FormulaOptions;
struct DctOptions;
struct IndicatorOptions;

/// One way in which a real device may differ from what the drivers assume. `Options` are those of its simulator.
template <typename Options>
struct Deviation {
  std::string_view name;
  std::string_view help;
  void (*apply)(Options&);
};

template <typename Options>
using Deviations = std::span<const Deviation<Options>>;

/// Applies the deviations of these names. An unknown name is a usage error.
template <typename Options>
void deviate(Options& options, Deviations<Options> known, std::span<const std::string> names) {
  std::vector<std::string_view> choices;
  for (const Deviation<Options>& each : known) choices.push_back(each.name);
  for (const std::string& name : names) known[require_choice("--deviate", name, choices)].apply(options);
}

/// The last paragraph of a simulator's help.
template <typename Options>
std::string describe(Deviations<Options> known) {
  std::string text = "\n\nNames for --deviate:";
  for (const Deviation<Options>& each : known) text += strf("\n  {:24} {}", each.name, each.help);
  return text;
}

// Each family's are in its deviations.cpp.
Deviations<ShopOptions> scale_deviations();
Deviations<FormulaOptions> formula_deviations();
Deviations<DctOptions> dct_deviations();
Deviations<IndicatorOptions> indicator_deviations();

}  // namespace shopwire::sim
