#pragma once

#include "cli/tool.hpp"

namespace shopwire::cli {

struct ListedTool {
  std::string_view task;
  Tool tool;
};

using Toolbox = std::vector<ListedTool>;

/// The tool that knows all the others. `tools` must outlive it.
Tool shopwire_tool(const Toolbox& tools);

std::string man_page(const Tool& tool);
std::string bash_completion(const std::vector<Tool>& tools);
/// docs/tools.md and docs/keys.md.
std::string tools_page(const Toolbox& tools);
std::string keys_page();

}  // namespace shopwire::cli
