#pragma once

#include "app/error_log.hpp"
#include "app/options.hpp"
#include "base/format.hpp"
#include "link/stream.hpp"
#include "link/trace.hpp"
#include "records/file_settings.hpp"
#include "store/activity.hpp"

namespace shopwire::app {

/// The poller whose line a job has borrowed.
struct Lender {
  Config config;
  Path state_folder;
  std::string port;  ///< Its name for the port.
  State note;        ///< What else it tells the jobs of its family.
};

/// What the runner hands to a tool.
struct Job {
  Job(const std::string& tool_name, std::string tool_usage, ErrorLog::Detail detail)
      : usage(std::move(tool_usage)), console(tool_name), errors(console, config, detail) {}

  /// A usage error unless the number of arguments is in this range.
  void expect_arguments(std::size_t least, std::size_t most) const;
  std::string argument(std::size_t index, const std::string& otherwise) const {
    return index < arguments.size() ? arguments[index] : otherwise;
  }
  FileSettings files() const { return {config, options.format}; }
  // What is known about a serial line is kept in one place. On a borrowed line, that is the poller's.
  const Config& line_config() const { return lender ? lender->config : config; }
  Path line_state_folder() const { return lender ? lender->state_folder : config.state_folder(); }
  std::string line_name(const PortOptions& port) const { return lender ? lender->port : port.name; }
  /// That of a scale's address or of a serial line. For a line, ask only when the job has its turn.
  Activity& activity(std::string_view family, const std::string& place);
  Activity& activity(std::string_view family, const PortOptions& port);
  Activity& activity_of_all_scales() { return activity("scale", std::string("all")); }

  std::string usage;
  StandardOptions options;
  std::string subcommand;  ///< Empty if the tool has none.
  Strings arguments;       ///< The words that are neither options nor the subcommand.
  Strings words;           ///< The whole command line as it was given, from the tool's name on.
  Config config;
  Console console;
  ErrorLog errors;
  Trace trace;
  std::optional<Lender> lender;
  bool knows_its_scales = false;  ///< Then it tells the status itself how it has ended.
  int exit_code = 0;              ///< For a run that ends with another code than 0, and has nothing more to log.

 private:
  std::map<std::string, Activity> activities_;
  std::map<std::string, std::string> places_;  ///< For each name of a port, the one that `shopwire status` looks up.
};

}  // namespace shopwire::app
