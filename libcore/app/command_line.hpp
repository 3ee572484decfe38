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

/// Takes the known options out of `words`, and leaves the rest as positional. arguments_cli11.cpp does it, or with
/// SHOPWIRE_SMALL arguments_small.cpp.
Arguments take_options(const Options& options, const Strings& words);

}  // namespace shopwire::cli
