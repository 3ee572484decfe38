#include <algorithm>

#include "base/error.hpp"
#include "cli/arguments.hpp"

namespace shopwire::cli {

Arguments take_options(const Options& options, const Strings& words) {
  Arguments arguments;
  for (auto word = words.begin(); word != words.end(); ++word) {
    const std::size_t equals = word->find('=');
    const std::string name = *word == "-h" ? "help" : word->starts_with("--") ? word->substr(2, equals - 2) : "";
    const auto option =
        std::find_if(options.begin(), options.end(), [&](const Option& each) { return each.name == name; });
    const std::string attached = equals == std::string::npos ? "" : word->substr(equals + 1);
    if (option == options.end()) {
      arguments.positional.push_back(*word);
    } else if (option->value.empty()) {
      if (!attached.empty()) fail(Exit::usage, "--" + name + " takes no value", "See --help");
      arguments.options[name] = {"1"};
    } else {
      if (attached.empty() && ++word == words.end()) fail(Exit::usage, "--" + name + " needs a value", "See --help");
      arguments.options[name].push_back(attached.empty() ? *word : attached);
    }
  }
  return arguments;
}

}  // namespace shopwire::cli
