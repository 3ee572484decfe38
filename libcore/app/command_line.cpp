#include "app/options.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <utility>

#include "base/format.hpp"

namespace shopwire::app {
namespace {

/// CLI11 takes the word "++" for the end of a subcommand, but it may be a text for a display. No real word has a NUL.
const std::string hidden_plus_signs("\0++", 3);

/// The option that a word such as "--id" or "--id=3" names; null if there is none.
const Option* find_option(const std::vector<Option>& options, std::string_view word) {
  if (!word.starts_with("--")) return nullptr;
  const auto found = std::ranges::find(options, word.substr(2, word.find('=') - 2), &Option::name);
  return found == options.end() ? nullptr : &*found;
}

/// Whether that word is the value of the option before it.
bool is_value(const std::vector<Option>& options, const Strings& words, std::size_t index) {
  const Option* option = index == 0 ? nullptr : find_option(options, words[index - 1]);
  return option != nullptr && !option->value_name.empty() && words[index - 1].find('=') == std::string::npos;
}

/// The words as CLI11 takes them: the last one first.
Strings for_cli11(const std::vector<Option>& options, Strings words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i] == "++" && !is_value(options, words, i)) words[i] = hidden_plus_signs;
  }
  std::ranges::reverse(words);
  return words;
}

[[noreturn]] void fail_without_value(std::string_view name) {
  fail(Exit::usage, strf("--{} needs a value", name), "If a variable was meant to give it, that is empty");
}

/// In "--trace=$UNSET --dry-run" and "--trace $UNSET --dry-run", CLI11 would take the next option for the missing
/// value. And "--name ''" must not count as no --name at all.
void require_values(const std::vector<Option>& options, std::span<const std::string> words) {
  for (const Option& option : options) {
    const std::string name = strf("--{}", option.name);
    const bool may_be_empty = std::holds_alternative<Option::Repeated>(option.binding);
    for (std::size_t i = 0; i < words.size() && !option.value_name.empty(); ++i) {
      const std::string_view next = i + 1 < words.size() ? std::string_view(words[i + 1]) : "--";
      const bool value_follows =
          next != "--" && next != "-h" && find_option(options, next) == nullptr && (may_be_empty || !next.empty());
      if (words[i] == name + '=' || (words[i] == name && !value_follows)) fail_without_value(option.name);
    }
  }
}

/// Declares each kind of option to CLI11.
struct Binder {
  CLI::App& app;
  std::string name;

  CLI::Option* operator()(const Option::Flag& flag) const {
    return app.add_flag_callback(name == "--help" ? "--help,-h" : name, [flag] { *flag.field = true; })
        ->disable_flag_override();
  }

  /// The last value counts, but a wrong one before it is refused too.
  CLI::Option* operator()(const Option::Checked& checked) const {
    return app.add_option(name)->each(checked.set)->take_all();
  }

  CLI::Option* operator()(const Option::Other& other) const {
    return app.add_option_function<std::string>(name, other.set)->take_last();
  }

  CLI::Option* operator()(const Option::Repeated& repeated) const {
    return app.add_option(name, *repeated.field)->allow_extra_args(false);
  }
};

void reject_unknown_options(const std::vector<Option>& options, const Strings& words) {
  for (const std::string& word : words) {
    if (word.size() < 2 || word[0] != '-' || all_digits(word.substr(1, 1))) continue;
    Strings names;
    for (const Option& option : options) names.push_back(strf("--{}", option.name));
    const std::string name = word.substr(0, word.find('='));
    fail(Exit::usage, strf("there is no option {}", name), strf("The nearest is {}; see --help", nearest(name, names)));
  }
}

}  // namespace

ParsedWords parse_command_line(const std::vector<Option>& options, const Strings& subcommands, const Strings& words) {
  // What follows "--" is never an option.
  const auto end = std::ranges::find(words, "--");
  require_values(options, {words.begin(), end});
  CLI::App app;
  app.set_help_flag();
  // The arguments are left to the tools, whose defaults depend on how many there are.
  app.allow_windows_style_options(false)->allow_extras()->require_subcommand(0, 1);
  // Someone who adds --help to a command that fails must get the help, so the values are not looked at then.
  const bool only_asks = std::any_of(words.begin(), end, [](const std::string& word) {
    return word == "--help" || word == "-h" || word == "--version";
  });
  for (const Option& option : options) {
    const Binder bind{app, strf("--{}", option.name)};
    if (only_asks && !option.value_name.empty()) {
      bind(Option::Other{[](const std::string&) {}});
    } else {
      std::visit(bind, option.binding);
    }
  }
  ParsedWords parsed;
  std::size_t words_before_subcommand = 0;
  for (const std::string& name : subcommands) {
    app.add_subcommand(name)->ignore_case()->fallthrough()->preparse_callback([&, name](std::size_t /*words_left*/) {
      parsed.subcommand = name;
      words_before_subcommand = app.remaining_size();
    });
  }
  Strings reversed = for_cli11(options, {words.begin(), end});
  try {
    app.parse(reversed);
  } catch (const CLI::Error& error) {
    fail(Exit::usage, error.what(), "See --help");
  }
  parsed.arguments = app.remaining(true);
  std::ranges::replace(parsed.arguments, hidden_plus_signs, std::string("++"));
  reject_unknown_options(options, parsed.arguments);
  if (words_before_subcommand > 0)
    parsed.arguments.insert(parsed.arguments.begin() + static_cast<std::ptrdiff_t>(words_before_subcommand),
                            std::exchange(parsed.subcommand, {}));
  if (end != words.end()) parsed.arguments.insert(parsed.arguments.end(), end + 1, words.end());
  // A subcommand may also follow "--", as it must where its own arguments begin with a dash.
  if (parsed.subcommand.empty() && !parsed.arguments.empty() &&
      std::ranges::count(subcommands, lower(parsed.arguments[0])) > 0) {
    parsed.subcommand = lower(parsed.arguments[0]);
    parsed.arguments.erase(parsed.arguments.begin());
  }
  return parsed;
}

}  // namespace shopwire::app
