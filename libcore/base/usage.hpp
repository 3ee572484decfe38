#pragma once

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "cli/tool.hpp"

namespace shopwire::cli {

/// A row of a tool's table of subcommands. `Prepare` checks the arguments, and returns what is then to be done.
template <typename Prepare>
struct Subcommand {
  std::string_view name;
  std::string_view arguments;  ///< One word each. Those in brackets are optional, and "..." allows any number more.
  std::string_view help;
  Prepare prepare;
};

/// A usage error unless so many arguments fit the pattern.
void check_argument_count(std::string_view name, std::string_view pattern, std::size_t count);

[[noreturn]] void fail_unknown_subcommand(std::string_view word, const Strings& names);

/// The row that the first word names, once the number of the other words has been checked.
template <typename Row>
const Row& find_subcommand(const std::vector<Row>& table, const Strings& words) {
  Strings names;
  for (const Row& row : table) {
    names.emplace_back(row.name);
    if (words.empty() || lower(words[0]) != row.name) continue;
    check_argument_count(row.name, row.arguments, words.size() - 1);
    return row;
  }
  fail_unknown_subcommand(words.empty() ? "" : words[0], names);
}

/// Adds the table to the tool's help and completion.
template <typename Row>
Tool with_subcommands(Tool tool, const std::vector<Row>& table) {
  tool.details += "\n\nCommands:\n";
  for (const Row& row : table) {
    const std::string form = strf("{} {}", row.name, row.arguments);
    tool.details += strf("  {:34}{}{}\n", form, form.size() < 34 ? "" : strf("\n{:36}", ""), row.help);
    tool.subcommands.emplace_back(row.name);
  }
  return tool;
}

/// Raw text from the command line: <ESC>, <RS> and the like, and \xHH, become their bytes.
std::string parse_raw_text(std::string_view text);

}  // namespace shopwire::cli
