#pragma once

#include "app/tool.hpp"

namespace shopwire::app {

std::string help_text(const Tool& tool);

struct OptionHelp {
  std::string_view name;
  std::string_view value_name;
  std::string help;
};

std::vector<OptionHelp> own_options(const Tool& tool);
std::vector<OptionHelp> options_of_every_tool();
std::vector<OptionHelp> all_options(const Tool& tool);

/// The tool's details and subcommands, with each paragraph on one line.
Strings detail_lines(const Tool& tool);

struct ExitMeaning {
  Exit code;
  std::string_view meaning;
};

std::vector<ExitMeaning> exit_meanings();

std::string_view version();

}  // namespace shopwire::app
