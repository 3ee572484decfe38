#pragma once

#include "sim/deviation.hpp"
#include "sim/maxima/shop.hpp"

namespace shopwire::sim {

Deviations<ShopOptions> scale_deviations();

}  // namespace shopwire::sim
