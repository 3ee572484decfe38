#include "support/scales.hpp"
#include "support/wire.hpp"

// A collector whose output is read-only or cannot be read.

namespace shopwire::test {
namespace {

constexpr int read_only = 0444;
constexpr int write_only = 0222;

/// Runs `command` while "out" has that mode, and again once it is mended.
void fail_then_succeed(Sandbox& box, int mode, std::string_view command) {
  box.launcher = obeying_file_modes();
  box.set_mode("out", mode);
  box.fails(5, command);
  box.set_mode("out", 0644);
  box.ok(command);
}

TEST_CASE("wmtotik saves on its next run the tickets that it could not write") {
  for (const int mode : {read_only, write_only}) {
    SimulatedShop shop("--sell 2 --ledger ledger");
    shop.ok("wmtotik S 0 0 20000 out 1");
    shop.tell("sell 5");
    shop.append("PARGAT.INI", "TIMEOUT=0.5\n");
    fail_then_succeed(shop, mode, "wmtotik S 0 0 20000 out 1");
    CHECK(as_ledger(shop.lines("out")) == shop.lines("ledger"));
  }
}

TEST_CASE("formula-poll saves on its next run the records that it could not write") {
  for (const int mode : {read_only, write_only}) {
    SimulatedLine rig("formula", "--id 1 --records 5");
    rig.append("PARGAT.INI", "[terminal 1]\nFILE=out ERASE=1\n");
    rig.write("out", "earlier\n");
    fail_then_succeed(rig, mode, "formula-poll --once");
    CHECK(rig.lines("out").size() == 6);
  }
}

TEST_CASE("dct-poll saves on its next run the transactions that it could not write") {
  for (const int mode : {read_only, write_only}) {
    SimulatedLine rig("dct", "--badges 5");
    rig.write("out", "earlier\n");
    fail_then_succeed(rig, mode, "dct-poll out --once");
    CHECK(rig.lines("out").size() == 6);
  }
}

}  // namespace
}  // namespace shopwire::test
