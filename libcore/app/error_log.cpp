#include "app/error_log.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::app {

void ErrorLog::add(const Error& error) {
  const std::string failure =
      printable(strf("{} {}: code {}{}: {}.", DateTime::now().iso(), command_, static_cast<int>(error.code),
                     detail_ != nullptr ? strf(" ({})", detail_(error)) : "", error.cause));
  Strings parts{failure};
  if (!error.advice.empty()) parts.push_back(printable(error.advice) + '.');
  std::ranges::transform(error.lines, std::back_inserter(parts), printable);
  const std::string line = join(parts, " ");
  parts[0] = replace_all(failure, "; ", ";\n  ");
  console_.failure(!error.lines.empty() && is_terminal(shopwire::Console::error) ? join(parts, "\n  ") : line);
  const auto write = [&] {
    File(to_path(config_.get(keys_of<GeneralKeys>().error_file)), File::Mode::append).write(line + "\r\n");
  };
  if (const auto second = failure_of(write)) console_.warn(second->cause);
}

}  // namespace shopwire::app
