#include "link/turns.hpp"

#include <array>

#include "base/bytes.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

std::string_view ending_of(PollerSign sign) {
  constexpr std::array<std::string_view, 3> endings{"poller", "briefly", "never"};
  return endings.at(static_cast<std::size_t>(sign));
}

}  // namespace

std::string port_identity(const PortOptions& port) {
  if (port.remote()) return replace_all(lower(port.name.substr(port.name.find("://") + 3)), "/", "");
  std::string name = replace_all(replace_all(lower(port.name), R"(\\.\)", ""), ":", "");
  if (name.starts_with("com") && all_digits(name.substr(3))) return name;
  std::error_code error;
  const Path device = std::filesystem::canonical(to_path(port.name), error);
  return error ? port.name : show(device);
}

LineTurns::LineTurns(const PortOptions& port)
    : name_("the port " + port.name), stem_(lock_folder() / strf("shopwire-{}", fingerprint(port_identity(port)))) {}

Path LineTurns::lock_named(std::string_view ending) const { return Path(stem_).concat(strf(".{}", ending)); }

std::unique_ptr<FileLock> LineTurns::take(Duration wait) const {
  const Instant start = real_clock().now();
  const FileLock next_in_line(lock_named("wanted"), wait, name_);
  const Duration waited = std::chrono::floor<std::chrono::seconds>(real_clock().now() - start);
  return std::make_unique<FileLock>(lock_named("turn"), wait - waited, name_);
}

bool LineTurns::is_wanted() const { return FileLock::is_held(lock_named("wanted")); }

std::unique_ptr<FileLock> LineTurns::show(PollerSign sign, Duration wait) const {
  return std::make_unique<FileLock>(lock_named(ending_of(sign)), wait, name_);
}

bool LineTurns::shows(PollerSign sign) const { return FileLock::is_held(lock_named(ending_of(sign))); }

}  // namespace shopwire
