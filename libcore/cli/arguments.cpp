#include "cli/arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::cli {

Arguments parse_arguments(const Options& options, const Strings& command_line) {
  Arguments arguments;
  CLI::App app;
  app.set_help_flag();
  app.allow_windows_style_options(false);
  app.allow_extras();
  Strings names;
  for (const Option& option : options) {
    const std::string name(option.name);
    names.push_back("--" + name);
    if (option.value.empty()) {
      app.add_flag_callback(names.back() + (name == "help" ? ",-h" : ""),
                            [&arguments, name] { arguments.options[name] = {"1"}; });
    } else {
      app.add_option(names.back(),
                     [&arguments, name](const Strings& values) {
                       arguments.options[name] = values;
                       return true;
                     })
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
  }
  // What follows "--" is never an option.
  const auto end = std::find(command_line.begin(), command_line.end(), "--");
  try {
    app.parse(Strings(std::make_reverse_iterator(end), command_line.rend()));
  } catch (const CLI::Error& error) {
    fail(Exit::usage, error.what(), "See --help");
  }
  arguments.positional = app.remaining();
  for (const std::string& word : arguments.positional) {
    if (word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9')) {
      const std::string name = word.substr(0, word.find('='));
      fail(Exit::usage, strf("there is no option {}", name),
           strf("The nearest is {}; see --help", nearest(name, names)));
    }
  }
  if (end != command_line.end()) arguments.positional.insert(arguments.positional.end(), end + 1, command_line.end());
  return arguments;
}

}  // namespace shopwire::cli
