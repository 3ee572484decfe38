#include "app/job.hpp"

#include "link/turns.hpp"

namespace shopwire::app {
namespace {

/// The name in PARGAT.INI, if that is the same port. A link's own name stays when an adapter is plugged in again, and
/// what it points to does not.
std::string listed_name(const Config& config, std::string_view family, PortOptions port) {
  const IniEntry* listed = config.ini().find(family, "PORT");
  if (listed != nullptr && listed->value != port.name && port_identity({listed->value, {}}) == port_identity(port))
    port.name = listed->value;
  return lower(port.remote() ? port.name : show(to_path(port.name).lexically_normal()));
}

}  // namespace

void Job::expect_arguments(std::size_t least, std::size_t most) const {
  if (arguments.size() >= least && arguments.size() <= most) return;
  fail(Exit::usage, arguments.size() < least ? "an argument is missing" : "there are too many arguments",
       "Usage: " + usage);
}

Activity& Job::activity(std::string_view family, const std::string& place) {
  const std::string key = strf("{} {}", family, place);
  if (const auto found = activities_.find(key); found != activities_.end()) return found->second;
  // Without a PARGAT.INI, `shopwire status` knows of no device.
  return activities_.try_emplace(key, line_config().path() ? line_state_folder() : Path(), family, place).first->second;
}

Activity& Job::activity(std::string_view family, const PortOptions& port) {
  std::string& place = places_[strf("{} {}", family, port.name)];
  if (place.empty()) place = listed_name(line_config(), family, {line_name(port), {}});
  return activity(family, place);
}

}  // namespace shopwire::app
