#include "cli/arguments.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::cli {

namespace {

/// In "--trace=$UNSET --dry-run" and "--trace $UNSET --dry-run", the next option must not become the missing value.
void require_values(const Options& options, std::span<const std::string> words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const auto is_it = [&](const Option& option) {
      const std::string name = strf("--{}", option.name);
      const bool option_follows = i + 1 < words.size() && (words[i + 1].starts_with("--") || words[i + 1] == "-h");
      return !option.value.empty() && (words[i] == name + '=' || (words[i] == name && option_follows));
    };
    if (const auto option = std::find_if(options.begin(), options.end(), is_it); option != options.end())
      fail(Exit::usage, strf("--{} needs a value", option->name), "If a variable was meant to give it, that is empty");
  }
}

}  // namespace

Arguments parse_arguments(const Options& options, const Strings& command_line) {
  // What follows "--" is never an option.
  const auto end = std::find(command_line.begin(), command_line.end(), "--");
  require_values(options, {command_line.begin(), end});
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
