#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace shopwire {
struct Error;
}

namespace shopwire::cli {

class Context;

struct Option {
  std::string_view name;   ///< Without the dashes.
  std::string_view value;  ///< What the help calls its value; empty for a flag.
  std::string_view help;
};

using Options = std::vector<Option>;

inline Options operator+(Options left, const Options& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

/// A tool's declaration. Parsing, --help, the man page and the shell's completion all come from it.
struct Tool {
  std::string name;
  std::string summary;
  std::vector<std::string> usages;  ///< Each without the tool's name.
  std::string details{};            ///< Lines that begin with a space are shown as they stand.
  std::string example;
  Options options{};  ///< Beyond those that every tool has.
  std::function<void(Context&)> run;
  std::vector<std::string> subcommands{};
  std::function<std::string(const Error&)> error_detail{};  ///< Stands beside the code on an error line.
  bool secret_arguments = false;                            ///< Keeps the arguments out of logs and traces.
};

/// Runs a tool as a program, and returns its exit code.
int run(const Tool& tool, int argc, char** argv);

constexpr Option format_option{"format", "fixed|csv|json", "the records' form; a .csv or .jsonl file name implies it"};
constexpr Option dry_run_option{"dry-run", "", "check everything and show what would be done, but send nothing"};
constexpr Option allow_assumed_option{"allow-assumed", "", "send bytes that are inferred and could do harm"};

}  // namespace shopwire::cli
