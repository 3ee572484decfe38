#include "maxima/settings.hpp"

#include <algorithm>
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

/// The manual marks the route to all other scales with section 100, terminal 100 and master 2.
constexpr int all_others = 100;
constexpr int master_of_all_others = 2;

Route read_route(const Config& config, int entry, int count) {
  const auto& table = keys_of<TableKeys>();
  const auto require = [&](const auto& key) {
    const auto value = config.get_numbered(key, entry);
    if (!value) {
      config.fail_unset(Config::numbered_name(key, entry),
                        strf("Each of the {} entries of [table] needs SEC, TERM, MASTER and IPASIG", count));
    }
    return *value;
  };
  const int master = require(table.master);
  const std::uint32_t address = require(table.address);
  const Route route{require(table.section), require(table.terminal), master == 1, address};
  if (master == master_of_all_others) return {all_others, all_others, false, address};
  // Only that route may have the number 100.
  for (const auto* key : {&table.section, &table.terminal})
    config.ini().get(table.sections.front(), Config::numbered_name(*key, entry), WholeNumber{0, all_others - 1});
  return route;
}

std::vector<Route> read_routes(const Config& config, Reporter& reporter) {
  const auto& table = keys_of<TableKeys>();
  const auto listed = static_cast<int>(std::ranges::count_if(config.ini().entries(), [&](const IniEntry& entry) {
    return entry.section == table.sections.front() && entry.key.starts_with(replace_all(table.address.name, "#", ""));
  }));
  const int count = config.get(table.count).value_or(listed);
  if (count < listed) reporter.warn(strf("[table] has {} entries, but NUM_ENTRIES lets only {} count", listed, count));
  std::vector<Route> routes;
  for (int entry = 1; entry <= count; ++entry) routes.push_back(read_route(config, entry, count));
  return routes;
}

void read_addresses(Network& network, const Config& config, Reporter& reporter) {
  network.routes = read_routes(config, reporter);
  network.default_address = config.get(keys().address);
  for (const Route& route : network.routes) {
    if (route.section == all_others) network.default_address = route.address;
  }
  constexpr std::string_view advice = "Copy PARGAT.INI.example to PARGAT.INI and edit it, or name a file with --ini";
  if (!network.default_address && network.routes.empty()) config.fail_unset(keys().address.name, advice);
  const auto port = config.get(keys().port);
  if (!port) config.fail_unset(keys().port.name, advice);
  network.port = static_cast<std::uint16_t>(*port);
  network.local = {config.get(keys().local_address).value_or(0),
                   static_cast<std::uint16_t>(config.get(keys().local_port).value_or(*port))};
  for (const Route& route : network.second_masters()) {
    reporter.warn(
        strf("[table] has two masters for section {}, so no job reaches the one at {}. Give each its own section",
             route.section, address_text(route.address)));
  }
  const bool is_this_computer = is_loopback(network.default_address.value_or(0)) && network.routes.empty();
  if (network.local.port != network.port && !is_this_computer) {
    reporter.warn(
        "PORT_LOCAL differs from PORT_DESTI; a real scale answers only to its own port, unless a relay sits between");
  }
}

}  // namespace

int parse_password_key(std::string_view what, std::string_view text) {
  return at_place(std::string(what), [&] { return require_password(text); });
}

Charset parse_scale_charset(std::string_view what, std::string_view text) {
  const Charset charset = require_charset(what, text);
  if (charset != Charset::windows1252 && charset != Charset::cp850)
    fail(Exit::usage, strf("{} must be windows-1252 or cp850", what));
  return charset;
}

Model read_model(const Config& config) {
  return {config.get(keys().ingredient_lines), config.get(keys().key_file), config.get(keys().batch_file)};
}

Network read_network(const Config& config, Reporter& reporter, std::optional<Duration> timeout) {
  Network network;
  read_addresses(network, config, reporter);
  network.retries = config.get(keys().retries);
  network.timeout = config.unless_given(timeout, keys().timeout);
  network.adaptive_resend = config.get(keys().adaptive_resend);
  network.lock_wait = config.lock_wait();
  network.dialect = config.get(keys().dialect);
  network.charset = config.get(keys().charset);
  network.password = config.get(keys().password);
  network.ticket_version = config.get(keys().ticket_version);
  network.model = read_model(config);
  network.last_plu = config.get(keys().last_plu);
  network.plu_length = static_cast<std::size_t>(config.get(keys().plu_length));
  network.first_vendor = config.get(keys().first_vendor);
  network.ticket_memory = config.get(keys().ticket_memory);
  network.window = config.get(keys().window);
  if (const auto port = config.get(keys().slip_port)) {
    if (network.local.address == 0)
      config.fail_unset(keys().local_address.name, "SLIP needs it, as the address to which the scales answer");
    if (network.local.port == 0) network.local.port = network.port;
    network.slip = PortOptions{.name = *port, .line = {config.get(keys().slip_baud)}, .lock_wait = network.lock_wait};
  }
  return network;
}

}  // namespace shopwire::maxima
