#pragma once

#include "config/ini.hpp"
#include "config/key.hpp"

// Comparing a PARGAT.INI with the keys that are declared.

namespace shopwire {

using KeyGroups = std::vector<const KeyGroup*>;

/// A warning for each section and key that no tool reads.
Strings unknown_keys(const Ini& ini, const KeyGroups& groups);

/// A usage error that names each key whose value is wrong.
void check_values(const Ini& ini, const KeyGroups& groups);

}  // namespace shopwire
