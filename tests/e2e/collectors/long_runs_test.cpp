#include <array>
#include <csignal>
#include <list>

#include "support/wire.hpp"

// Pollers and loggers that run for months.

namespace shopwire::test {
namespace {

TEST_CASE("a poller waits for a device server that is not up yet") {
  for (const std::string family : {"dct", "formula"}) {
    const Sandbox box;
    auto server = box.start(family + "-sim --listen 127.0.0.1:0");
    const std::string endpoint(words(lines_of(server->wait_for("ready\n"))[0]).back());
    server->stop();
    box.write("PARGAT.INI", strf("[{}]\nPORT=tcp://{} FILE=out\n[terminal 1]\n", family, endpoint));
    box.fails(1, family + "-poll --once");
    const auto poller = box.start(family + "-poll");
    poller->wait_for("waiting for it");
    server = box.start(strf("{}-sim --listen {} {} 3", family, endpoint, family == "dct" ? "--badges" : "--records"));
    wait_until([&] { return box.lines("out").size() == 3; });
    CHECK(poller->stop().code == 0);
  }
}

TEST_CASE("SIGHUP does not end a poller that has no terminal") {
  const SimulatedLine rig("dct");
  const auto poller = rig.start("dct-poll out --trace trace");
  wait_until([&] { return rig.lines("trace").size() > 2; });
  poller->signal(SIGHUP);
  const std::size_t so_far = rig.lines("trace").size();
  wait_until(
      [&] { return rig.lines("trace").size() > so_far + 10 || rig.lines("trace").back().starts_with("# exit"); });
  CHECK(!rig.lines("trace").back().starts_with("# exit"));
}

/// In a network namespace of its own, all packets are dropped before the server is killed, so that not even a reset
/// reaches the client: that is how a power cut looks.
constexpr std::string_view power_cut = R"script(
set -e
family=$1; shift
serve() { "$SIMULATORS/$family-sim" --listen 127.0.0.9:4001 $SIMULATOR_OPTIONS >served & server=$!; await served ready; }
await() { for _ in $(seq 1200); do ! grep -qs "$2" "$1" || return 0; sleep 0.05; done; echo "no '$2' in $1" >&2; exit 1; }
trap 'kill $server $client 2>/dev/null' EXIT
ip link set lo up
serve
"$@" --port tcp://127.0.0.9:4001 --trace trace >/dev/null 2>said & client=$!
await trace '<'
nft add table inet cut '{ chain input { type filter hook input priority 0; policy drop; }; }'
kill -9 $server
await ORDENES.ERR 'has stopped responding'
rm served
serve
nft delete table inet cut
await said 'is back'
)script";

TEST_CASE("a device server that loses power is noticed, logged, and connected to again" * doctest::skip(!is_root())) {
  const std::vector<std::array<std::string, 3>> jobs{
      {"indicator", "--mode continuous", "indicator-log out --mode continuous"},
      {"indicator", "--printer c4 --mode automatic --loads 0:0.2,1:0.7 --repeat --settling 0.1",
       "indicator-label --capture out"},
      {"formula", "--id 101 --immediate --records 2000", "formula-poll"},
      {"dct", "", "dct-poll out"}};
  std::list<Sandbox> boxes;
  std::vector<std::unique_ptr<Process>> runs;
  for (const auto& [family, options, command] : jobs) {
    Sandbox& box = boxes.emplace_back();
    box.write("cut.sh", power_cut);
    // formula-poll shows that the default is quick enough too.
    box.write("PARGAT.INI",
              strf("[{}]\n{}\n[satellite 101]\nMODE=immediate\n", family, family == "formula" ? "" : "LINK_TIMEOUT=3"));
    box.environment = {"PATH=/usr/bin:/bin:/usr/sbin:/sbin", "SIMULATORS=" + show(built_path("")),
                       "SIMULATOR_OPTIONS=" + options};
    const std::size_t space = std::min(command.find(' '), command.size());
    runs.push_back(box.start(strf("/usr/bin/unshare --net /bin/bash cut.sh {} \"{}\"{}", family,
                                  show(tool_path(command.substr(0, space))), command.substr(space))));
  }
  for (const auto& run : runs) {
    const Result result = run->wait();
    CHECK_MESSAGE(result.code == 0, result.err);
  }
}

}  // namespace
}  // namespace shopwire::test
