#include <algorithm>
#include "maxima/driver.hpp"
#include "maxima/probe.hpp"
#include "maxima/search.hpp"
#include "maxima/settings.hpp"

namespace shopwire::app {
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

std::vector<Destination> destinations_to_probe(const Job& job, const Network& network) {
  job.expect_arguments(0, 2);
  std::vector<Destination> list;
  if (!job.arguments.empty()) {
    for (const int number : require_int_list("the destination's number", job.argument(1, "0"), 0, 99)) {
      list.push_back(Destination::require(job.arguments[0], std::to_string(number)));
    }
    return list;
  }
  list = network.listed_scales();
  if (list.empty()) list.emplace_back();
  return list;
}

std::string state_of(const ProbeResult& result) {
  if (!result.failure) return result.refuses ? "refuses" : "ok";
  if (result.failure->code == Exit::silent) return "silent";
  return result.failure->code == Exit::refused ? "refuses" : "garbled";
}

std::string dialect_name(const ProbeResult& result) { return keys().dialect.type.show(result.dialect); }
std::string round_trip_text(const ProbeResult& result) { return strf("{:.1f}", 1000 * to_seconds(result.round_trip)); }

Row probe_row(const ProbeResult& result, const Network& network) {
  Row row{result.to.letter(), std::to_string(result.to.number), network.endpoint_of(result.to).str(), state_of(result)};
  if (!result.failure) {
    row.insert(row.end(), {std::to_string(result.terminal), dialect_name(result),
                           result.version ? std::to_string(*result.version) : "",
                           result.drift ? std::to_string(result.drift->count()) : "", round_trip_text(result)});
  }
  row.resize(probe_layout().size());
  return row;
}

std::string in_words(const ProbeResult& result, const Network& network) {
  const std::string who = strf("{} at {}", result.to, network.endpoint_of(result.to));
  if (result.failure)
    return strf("{}: {}\n", who, result.failure->code == Exit::silent ? "no answer" : state_of(result));
  const std::string scale = strf("{}: terminal {}, {} dialect", who, result.terminal, dialect_name(result));
  if (result.refuses) return scale + ", refuses to be read: it may want a PASSWORD\n";
  return strf("{}, version {}, clock drift {}, round trip {} ms\n", scale,
              result.version ? std::to_string(*result.version) : "unknown",
              result.drift ? strf("{} s", result.drift->count()) : "unknown", round_trip_text(result));
}

class Probe : public Program {
  void declare(Options& options) override { options.format(); }

  void run(Job& job) override {
    Network network = scale_network(job);
    if (!job.options.timeout) network.timeout = std::min<Duration>(network.timeout, 500ms);
    network.retries = 2;  // One try for each dialect.
    const std::vector<Destination> destinations = destinations_to_probe(job, network);
    const std::vector<ProbeResult> results = probe(Connection(network, job.trace).exchange(), destinations);
    const OutputStyle style = job.files().style("-");
    print(style.header(probe_layout()));
    for (const ProbeResult& result : results)
      print(job.options.format ? style.record(probe_layout(), probe_row(result, network)) : in_words(result, network));
    if (std::ranges::any_of(results, [](const ProbeResult& result) { return !result.failure; })) return;
    const Error& first = results.front().failure.value();
    if (first.code != Exit::silent) throw Error(first);
    fail(Exit::silent, "no scale answered: " + first.cause, advice_on_silence(job, network, results.front().to));
  }

  static std::string advice_on_silence(Job& job, const Network& network, Destination asked) {
    Strings others;
    const auto link = open_link(network);
    Search search(network, *link, real_clock(), job.trace, network.timeout);
    for (const Destination section :
         job.arguments.empty() ? search.sections_at(network.endpoint_of(asked)) : std::vector<Destination>()) {
      if (section != asked) others.push_back(section.str());
    }
    if (!others.empty())
      return strf("But {} answers at that address: use that in commands, and in [table]", join(others, ", "));
    const std::string causes =
        network.slip
            ? "Check the cable, SLIP_PORT, SLIP_BAUD and the addresses; on a noisy line, try again"
            : strf(
                  "Check that the scale is on and cabled; that IP_DESTI or [table] has its address; that its "
                  "socket is {} (the manual has both 2000 and 2003) and PORT_LOCAL is the same; that no firewall "
                  "drops UDP to that port; and, for multicast, IP_LOCAL",
                  network.port);
    return causes + ". A scale may also stay silent until it gets the right PASSWORD. 'shopwire doctor' tries more";
  }
};

}  // namespace

Tool wmprobe() {
  return {.name = "wmprobe",
          .summary = "find out which scales answer; it changes nothing",
          .usages = {"[S|T NUMBERS]"},
          .details = R"(
Without arguments it asks every scale in [table], or else section 0. NUMBERS is a list such as 0-9,12. It waits a second
for each, or twice --timeout, and fails only if none answers. Without arguments, it then says whether another section does.

With --format it prints these columns:
)" + describe(probe_layout()),
          .example = "wmprobe\nwmprobe S 0-9 --timeout 0.1",
          .program = program<Probe>()};
}

}  // namespace shopwire::app
