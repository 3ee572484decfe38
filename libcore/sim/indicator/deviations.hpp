#pragma once

#include "sim/deviation.hpp"
#include "sim/indicator/indicators.hpp"

namespace shopwire::sim {

Deviations<IndicatorOptions> indicator_deviations();

}  // namespace shopwire::sim
