#pragma once

#include "shopwire/toolbox.hpp"

// The documents that are made from the tools' and the keys' declarations.

namespace shopwire::app {

std::string man_page(const Tool& tool);
std::string bash_completion(const std::vector<Tool>& tools);
/// docs/tools.md.
std::string tools_page(const Toolbox& tools);
/// docs/keys.md.
std::string keys_page();

}  // namespace shopwire::app
