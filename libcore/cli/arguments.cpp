#include "cli/arguments.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::cli {

Arguments parse_arguments(const Options& options, const Strings& command_line) {
  // What follows "--" is never an option.
  const auto end = std::find(command_line.begin(), command_line.end(), "--");
  Arguments arguments = take_options(options, Strings(command_line.begin(), end));
  for (const std::string& word : arguments.positional) {
    if (word.size() < 2 || word[0] != '-' || (word[1] >= '0' && word[1] <= '9')) continue;
    Strings names;
    for (const Option& option : options) names.push_back(strf("--{}", option.name));
    const std::string name = word.substr(0, word.find('='));
    fail(Exit::usage, strf("there is no option {}", name), strf("The nearest is {}; see --help", nearest(name, names)));
  }
  if (end != command_line.end()) arguments.positional.insert(arguments.positional.end(), end + 1, command_line.end());
  return arguments;
}

}  // namespace shopwire::cli
