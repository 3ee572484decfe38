#include "support/wire.hpp"

// The tools of a packing bench, beside one another and from run to run.

namespace shopwire::test {
namespace {

TEST_CASE("a logger lends its line, and after a restart does not log the same parcel again") {
  const SimulatedLine rig("indicator");
  rig.append("PARGAT.INI", "LOCK_WAIT=0\n");
  auto logger = rig.start("indicator-log out --settled");
  wait_until([&] { return rig.lines("out").size() == 1; });
  CHECK(rig.ok("indicator-read --field weight") == "1.250\n");
  CHECK(logger->stop().code == 0);
  logger = rig.start("indicator-log out --settled");
  logger->wait_for("is not logged again");
  rig.ok("indicator-tare");
  CHECK(rig.ok("indicator-read --field tare") == "1.250\n");
  CHECK(logger->stop().code == 0);
  CHECK(rig.lines("out").size() == 1);
}

TEST_CASE("a logger in automatic mode refuses to lend its line") {
  const SimulatedLine rig("indicator", "--mode automatic");
  const auto logger = rig.start("indicator-log out --mode automatic");
  logger->wait_for("logging from");
  CHECK_HAS(rig.fails(1, "indicator-tare"), "would be lost");
}

TEST_CASE("--interval thins out a continuous stream") {
  const SimulatedLine rig("indicator", "--mode continuous");
  rig.ok("indicator-log out --mode continuous --interval 60 --duration 1");
  CHECK(rig.lines("out").size() == 1);
}

TEST_CASE("--next passes over the parcel that is on the pan") {
  CHECK_HAS(SimulatedLine("indicator").fails(7, "indicator-read --next --timeout 0.5"), "no new parcel");
  const SimulatedLine rig("indicator", "--loads 0:0.3,0.480:0.5 --settling 0.05 --repeat");
  CHECK(rig.ok("indicator-read --next --field weight") == "0.480\n");
}

TEST_CASE("labels are numbered from run to run, and an empty pan gets none") {
  const SimulatedLine rig("indicator", "--weight 0.000");
  CHECK_HAS(rig.fails(7, "indicator-label --sequence next"), "shows zero");
  for (const int number : {1, 2, 3})
    CHECK(rig.ok("indicator-label --net 1.250 --sequence next") ==
          rig.ok(strf("indicator-label --net 1.250 --sequence {}", number)));
}

}  // namespace
}  // namespace shopwire::test
