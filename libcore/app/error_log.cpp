#include "app/error_log.hpp"

#include "base/format.hpp"

namespace shopwire::app {

void ErrorLog::add(const Error& error) {
  const std::string line =
      printable(strf("{} {}: code {}{}: {}.{}", DateTime::now().iso(), command_, static_cast<int>(error.code),
                     detail_ != nullptr ? strf(" ({})", detail_(error)) : "", error.cause,
                     error.advice.empty() ? "" : " " + error.advice + "."));
  console_.failure(line);
  const auto write = [&] {
    File(to_path(config_.get(keys_of<GeneralKeys>().error_file)), File::Mode::append).write(line + "\r\n");
  };
  if (const auto second = failure_of(write)) console_.warn(second->cause);
}

}  // namespace shopwire::app
