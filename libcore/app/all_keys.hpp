#pragma once

#include "config/key_list.hpp"

namespace shopwire::app {

/// Every group of keys, in the order of docs/keys.md.
KeyGroups all_keys();

}  // namespace shopwire::app
