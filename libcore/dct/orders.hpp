#pragma once

#include "cli/context.hpp"
#include "cli/subcommands.hpp"

namespace shopwire::cli {

/// Checks a subcommand's arguments, and returns the body of its command.
using DctCommand = Subcommand<std::string (*)(const Strings& arguments)>;

std::vector<DctCommand> dct_commands();

}  // namespace shopwire::cli
