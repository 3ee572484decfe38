#pragma once

#include "sim/deviation.hpp"
#include "sim/formula/devices.hpp"

namespace shopwire::sim {

Deviations<FormulaOptions> formula_deviations();

}  // namespace shopwire::sim
