#pragma once

#include "app/tool.hpp"

// What the subcommands of the `shopwire` tool do.

namespace shopwire::app {

struct ListedTool {
  std::string_view task;
  Tool tool;
};

using Toolbox = std::vector<ListedTool>;

/// Every tool but `shopwire` itself. CMake writes this function from the lists in tools/.
Toolbox all_tools();

/// Checks the job's PARGAT.INI, and this user's access to what it names. It opens no port.
void check_config(Job& job);

/// Prints each device's status. With `max_age` it then fails if one has not answered for that long, or has something
/// pending.
void show_status(Job& job, std::optional<Duration> max_age);

/// Compares the devices of one family, or of all, with PARGAT.INI.
void run_doctor(Job& job);

void run_explain(Job& job);

std::string man_page(const Tool& tool);
std::string bash_completion(const std::vector<Tool>& tools);
/// docs/tools.md.
std::string tools_page(const Toolbox& tools);
/// docs/keys.md.
std::string keys_page();

}  // namespace shopwire::app
