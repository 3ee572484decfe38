#pragma once

#include "base/files.hpp"

namespace shopwire::formula {

/// The lines of an Intel HEX file, in capitals, once their form, sums and end record have been checked.
Strings check_intel_hex(const TextFile& file);

}  // namespace shopwire::formula
