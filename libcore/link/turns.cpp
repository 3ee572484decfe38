#include "link/turns.hpp"

#include <array>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

std::string_view ending_of(PollerSign sign) {
  constexpr std::array<std::string_view, 5> endings{"poller", "briefly", "never", "commands", "download"};
  return endings.at(static_cast<std::size_t>(sign));
}

/// Whatever goes wrong with these locks, it is the port that the job cannot have.
template <typename Work>
auto as_port_failure(Work work) {
  try {
    return work();
  } catch (Error& error) {
    if (error.code == Exit::output) error.code = Exit::port;
    throw;
  }
}

}  // namespace

std::string port_identity(const PortOptions& port) {
  if (port.remote()) return server_identity(port.name);
  std::string name = replace_all(replace_all(lower(port.name), R"(\\.\)", ""), ":", "");
  if (name.starts_with("com") && all_digits(name.substr(3))) return name;
  std::error_code error;
  const Path device = std::filesystem::canonical(to_path(port.name), error);
  return error ? port.name : show(device);
}

LineTurns::LineTurns(const PortOptions& port)
    : name_("the port " + port.name), stem_(lock_folder() / strf("shopwire-{}", fingerprint(port_identity(port)))) {}

Path LineTurns::lock_named(std::string_view ending) const { return Path(stem_).concat(strf(".{}", ending)); }

std::unique_ptr<FileLock> LineTurns::lock(std::string_view ending, Duration wait) const {
  return as_port_failure([&] { return std::make_unique<FileLock>(lock_named(ending), wait, name_); });
}

bool LineTurns::is_held(std::string_view ending) const {
  return as_port_failure([&] { return FileLock::is_held(lock_named(ending)); });
}

std::unique_ptr<FileLock> LineTurns::take(Duration wait) const {
  const Instant start = real_clock().now();
  const auto next_in_line = lock("wanted", wait);
  return lock("turn", wait - std::chrono::floor<std::chrono::seconds>(real_clock().now() - start));
}

bool LineTurns::is_wanted() const { return is_held("wanted"); }

std::unique_ptr<FileLock> LineTurns::show(PollerSign sign, Duration wait) const { return lock(ending_of(sign), wait); }

bool LineTurns::shows(PollerSign sign) const { return is_held(ending_of(sign)); }

}  // namespace shopwire
