#pragma once

#include "cli/tool.hpp"

namespace shopwire::cli {

/// The tool's own options, then those that every tool has.
Options all_options(const Tool& tool);

std::string help_text(const Tool& tool);

struct ExitMeaning {
  int code;
  std::string_view meaning;
};

std::vector<ExitMeaning> exit_meanings();

std::string_view version();

}  // namespace shopwire::cli
