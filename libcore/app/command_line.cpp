#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "base/error.hpp"
#include "cli/arguments.hpp"

namespace shopwire::cli {

Arguments take_options(const Options& options, const Strings& words) {
  Arguments arguments;
  CLI::App app;
  app.set_help_flag();
  app.allow_windows_style_options(false);
  app.allow_extras();
  for (const Option& option : options) {
    const std::string name(option.name);
    if (option.value.empty()) {
      app.add_flag_callback("--" + name + (name == "help" ? ",-h" : ""),
                            [&arguments, name] { arguments.options[name] = {"1"}; })
          ->disable_flag_override();
    } else {
      app.add_option("--" + name,
                     [&arguments, name](const Strings& values) {
                       arguments.options[name] = values;
                       return true;
                     })
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
  }
  try {
    app.parse(Strings(words.rbegin(), words.rend()));
  } catch (const CLI::Error& error) {
    fail(Exit::usage, error.what(), "See --help");
  }
  arguments.positional = app.remaining();
  return arguments;
}

}  // namespace shopwire::cli
