#pragma once

#include "app/console.hpp"
#include "app/error_log.hpp"
#include "app/options.hpp"
#include "base/format.hpp"
#include "link/stream.hpp"
#include "link/trace.hpp"
#include "records/file_settings.hpp"
#include "store/activity.hpp"

namespace shopwire::app {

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
  /// That of a serial line or of a scale's address. It lasts as long as the job.
  Activity& activity(std::string_view family, const std::string& place);
  Activity& activity(std::string_view family, const PortOptions& port);

  std::string usage;
  StandardOptions options;
  std::string subcommand;  ///< Empty if the tool has none.
  Strings arguments;       ///< The words that are neither options nor the subcommand.
  Config config;
  Console console;
  ErrorLog errors;
  Trace trace;
  int exit_code = 0;  ///< For a run that ends with another code than 0, and has nothing more to log.

 private:
  std::map<std::string, Activity> activities_;
};

}  // namespace shopwire::app
