#pragma once

#include <memory>

#include "app/job.hpp"

namespace shopwire::app {

/// What a tool does. Its fields hold the values of its options.
class Program {
 public:
  virtual ~Program() = default;
  virtual void declare(Options& /*options*/) {}
  virtual void run(Job& job) = 0;
};

/// The first argument of a tool that has several commands.
struct Subcommand {
  std::string_view name;
  std::string_view arguments;  ///< As check_argument_count() takes them.
  std::string help;
};

/// A tool's declaration. Parsing, --help, the man page and the shell's completion all come from it.
struct Tool {
  std::string name;
  std::string summary;
  Strings usages;  ///< Each without the tool's name.
  /// Paragraphs with blank lines between them. A line that begins with a space is shown as it stands.
  std::string details{};
  std::string example;
  std::function<std::unique_ptr<Program>()> program;
  std::vector<Subcommand> subcommands{};
  std::string_view default_subcommand{};                ///< Without one, a subcommand must be given.
  std::string (*error_detail)(const Error&) = nullptr;  ///< Its result stands beside the code on an error line.
  bool secret_arguments = false;                        ///< Keeps the arguments out of logs and traces.
  /// Such as "close". If the job fails before it knows its scales, the status shows that for all of them.
  std::string_view daily_job{};
};

/// For Tool::program. The arguments go to the constructor.
template <typename Kind, typename... Arguments>
std::function<std::unique_ptr<Program>()> program(Arguments... arguments) {
  return [=] { return std::make_unique<Kind>(arguments...); };
}

/// Runs the tool that `declare` returns, and gives its exit code.
int run(Tool (*declare)(), int argc, char** argv);

}  // namespace shopwire::app
