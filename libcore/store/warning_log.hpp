#pragma once

#include "base/os.hpp"

// warnings.log in the state folder. Under a scheduler, nobody reads standard error.

namespace shopwire {

struct LoggedWarning {
  std::string time;  ///< This computer's, as 2026-12-20T10:30:00.
  std::string text;  ///< The command line, a colon and the warning.
};

Path warning_log(const Path& state_folder);

/// A log that has grown too long becomes warnings.log.1, in place of the one before. No job fails for its sake.
void log_warning(const Path& state_folder, std::string_view command, std::string_view message) noexcept;

/// Those of the last days, the oldest first. Of equal ones it gives the latest.
std::vector<LoggedWarning> recent_warnings(const Path& state_folder, std::size_t most);

}  // namespace shopwire
