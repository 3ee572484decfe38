#pragma once

#include "app/options.hpp"

namespace shopwire::app {

struct ParsedWords {
  std::string subcommand;  ///< As `subcommands` spells it; empty if the first argument is none of them.
  Strings arguments;
};

/// Sets the fields of the options that `words` has, and returns the other words. Anything wrong is a usage error.
ParsedWords parse_command_line(const std::vector<Option>& options, const Strings& subcommands, const Strings& words);

}  // namespace shopwire::app
