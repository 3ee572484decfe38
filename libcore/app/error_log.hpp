#pragma once

#include "app/console.hpp"
#include "base/error.hpp"
#include "config/config.hpp"

namespace shopwire::app {

/// ORDENES.ERR, or the file that ERROR_FILE names.
class ErrorLog {
 public:
  /// Gives what stands beside a failure's code. It may be null.
  using Detail = std::string (*)(const Error&);

  ErrorLog(Console& console, const Config& config, Detail detail)
      : console_(console), config_(config), detail_(detail) {}

  /// The command line that each entry repeats.
  void set_command(std::string command) { command_ = std::move(command); }
  /// Shows a failure, and appends it to the file.
  void add(const Error& error);

 private:
  Console& console_;
  const Config& config_;
  Detail detail_;
  std::string command_;
};

}  // namespace shopwire::app
