#pragma once

#include "app/tool.hpp"

namespace shopwire::app {

struct ListedTool {
  std::string_view task;
  Tool tool;
};

using Toolbox = std::vector<ListedTool>;

/// Every tool but `shopwire` itself. CMake writes this function from the lists in tools/.
Toolbox all_tools();

}  // namespace shopwire::app
