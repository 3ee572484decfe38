#pragma once

#include "sim/dct/terminal.hpp"
#include "sim/deviation.hpp"

namespace shopwire::sim {

Deviations<DctOptions> dct_deviations();

}  // namespace shopwire::sim
