#include "store/activity.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("a scale's status shows a job that never ran, a blocked section and unsent prices") {
  SimulatedShop shop("--sell 1");
  CHECK_HAS(shop.ok("shopwire status"), "never");
  CHECK_HAS(shop.fails(7, "shopwire status --max-age 600"), "scale S 0 has never answered");
  shop.ok("wmbloq S 0");
  CHECK_HAS(shop.fails(7, "shopwire status --max-age 600"), "its vendors are blocked");
  CHECK(count_of(shop.ok("shopwire status --format json"), "last_record") == 0);
  shop.ok("wmclose S 0 closes");
  CHECK_HAS(shop.ok("shopwire status --max-age 600 --format json"), "\"last_record\":\"20");
  CHECK_HAS(shop.fails(7, "shopwire status --max-age 0"), "has not answered since");
  shop.fails(4, "wmsync S 0 -", "plu;name;price\n1;A;x\n");
  CHECK_HAS(shop.fails(7, "shopwire status --max-age 600"), "prices are not sent");
  shop.ok("wmsync S 0 -", "plu;name;price\n1;A;2,50\n");
  shop.simulator->stop();
  CHECK_HAS(shop.ok("shopwire status --max-age 600 --format json"), "\"pending\":[]");
}

TEST_CASE("a close that died is pending") {
  HookedShop shop;
  shop.tell("sell 1");
  shop.set_hooks([](const std::string& request) { return !request.starts_with("08 80 00 4A"); });
  CHECK(shop.run("wmclose S 0 closes --timeout 0.05").code != 0);
  CHECK_HAS(shop.fails(7, "shopwire status --max-age 600"), "is unfinished");
}

TEST_CASE("a running poller's devices show one by one, and so does an output that cannot be written") {
  SimulatedLine rig("formula", "--id 1 --records 1");
  rig.append("PARGAT.INI", "TIMEOUT=0.1 INTERVAL=0.1\n[terminal 1]\n[terminal 2]\n");
  rig.launcher = obeying_file_modes();
  const auto poller = rig.start("formula-poll");
  wait_until([&] { return count_of(rig.ok("shopwire status --format json"), "last_record") == 1; });
  const std::string complaint = rig.fails(7, "shopwire status --max-age 600");
  CHECK_HAS(complaint, "terminal 2 has never answered");
  CHECK(count_of(complaint, "terminal 1") == 0);
  rig.set_mode("TERM01.DAT", 0444);
  wait_until([&] { return count_of(rig.ok("shopwire status"), "TERM01.DAT cannot be written") > 0; });
}

TEST_CASE("a damaged activity file stops no job") {
  const SimulatedLine rig("indicator");
  rig.ok("indicator-read");
  rig.write("shopwire-state/" + list_folder(rig.path("shopwire-state")).at(0), "");
  rig.fails(7, "shopwire status --max-age 600");
  rig.ok("indicator-read");
  rig.ok("shopwire status --max-age 600");
}

TEST_CASE("a terminal that is out of service or needs its files is pending, whichever job saw it") {
  const SimulatedLine rig("dct");
  const auto poller = rig.start("dct-poll out");
  wait_until([&] { return rig.run("shopwire status --max-age 600").code == 0; });
  rig.ok("dct-cmd service off");
  CHECK_HAS(rig.fails(7, "shopwire status --max-age 600"), "it is out of service");
  rig.ok("dct-cmd service on");
  rig.ok("shopwire status --max-age 600");
  poller->stop();

  const SimulatedLine empty("dct", "--empty");
  empty.fails(7, "dct-poll out --once");
  CHECK_HAS(empty.fails(7, "shopwire status --max-age 600"), "it needs its files");
}

TEST_CASE("a job that calls the configured port by another name counts") {
  const SimulatedLine rig("indicator");
  rig.ok("indicator-read --port " + show(std::filesystem::canonical(rig.path("line"))));
  rig.ok("shopwire status --max-age 600");
}

TEST_CASE("a record in immediate mode shows while the poller listens") {
  const SimulatedLine rig("formula", "--id 101 --records 1 --immediate");
  rig.append("PARGAT.INI", "[satellite 101]\nMODE=immediate\n");
  const auto poller = rig.start("formula-poll");
  wait_until([&] { return count_of(rig.ok("shopwire status --format json"), "last_record") == 1; });
}

TEST_CASE("a job does not put what it noted earlier over what another has noted since") {
  const Sandbox box;
  Activity poller(box.path(""), "dct", "line");
  poller.gave_record(1);
  poller.set_pending(1, "clock", "slow");
  poller.save();
  Activity(box.path(""), "dct", "line").set_pending(1, "clock", "");
  poller.answered(1);
  poller.save();
  CHECK(poller.stored().at(1).pending.empty());
}

}  // namespace
}  // namespace shopwire::test
