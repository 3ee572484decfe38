#pragma once

#include <functional>
#include <variant>

#include "config/value_types.hpp"
#include "records/output.hpp"

namespace shopwire::app {

/// The options that mean the same in every tool that has them.
struct StandardOptions {
  std::optional<std::string> ini;
  std::optional<Duration> timeout;
  std::optional<std::string> trace;
  bool quiet = false;
  bool lenient = false;
  bool help = false;
  bool version = false;
  // A tool has these only if it asks for them.
  std::optional<Format> format;
  bool dry_run = false;
  bool allow_assumed = false;
};

/// An option and the field that it sets. command_line.cpp hands these to CLI11, which is too slow to compile in each
/// tool.
struct Option {
  struct Flag {
    bool* field;
  };
  /// A number or a choice.
  struct Checked {
    std::function<void(const std::string&)> set;
  };
  struct Other {
    std::function<void(const std::string&)> set;
  };
  struct Repeated {
    Strings* field;
  };

  std::string_view name;        ///< Without the dashes.
  std::string_view value_name;  ///< What the help calls its value; empty for a flag.
  std::string help;
  std::variant<Flag, Checked, Other, Repeated> binding;
};

/// Where a tool declares its options. A field keeps its value if its option is not given; it may be a std::optional.
class Options {
 public:
  explicit Options(StandardOptions& standard) : standard_(standard) {}

  void flag(std::string_view name, bool& field, std::string help) {
    add({name, "", std::move(help), Option::Flag{&field}});
  }

  /// For an option that may be given several times.
  void list(std::string_view name, std::string_view value_name, Strings& field, std::string help) {
    add({name, value_name, std::move(help), Option::Repeated{&field}});
  }

  template <typename Field, typename Type>
  void value(std::string_view name, std::string_view value_name, Field& field, const Type& type, std::string help) {
    // A field may be of any integer type that holds its range.
    using Value = std::conditional_t<std::is_integral_v<Field>, Field, typename Type::Value>;
    const auto set = [&field, type, name](const std::string& text) {
      field = static_cast<Value>(type.parse("--" + std::string(name), text));
    };
    Option option{name, value_name, std::move(help), Option::Other{set}};
    if constexpr (
        requires { type.min; } || requires { type.range; } || requires { type.texts(); })
      option.binding = Option::Checked{set};
    add(std::move(option));
  }

  void format();
  void dry_run(std::string help = "check everything and show what would be done, but send nothing");
  void allow_assumed();
  /// The runner adds these after a tool's own.
  void those_of_every_tool();

  const std::vector<Option>& all() const { return all_; }

 private:
  void add(Option option) { all_.push_back(std::move(option)); }

  StandardOptions& standard_;
  std::vector<Option> all_;
};

struct ParsedWords {
  std::string subcommand;  ///< As `subcommands` spells it; empty if the first argument is none of them.
  Strings arguments;
};

/// Sets the fields of the options that `words` has, and returns the other words. Anything wrong is a usage error.
ParsedWords parse_command_line(const std::vector<Option>& options, const Strings& subcommands, const Strings& words);

}  // namespace shopwire::app
