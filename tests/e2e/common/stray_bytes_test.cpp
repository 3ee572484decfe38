#include "support/wire.hpp"

// An RS-485 line may add a byte whenever a driver is switched on or off.

namespace shopwire::test {
namespace {

TEST_CASE("stray bytes around the replies of a 7526") {
  const SimulatedLine rig("dct", "--badges 20 --stray-bytes");
  CHECK_HAS(rig.ok("dct-find --address a --port line"), "9600");
  rig.ok("dct-poll out --once");
  CHECK(rig.lines("out").size() == 20);
}

TEST_CASE("stray bytes around the frames of a Formula terminal and a satellite") {
  const SimulatedLine rig("formula", "--records 20 --stray-bytes");
  for (const int id : {1, 101}) {
    const Result result = rig.run(strf("formula-download {0} --id {0} --erase", id));
    CHECK_MESSAGE(result.code == 0, result.err);
    CHECK(rig.lines(std::to_string(id)).size() == 20);
  }
}

TEST_CASE("stray bytes around an indicator's records") {
  for (const char* mode : {"request", "continuous", "network"}) {
    const SimulatedLine rig("indicator", strf("--mode {} --stray-bytes", mode));
    CHECK(rig.ok(strf("indicator-read --mode {} --field weight", mode)) == "1.250\n");
  }
}

}  // namespace
}  // namespace shopwire::test
