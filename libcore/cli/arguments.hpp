#pragma once

#include <map>

#include "base/text.hpp"
#include "cli/tool.hpp"

namespace shopwire::cli {

struct Arguments {
  Strings positional;
  std::map<std::string, Strings, std::less<>> options;  ///< The values of each option that was given, in order.
};

/// A command line that does not fit `options` is a usage error.
Arguments parse_arguments(const Options& options, const Strings& command_line);

}  // namespace shopwire::cli
