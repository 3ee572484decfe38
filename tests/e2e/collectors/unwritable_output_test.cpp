#include "support/scales.hpp"
#include "support/wire.hpp"

// A collector whose output is read-only or cannot be read.

namespace shopwire::test {
namespace {

constexpr int read_only = 0444;
constexpr int write_only = 0222;

void make_read_only_output(Sandbox& box) {
  box.launcher = obeying_file_modes();
  box.write("out", "");
  box.set_mode("out", read_only);
}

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

TEST_CASE("dct-poll says once that it waits for its output, answers validation requests meanwhile, and then goes on") {
  SimulatedLine rig;
  rig.write("script", "a badge 0000000001\na badge 0000000002\nb validate STAFF 1\n");
  rig.plug_in("dct", "--address a-b --script script --ledger ledger");
  make_read_only_output(rig);
  const auto poller = rig.start("dct-poll out --address a-b --trace trace");
  poller->wait_for("waiting until it can be written");
  wait_until(
      [&] { return count_of(rig.read("ledger"), "answer b") == 1 && count_of(rig.read("trace"), "> 15\n") > 8; });
  rig.set_mode("out", 0644);
  poller->wait_for("can be written again");
  CHECK(poller->stop().code == 0);
  CHECK(rig.lines("out").size() == 2);
  CHECK(rig.lines("ORDENES.ERR").size() == 1);
}

TEST_CASE("formula-poll leaves the records of one unwritable output in their device, and serves the others") {
  SimulatedLine rig("formula", "--id 1,2 --records 5");
  rig.append("PARGAT.INI", "INTERVAL=0.02 ERASE=1\n[terminal 1]\nFILE=out\n[terminal 2]\nFILE=other\n");
  make_read_only_output(rig);
  const auto poller = rig.start("formula-poll");
  poller->wait_for(R"("id":2,"records":5)");
  rig.set_mode("out", 0644);
  poller->wait_for(R"("id":1,"records":5)");
  CHECK(poller->stop().code == 0);
  CHECK(rig.lines("out").size() == 5);
  CHECK(rig.lines("other").size() == 5);
  CHECK(rig.lines("ORDENES.ERR").size() == 1);
}

TEST_CASE("a poller that ends by --duration with its output still unwritable ends with code 5") {
  SimulatedLine rig("dct", "--badges 1");
  make_read_only_output(rig);
  rig.fails(5, "dct-poll out --duration 0.5");
}

TEST_CASE("what a satellite sends unasked while the output is unwritable survives a kill, and a new name of its port") {
  SimulatedLine rig("formula", "--id 101 --immediate --records 6");
  rig.append("PARGAT.INI", "[satellite 101]\nMODE=immediate FILE=out\n");
  make_read_only_output(rig);
  auto poller = rig.start("formula-poll");
  poller->wait_for("waiting until it can be written");
  while (count_of(poller->wait_for_more(), R"("event":"data")") < 6) {
  }
  poller.reset();
  rig.set_mode("out", 0644);
  std::filesystem::create_symlink("line", rig.path("by-id"));
  rig.ok("formula-poll --duration 0.01 --port by-id");
  CHECK(rig.lines("out").size() == 6);
}

TEST_CASE("indicator-log keeps the weighings that come while its output is unwritable") {
  Wire wire;
  wire.launcher = obeying_file_modes();
  const auto logger = wire.start("indicator-log out.csv --port line --mode automatic");
  logger->wait_for("logging from");
  wire.set_mode("out.csv", read_only);
  wire.say("12  0.000  1.250  0.000      0\r");
  logger->wait_for("waiting until it can be written");
  wire.set_mode("out.csv", 0644);
  wire.say("12  0.000  2.500  0.000      0\r");
  wait_until([&] { return wire.lines("out.csv").size() == 3; });
  CHECK_HAS(wire.lines("out.csv")[1], "1.250");
  CHECK(logger->stop().code == 0);
}

}  // namespace
}  // namespace shopwire::test
