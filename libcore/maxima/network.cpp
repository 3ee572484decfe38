#include "maxima/network.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::maxima {

Endpoint Network::endpoint_of(Destination to) const {
  for (const Route& route : routes) {
    const bool section = to.type == Destination::Type::section;
    if (section ? route.master && route.section == to.number : route.terminal == to.number)
      return {route.address, port};
  }
  if (!default_address) {
    fail(Exit::usage, strf("{} has no address: it is not in [table], and IP_DESTI is not set", to),
         "Add one of them to PARGAT.INI");
  }
  return {*default_address, port};
}

Destination Network::section_of(Destination to) const {
  const auto route = std::ranges::find_if(routes, [&](const Route& each) { return each.terminal == to.number; });
  return to.type == Destination::Type::terminal && route != routes.end()
             ? Destination{Destination::Type::section, route->section}
             : to;
}

std::vector<Destination> Network::sections() const {
  std::vector<Destination> found;
  for (const Route& route : routes) {
    const Destination section{Destination::Type::section, route.section};
    if (route.master && std::ranges::find(found, section) == found.end()) found.push_back(section);
  }
  return found;
}

std::vector<Destination> Network::listed_scales() const {
  std::vector<Destination> scales = sections();
  for (const Route& route : routes) {
    if (!route.master && route.terminal < 100) scales.push_back({Destination::Type::terminal, route.terminal});
  }
  return scales;
}

std::vector<Route> Network::second_masters() const {
  std::vector<Route> found;
  std::ranges::copy_if(routes, std::back_inserter(found), [&](const Route& route) {
    return route.master && route.section < 100 &&
           route.address != endpoint_of({Destination::Type::section, route.section}).address;
  });
  return found;
}

UdpOptions Network::socket_options() const {
  std::vector<std::uint32_t> addresses;
  if (default_address) addresses.push_back(*default_address);
  for (const Route& route : routes) addresses.push_back(route.address);
  UdpOptions options{local, {}, lock_wait};
  for (const std::uint32_t address : addresses) {
    if (is_multicast(address) && std::ranges::find(options.groups, address) == options.groups.end()) {
      options.groups.push_back(address);
    }
  }
  // Taking the port on every address would collide with a simulator that has it on 127.0.0.2.
  if (local.address == 0 && std::ranges::all_of(addresses, is_loopback)) options.local.address = loopback_address;
  return options;
}

}  // namespace shopwire::maxima
