#include "support/wire.hpp"

// The built tools against a 7526 or an indicator that differs from what they assume. tests/deviations has all the
// cases.

namespace shopwire::test {
namespace {

TEST_CASE("the help of dct-sim and indicator-sim lists their deviations, and another name is refused") {
  const Sandbox box;
  CHECK_HAS(box.ok("dct-sim --help"), "status-hides-queue");
  CHECK_HAS(box.ok("indicator-sim --help"), "sign-after-weight");
  box.fails(4, "dct-sim --pty line --deviate sign-after-weight");
}

TEST_CASE("a cool reset saves the transactions that the status does not show") {
  const SimulatedLine rig("dct", "--badges 3 --deviate status-hides-queue");
  rig.ok("dct-cmd reset cool --save out");
  CHECK(rig.lines("out").size() == 3);
}

TEST_CASE("a list is not added to one that the terminal failed to erase") {
  const SimulatedLine rig("dct", "--deviate keeps-erased-list");
  rig.ok("dct-load - --add 2", "1\n");
  CHECK_HAS(rig.fails(7, "dct-load - --replace 2", "2\n"), "still has");
  CHECK(rig.ok("dct-dump 2") == "1\n");
}

TEST_CASE("a logger that has understood nothing does not end with code 0") {
  const std::string loads = " --loads 0:0.02,2.500:0.05 --settling 0 --repeat";
  const SimulatedLine weighings("indicator", "--mode automatic --deviate left-aligned-weight" + loads);
  weighings.fails(8, "indicator-log out --mode automatic --duration 1");
  const SimulatedLine labels("indicator", "--printer c4 --deviate labels-with-crlf" + loads);
  labels.fails(8, "indicator-label --capture out --duration 1");
}

}  // namespace
}  // namespace shopwire::test
