#include "cli/maxima/shop.hpp"

#include <algorithm>

#include "maxima/sync_state.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

std::vector<Route> read_routes(Context& context) {
  const Ini& ini = context.ini();
  constexpr int most_entries = 999;
  int listed = 0;
  for (const IniEntry& entry : ini.entries())
    listed += entry.section == "table" && entry.key.starts_with("IPASIG") ? 1 : 0;
  const int count = ini.get("table", "NUM_ENTRIES").integer(0, most_entries, listed);
  if (count < listed) context.warn(strf("[table] has {} entries, but NUM_ENTRIES lets only {} count", listed, count));
  std::vector<Route> routes;
  for (int entry = 1; entry <= count; ++entry) {
    const auto get = [&](std::string_view name) {
      Setting setting = ini.get("table", strf("{}{}", name, entry));
      if (!setting)
        context.fail_unset(setting.source,
                           strf("Each of the {} entries of [table] needs SEC, TERM, MASTER and IPASIG", count));
      return setting;
    };
    // 100, 100, 2 is the manual's way to name the route for all other scales.
    const bool fallback = get("MASTER").integer(0, 2) == 2;
    const int most = fallback ? 100 : 99;
    const Setting address = get("IPASIG");
    routes.push_back({get("SEC").integer(0, most, 0), get("TERM").integer(0, most, 0),
                      !fallback && get("MASTER").flag(), require_address(address.source, address.text())});
    if (fallback) routes.back().terminal = routes.back().section = 100;
  }
  return routes;
}

std::optional<std::uint32_t> read_address(const Ini& ini, std::string_view key) {
  const Setting setting = ini.get("", key);
  return setting ? std::optional(require_address(setting.source, setting.text())) : std::nullopt;
}

}  // namespace

Model read_model(const Context& context) {
  const Ini& ini = context.ini();
  const Model usual;
  return {ini.get("", "INGREDIENTS").integer(1, 255, usual.ingredient_lines),
          ini.get("", "PLD_FILE").integer(0, 255, usual.key_file),
          ini.get("", "LOT_FILE").integer(0, 255, usual.batch_file)};
}

Network read_network(Context& context) {
  const Ini& ini = context.ini();
  Network network;
  network.routes = read_routes(context);
  network.default_address = read_address(ini, "IP_DESTI");
  for (const Route& route : network.routes) {
    if (route.section == 100) network.default_address = route.address;
  }
  constexpr std::string_view advice = "Copy PARGAT.INI.example to PARGAT.INI and edit it, or name a file with --ini";
  if (!network.default_address && network.routes.empty()) context.fail_unset("IP_DESTI", advice);
  const auto port = ini.get("", "PORT_DESTI").integer(1, 65535);
  if (!port) context.fail_unset("PORT_DESTI", advice);
  network.port = static_cast<std::uint16_t>(*port);
  network.local = {read_address(ini, "IP_LOCAL").value_or(0),
                   static_cast<std::uint16_t>(ini.get("", "PORT_LOCAL").integer(0, 65535, *port))};
  if (network.local.port != network.port) {
    context.warn(
        "PORT_LOCAL differs from PORT_DESTI; a real scale answers only to its own port, unless a relay sits between");
  }
  network.retries = ini.get("", "REINTENTS").integer(0, 1000, network.retries);
  network.timeout = context.option("timeout").or_else(ini.get("", "TIMEOUT")).seconds(0.001, network.timeout);
  network.adaptive_resend = ini.get("", "RESEND").choice({"adaptive", "fixed"}, 0) == 0;
  network.lock_wait = context.lock_wait();
  if (const int dialect = ini.get("", "DIALECT").choice({"auto", "library", "manual"}, 0); dialect > 0) {
    network.dialect = static_cast<Dialect>(dialect - 1);
  }
  if (const Setting charset = ini.get("", "SCALE_CHARSET")) {
    network.charset = require_charset(charset.source, charset.text());
    if (network.charset == Charset::utf8) fail(Exit::usage, strf("{} must be windows-1252 or cp850", charset.source));
  }
  if (const Setting password = ini.get("", "PASSWORD"))
    network.password = at_place(password.source, [&] { return require_password(password.text()); });
  network.ticket_version = ini.get("", "TICKET_VERSION").integer(0, 999);
  network.allow_assumed = context.has("allow-assumed");
  network.model = read_model(context);
  return network;
}

TicketSettings read_ticket_settings(const Context& context) {
  return {context.ini().get("", "TOTIK_APPEND").flag(true), context.ini().get("", "TOTIK_END").integer(0, 255, 0)};
}

int read_decimals(const Context& context) { return context.ini().get("", "DECIMALS").integer(0, 3, 2); }

void note_plu_change(const Context& context, const Network& network, Destination to) {
  SyncFile(context.state_folder(), network, to).note_outside_change();
}

Shop::Shop(Context& context, const Network& network)
    : socket_(open_udp(network.socket_options())), exchange_(network, *socket_, real_clock(), context.trace()) {}

bool DriverArguments::file_alone() const {
  return words_.size() == 1 && (words_[0].size() > 1 || words_[0] == "-") && !parse_integer(words_[0]);
}

bool DriverArguments::number_follows() const {
  if (empty()) return false;
  // Only the last argument can be a file, so a mistyped number before it is not taken for one.
  return next_ + 1 < words_.size() || parse_integer(words_[next_]).has_value();
}

void DriverArguments::require(std::size_t count) const {
  if (words_.size() - next_ < count)
    fail(Exit::usage, "an argument is missing, and a driver that erases has no defaults", "See --help");
}

Destination DriverArguments::destination() {
  if (empty() || file_alone()) return {};
  const std::string& letter = words_[next_++];
  return Destination::require(letter, number_follows() ? words_[next_++] : "0");
}

int DriverArguments::number(std::string_view what, int max, int otherwise) {
  return number_follows() ? require_int(what, words_[next_++], 0, max) : otherwise;
}

Range DriverArguments::range(const RecordType& type) {
  if (!type.has_key()) return {};
  Column column = type.key;
  column.max = -1;
  const auto most = static_cast<int>(std::min<std::int64_t>(column.largest(), last_register));
  const int first = number(strf("the first {}", column.name), last_register, type.defaults.first);
  const int last = number(strf("the last {}", column.name), last_register, type.defaults.last);
  if (first > std::min(last, most)) {
    fail(Exit::usage, strf("the first {} is {}, which is above {}", column.name, first,
                           last < most ? strf("the last, {}", last) : std::to_string(most)));
  }
  return {first, std::min(last, most)};
}

std::string DriverArguments::file(std::string_view tool) {
  return empty() ? upper(tool.substr(2)) + ".ASC" : words_[next_++];
}

void DriverArguments::finish() const {
  if (!empty()) fail(Exit::usage, strf("the argument {} is not expected there", cite(words_[next_])), "See --help");
}

RecordType type_of_driver(std::string_view name, const Model& model) {
  return record_type(name.substr(2, name.size() - 3), model);
}

std::string record_details(const RecordType& type, std::string_view tool) {
  return strf("Arguments that are left out are taken from: S 0 {}{}\n\nColumns, with one space between them:\n{}",
              type.has_key() ? strf("{} {} ", type.defaults.first, type.defaults.last) : "",
              DriverArguments({}).file(tool), describe(type.layout()));
}

}  // namespace shopwire::cli
