#include "doctor/scale_contact.hpp"

#include "base/format.hpp"
#include "maxima/search.hpp"
#include "maxima/settings.hpp"

namespace shopwire::doctor {
namespace {

using namespace maxima;

/// The manual gives both as the factory's.
constexpr std::array<std::uint16_t, 2> usual_ports{2003, 2000};

/// The settings as they are, and then with the ports that a scale may use instead.
std::vector<Network> ways_to_try(const Network& settings) {
  std::vector<std::uint16_t> ports{settings.port};
  if (std::ranges::count(usual_ports, settings.port) > 0)
    ports.push_back(usual_ports.at(settings.port == usual_ports[0] ? 1 : 0));
  std::vector<Network> ways;
  for (const std::uint16_t port : ports) {
    Network way = settings;
    way.port = port;
    if (settings.local.port != settings.port) ways.push_back(way);
    way.local.port = port;  // A real scale answers only to its own port number.
    ways.push_back(way);
  }
  for (Network& way : std::span(ways).subspan(1)) way.lock_wait = {};
  return ways;
}

/// One dialect, with or without the password.
std::optional<Contact> greet(const Network& way, Destination to, Datagrams& link, const ScaleAccess& access) {
  const Place plu = Place::of(record_type("pl").file, 1);
  const Place clock = Place::of(record_type("rel").file, 0);
  Exchange exchange(way, link, access.clock, access.trace);
  std::optional<Contact> contact;
  int silences = 0;
  for (const Place place : {plu, clock, version_place, plu}) {
    Reply reply;
    const auto failure = failure_of([&] { reply = exchange.ask(to, {{Command::read, place}}); }, concerns_one_device);
    if (failure && failure->code != Exit::refused) {
      if (failure->code == Exit::silent && ++silences == 2) break;
      continue;
    }
    contact = Contact{way, to, reply.terminal};
    if (failure || reply.refused()) continue;
    contact->gives = place;
    contact->round_trip = exchange.last_round_trip(to);
    break;
  }
  return contact;
}

std::optional<Contact> try_dialects(Network way, Destination to, Datagrams& link, const ScaleAccess& access) {
  const Dialect first = way.dialect.value_or(Dialect::library);
  way.timeout = brief_wait(way);
  std::optional<Contact> refusing;
  for (;; way.password.reset()) {
    for (const Dialect dialect : {first, first == Dialect::library ? Dialect::manual : Dialect::library}) {
      way.dialect = dialect;
      auto contact = greet(way, to, link, access);
      if (contact && contact->gives) return contact;
      if (!refusing) refusing = std::move(contact);
    }
    if (!way.password) return refusing;
  }
}

std::optional<Contact> try_sections(Network way, Destination asked, Datagrams& link, const ScaleAccess& access) {
  const Endpoint address = way.endpoint_of(asked);
  std::vector<Destination> found = Search(way, link, access.clock, access.trace, brief_wait(way)).sections_at(address);
  const std::vector<Destination> listed = way.sections();
  std::erase_if(found, [&](Destination section) {
    return section != asked && std::ranges::count(listed, section) > 0 && way.endpoint_of(section) == address;
  });
  if (found.empty()) return {};
  way.routes = {{found.front().number, 0, true, address.address}};
  auto contact = try_dialects(way, found.front(), link, access);
  if (contact) contact->further_sections.assign(found.begin() + 1, found.end());
  return contact;
}

/// `held` is a port of ours that could not be opened.
[[noreturn]] void fail_silent(const std::vector<Network>& ways, std::optional<int> held, Destination to,
                              const Datagrams& link) {
  const Network& settings = ways.front();
  if (held) {
    fail(
        Exit::silent,
        strf(
            "nothing answers at port {}, and port {} could not be tried, since another program on this computer has it",
            settings.port, *held),
        "That may be the old back office. Close it, and run the doctor again");
  }
  std::string advice = settings.slip ? "Check its power and cable, SLIP_PORT, SLIP_BAUD and the addresses"
                                     : "Check its power, cable and address, and that no firewall drops UDP";
  if (ways.back().port == settings.port) advice += "; its port may be 2003 or 2000";
  if (is_multicast(settings.endpoint_of(to).address)) advice += "; for multicast, set IP_LOCAL";
  const std::string send_error = link.last_send_error();
  fail(Exit::silent,
       strf("nothing answers at port {}{}, in either dialect{}{}", settings.port,
            ways.back().port == settings.port ? "" : strf(" or {}", ways.back().port),
            to.type == Destination::Type::section ? " and as any section" : "",
            send_error.empty() ? "" : " (" + send_error + ")"),
       advice + ". A scale may also stay silent until it gets the right PASSWORD");
}

/// The entries of [table] that make the doctor, and the jobs for "all", go to that section.
Needs table_needs(const Contact& contact, const Network& settings, Destination asked, const Config& config) {
  const auto& table = keys_of<TableKeys>();
  Needs needs;
  const auto add = [&](const AnyKey& key, std::size_t entry, const std::string& value) {
    needs.push_back({"table", Config::numbered_name(key, static_cast<int>(entry)), value});
  };
  for (std::size_t i = 0; i < settings.routes.size(); ++i) {
    if (settings.routes[i].section == asked.number) add(table.section, i + 1, std::to_string(contact.to.number));
  }
  if (std::ranges::count(settings.sections(), asked) > 0) return needs;
  const std::size_t entry = settings.routes.size() + 1;
  add(table.section, entry, std::to_string(contact.to.number));
  add(table.terminal, entry, std::to_string(contact.terminal % 100));
  add(table.master, entry, "1");
  add(table.address, entry, address_text(settings.endpoint_of(asked).address));
  if (config.is_set(table.count)) needs.push_back({"table", std::string(table.count.name), std::to_string(entry)});
  return needs;
}

void report_master(const Contact& contact, const Network& settings, Checkup& checkup) {
  const std::string text = strf("terminal {} answers for section {}", contact.terminal, contact.to.number);
  const auto master = std::ranges::find_if(
      settings.routes, [&](const Route& route) { return route.master && route.section == contact.to.number; });
  if (master == settings.routes.end() || master->terminal == contact.terminal % 100)
    return checkup.right("section", text);
  checkup.unknown("section", strf("{}, but [table] has {} as its master. Commands with T need the number on the scale",
                                  text, master->terminal));
}

void report_password(const Contact& contact, const Network& settings, Checkup& checkup) {
  if (!contact.gives) {
    return checkup.wrong("password", settings.password
                                         ? "it refuses every read, also after PASSWORD was sent. Correct that key"
                                         : "it refuses every read. Set PASSWORD to the scale's");
  }
  if (contact.network.password) return checkup.right("password", "it takes PASSWORD");
  if (!settings.password) return checkup.right("password", "it answers without one");
  checkup.wrong("password", "it does not take PASSWORD, and answers without one",
                {{"", std::string(keys().password.name), ""}});
}

}  // namespace

Contact find_scale(const Network& settings, Destination to, const ScaleAccess& access) {
  std::vector<Network> ways = ways_to_try(settings);
  for (Network& way : ways) {
    way.retries = 1;
    way.adaptive_resend = false;
    way.window = 1;
    way.plu_length = whole_plu;
    way.on_answer = {};
  }
  std::optional<int> held;
  for (const auto attempt : {try_dialects, try_sections}) {
    if (attempt == try_sections && to.type != Destination::Type::section) break;
    for (const Network& way : ways) {
      // A port that we only try need not be free.
      const auto link = result_or(
          {}, [&] { return access.open(way); },
          [&](const Error& error) { return &way != &ways.front() && error.code == Exit::port; });
      if (!link) held = way.local.port;
      if (auto contact = link ? attempt(way, to, *link, access) : std::nullopt) return std::move(*contact);
    }
  }
  Network patient = ways.front();
  patient.dialect = patient.dialect.value_or(Dialect::library);
  const auto link = access.open(patient);
  if (auto contact = patient.timeout > brief_wait(patient) ? greet(patient, to, *link, access) : std::nullopt)
    return std::move(*contact);
  fail_silent(ways, held, to, *link);
}

void report_contact(const Contact& contact, const Network& settings, Destination asked, const Config& config,
                    Checkup& checkup) {
  const Network& found = contact.network;
  Needs ports{Need::of(keys().port, found.port, settings.port)};
  if (config.is_set(keys().local_port))
    ports.push_back(Need::of(keys().local_port, found.local.port, settings.local.port));
  const bool only_local_differs = found.port == settings.port && found.local.port != settings.local.port;
  checkup.compare(
      "port", strf("it answers at port {}{}", found.port, only_local_differs ? ", and only to that port" : ""), ports);

  if (contact.to != asked && std::ranges::count(settings.sections(), contact.to) > 0) {
    checkup.wrong("section", strf("it is section {}, like the scale at {}. {}", contact.to.number,
                                  settings.endpoint_of(contact.to), one_master_each));
  } else if (contact.to != asked) {
    Strings further;
    for (const Destination section : contact.further_sections) further.push_back(section.str());
    checkup.wrong("section",
                  strf("it is section {}, so commands need {} in place of {}{}", contact.to.number, contact.to, asked,
                       further.empty() ? "" : strf(". Also there: {}", join(further, ", "))),
                  table_needs(contact, settings, asked, config));
  } else if (asked.type == Destination::Type::section) {
    report_master(contact, settings, checkup);
  }

  const Need dialect = Need::of(keys().dialect, found.dialect, settings.dialect.value_or(Dialect::library));
  if (contact.gives && found.dialect == Dialect::manual) {
    checkup.compare("dialect", "that of the manual, in which a job that writes or clears also needs --allow-assumed",
                    {dialect});
  } else if (contact.gives) {
    checkup.compare("dialect", "that of the maker's library", {dialect});
  }
  report_password(contact, settings, checkup);
}

}  // namespace shopwire::doctor
