#include "maxima/probe.hpp"

#include "cli/maxima/shop.hpp"
#include "cli/tools.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

Layout probe_layout() {
  return {{.name = "dest", .width = 1, .kind = Kind::letter, .letters = "ST"},
          {.name = "dest_number", .width = 2},
          {.name = "address", .width = 21, .kind = Kind::text},
          {.name = "state", .width = 7, .kind = Kind::text, .help = "ok, refuses, silent or garbled"},
          {.name = "terminal", .width = 3, .kind = Kind::decimal, .help = "the scale that answered"},
          {.name = "dialect", .width = 7, .kind = Kind::text},
          {.name = "version", .width = 3, .kind = Kind::decimal},
          {.name = "drift_s", .width = 10, .kind = Kind::decimal, .help = "the scale's clock less this computer's"},
          {.name = "round_trip_ms", .width = 8, .kind = Kind::decimal}};
}

std::vector<Destination> destinations_to_probe(const Context& context, const Network& network) {
  context.expect_arguments(0, 2);
  std::vector<Destination> list;
  if (!context.arguments().empty()) {
    for (const int number : require_int_list("the destination's number", context.argument(1, "0"), 0, 99)) {
      list.push_back(Destination::require(context.arguments()[0], std::to_string(number)));
    }
    return list;
  }
  list = network.sections();
  for (const Route& route : network.routes) {
    if (!route.master && route.terminal < 100) list.push_back({Destination::Type::terminal, route.terminal});
  }
  if (list.empty()) list.emplace_back();
  return list;
}

std::string state_of(const ProbeResult& result) {
  if (!result.failure) return result.refuses ? "refuses" : "ok";
  return result.failure->code == Exit::silent    ? "silent"
         : result.failure->code == Exit::refused ? "refuses"
                                                 : "garbled";
}

Row probe_row(const ProbeResult& result, const Network& network) {
  Row row{result.to.letter(), std::to_string(result.to.number), network.endpoint_of(result.to).str(), state_of(result)};
  if (!result.failure) {
    row.insert(row.end(), {std::to_string(result.terminal), result.dialect == Dialect::library ? "library" : "manual",
                           result.version ? std::to_string(*result.version) : "",
                           result.drift ? std::to_string(result.drift->count()) : "",
                           strf("{:.1f}", 1000 * to_seconds(result.round_trip))});
  }
  row.resize(probe_layout().size());
  return row;
}

std::string in_words(const Row& row) {
  const std::string who = strf("{} {} at {}", row[0], row[1], row[2]);
  if (row[4].empty()) return strf("{}: {}\n", who, row[3] == "silent" ? "no answer" : row[3]);
  if (row[3] == "refuses")
    return strf("{}: terminal {}, {} dialect, refuses to be read: it may want a PASSWORD\n", who, row[4], row[5]);
  return strf("{}: terminal {}, {} dialect, version {}, clock drift {}, round trip {} ms\n", who, row[4], row[5],
              row[6].empty() ? "unknown" : row[6], row[7].empty() ? "unknown" : row[7] + " s", row[8]);
}

void run_probe(Context& context) {
  Network network = read_network(context);
  if (!context.has("timeout")) network.timeout = std::min<Duration>(network.timeout, 500ms);
  network.retries = 2;  // One try for each dialect.
  const std::vector<Destination> destinations = destinations_to_probe(context, network);
  const std::vector<ProbeResult> results = probe(Shop(context, network).exchange(), destinations);
  const OutputStyle style = context.style("-");
  print(style.header(probe_layout()));
  bool any = false;
  for (const ProbeResult& result : results) {
    const Row row = probe_row(result, network);
    print(context.has("format") ? style.record(probe_layout(), row) : in_words(row));
    any = any || !result.failure;
  }
  if (any) return;
  const Error& first = results.front().failure.value();
  if (first.code != Exit::silent) throw Error(first);
  fail(Exit::silent, "no scale answered: " + first.cause,
       strf("Check that the scale is on and cabled; that IP_DESTI or [table] has its address; that its socket is {} "
            "(scales ship with 2000) and "
            "PORT_LOCAL is the same; that no firewall drops UDP to that port; its section ('wmprobe S 0-99' tries "
            "all); and, for multicast, IP_LOCAL",
            network.port));
}

}  // namespace

Tool wmprobe() {
  return {.name = "wmprobe",
          .summary = "find out which scales answer; it changes nothing",
          .usages = {"[S|T NUMBERS]"},
          .details =
              "Without arguments it asks every scale in [table], or else section 0. NUMBERS is a list such as 0-9,12. "
              "It waits a second for "
              "each, or twice --timeout, and fails only if none answers.\n\nWith --format it prints these columns:\n" +
              describe(probe_layout()),
          .example = "wmprobe\nwmprobe S 0-99 --timeout 0.1",
          .options = {format_option},
          .run = run_probe};
}

}  // namespace shopwire::cli
