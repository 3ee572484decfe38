#include <csignal>

#include "campaign/lending.hpp"
#include "support/wire.hpp"

// The other tools of a family while its poller runs.

namespace shopwire::test {
namespace {

TEST_CASE("commands and a load work while dct-poll runs, on a local port and through a device server") {
  for (const bool local : {true, false}) {
    const Sandbox box;
    const auto simulator =
        box.start(strf("dct-sim --badges 2 --ledger ledger {}", local ? "--pty line" : "--listen 127.0.0.1:0"));
    const std::string server(words(lines_of(simulator->wait_for("ready\n"))[0]).back());
    box.write("PARGAT.INI", strf("LOCK_WAIT=0\n[dct]\nPORT={}\n", local ? "line" : "tcp://" + server));
    const auto poller = box.start("dct-poll out.csv");
    wait_until([&] { return box.lines("out.csv").size() == 3; });
    box.ok("dct-cmd display hello");
    box.ok("dct-load - --add 2", "123\n");
    CHECK_HAS(box.ok("dct-find --address a"), "9600");
    box.ok("dct-poll out.csv --once");
    CHECK_HAS(box.fails(1, "dct-poll other"), "in use");
    // The script leaves a transaction in the terminal, which the reset must save where the poller does.
    box.ok("dct-cmd script -", "function 1D\nreset cool\n");
    CHECK(box.lines("out.csv").size() == 4);
    poller->wait_for("needs its files");
    CHECK(poller->stop().code == 0);
  }
}

TEST_CASE("the poller takes the line back from a job that is killed") {
  const SimulatedLine rig("dct");
  const auto poller = rig.start("dct-poll out");
  wait_until([&] { return rig.exists("out"); });
  rig.write("script", "function 1D\n" + repeat("status\n", 100'000));
  const auto borrower = rig.start("dct-cmd script script");
  borrower->wait_for("in_service");
  CHECK(rig.lines("out").empty());
  borrower->signal(SIGKILL);
  wait_until([&] { return rig.lines("out").size() == 1; });
}

TEST_CASE(
    "a file goes through a satellite, and a terminal is emptied into the poller's own file, while formula-poll runs") {
  const SimulatedLine rig("formula", "--id 1,101,102 --records 2 --group 1:101 --group 2:102 --ledger ledger");
  rig.append("PARGAT.INI", "GROUP_TIME=50\n[terminal 1]\n[satellite 101]\n[satellite 102]\nGROUP=2\n");
  const auto poller = rig.start("formula-poll");
  wait_until([&] { return rig.lines("TERM01.DAT").size() == 2; });
  rig.ok("formula-sendfile - --id 101 --terminal 1 --wait 60", "x\n");
  rig.ok("formula-download TERM01.DAT --erase --append");
  CHECK_HAS(rig.fails(1, "formula-cmd --id 101 mode immediate"), "would miss");
  CHECK(poller->stop().code == 0);
  CHECK(rig.lines("TERM01.DAT").size() == 2);
  CHECK_HAS(rig.read("ledger"), "delivered");
}

TEST_CASE("a line is not lent where that would lose records, and the other job says so") {
  const SimulatedLine radio("formula", "--id 101 --records 1 --immediate");
  radio.append("PARGAT.INI", "[satellite 101]\nMODE=immediate\n");
  const auto listener = radio.start("formula-poll");
  listener->wait_for("idle");
  CHECK_HAS(radio.fails(1, "formula-cmd --id 101 state"), "immediate mode");

  const SimulatedLine clocks("dct", "--queue interactive --out-of-service");
  const auto poller = clocks.start("dct-poll out");
  poller->wait_for("out of service");
  clocks.ok("dct-cmd status");
  CHECK_HAS(clocks.fails(1, "dct-find"), "purely interactive");
}

TEST_CASE("a short run of the campaign with other jobs on the line loses and repeats nothing") {
  CHECK(join(run_lending_campaign(LentFamily::dct, 300).failures, "\n") == "");
  CHECK(join(run_lending_campaign(LentFamily::formula, 40).failures, "\n") == "");
}

}  // namespace
}  // namespace shopwire::test
