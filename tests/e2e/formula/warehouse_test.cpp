#include "formula/frame.hpp"
#include "sim/formula/sysnet.hpp"
#include "support/wire.hpp"

// Weeks in a warehouse: work that is left half done, several tables, and changes to a running network.

namespace shopwire::test {
namespace {

std::unique_ptr<sim::Sysnet> sysnet_of(std::vector<int> addresses, Strings records = {}, int made_up = 0) {
  return std::make_unique<sim::Sysnet>(sim::SysnetOptions{.device = {},
                                                          .addresses = std::move(addresses),
                                                          .groups = {},
                                                          .given_records = std::move(records),
                                                          .records = made_up});
}

/// The devices fall silent for good after so many frames.
HookedLine::Hook dying_after(int frames) {
  return [frames](const std::string&, const std::function<Strings()>& model) mutable {
    return frames-- > 0 ? model() : Strings();
  };
}

/// The commands that a job sends, each without its address and check.
std::string commands_of(const Sandbox& box, std::string_view command) {
  if (box.exists("trace")) remove_file(box.path("trace"));
  box.ok(strf("{} --trace trace", command));
  Strings sent;
  const auto runs = parse_trace({"trace", box.read("trace")});
  for (const TracedFrame& frame : runs.at(0).frames) {
    const Strings parts = split(chars_of(frame.bytes), '\x1B');
    if (frame.direction == Direction::sent && parts.size() > 2) sent.push_back(parts[1]);
  }
  return join(sent, " ");
}

TEST_CASE("a download that breaks off is an event, is logged, and is pending until it is whole") {
  HookedLine rig("formula", sysnet_of({1}, {}, 50), dying_after(30));
  rig.append("PARGAT.INI", "TIMEOUT=0.1\n[terminal 1]\n");
  const auto poller = rig.start("formula-poll");
  poller->wait_for("may be the only copy");
  wait_until([&] { return rig.exists("ORDENES.ERR"); });
  poller->stop();
  CHECK_HAS(rig.read("ORDENES.ERR"), ".partial");
  CHECK_HAS(rig.ok("shopwire status"), "a download broke off");
  rig.set_hook({});
  rig.ok("formula-poll --once --timeout 5");
  CHECK(count_of(rig.ok("shopwire status"), "broke off") == 0);
}

TEST_CASE("half a table is pending until it is loaded") {
  HookedLine rig("formula", sysnet_of({1}), dying_after(10));
  rig.append("PARGAT.INI", "[terminal 1]\nTABLE=ITEMS FIELDS=CODE:3\n");
  for (int code = 100; code < 130; ++code) rig.append("items", strf("{}\n", code));
  rig.fails(9, "formula-sendfile items --timeout 0.2");
  CHECK_HAS(rig.ok("shopwire status"), "its table ITEMS is not loaded whole");
  rig.set_hook({});
  rig.ok("formula-sendfile items --force");
  CHECK(count_of(rig.ok("shopwire status"), "ITEMS") == 0);
}

TEST_CASE("several tables have their own fields and numbers, and none is saved as scans") {
  const SimulatedLine rig("formula", "--id 1 --records 4 --deviate formula-sends-tables");
  rig.append("PARGAT.INI", "[terminal 1]\nTABLE=ITEMS,PLACES FIELDS=CODE:3,NAME:5|PLACE:4\n");
  rig.write("items", "100|Salt\n");
  rig.write("places", "A-01\n");
  CHECK_HAS(commands_of(rig, "formula-sendfile items"), "R3ITEMS   00000080000001020 ");
  CHECK_HAS(commands_of(rig, "formula-sendfile places --table PLACES"), "R3PLACES  00000040000001011 ");
  rig.ok("formula-sendfile places --table OTHER --fields P:4");
  CHECK(lines_of(rig.ok("formula-download -")).size() == 4);
  rig.ok("formula-poll --once --erase");
  CHECK(rig.lines("TERM01.DAT").size() == 4);
}

TEST_CASE("files for a terminal: long names, Excel's quotes and JSON") {
  const Sandbox box;
  const std::string send = "formula-sendfile --dry-run --table T --fields CODE:4,NAME:9 ";
  box.write("long", "1|Salt and pepper\n");
  CHECK_HAS(box.fails(4, send + "long"), "--truncate");
  CHECK(box.ok(send + "long --truncate") == "1|Salt and\n");
  box.fails(4, send + "- --truncate", "12345|Salt\n");
  box.write("tabs.txt", "1\t\"Pipe 3\"\"\"\n2\t\"Salt, fine\"\n");
  CHECK(box.ok(send + "tabs.txt --separator tab --truncate") == "1|Pipe 3\"\n2|Salt, fin\n");
  CHECK(box.ok(send + "-", R"({"name":"Salt","code":"7"})") == "7|Salt\n");
}

TEST_CASE("a negative quantity stays a number in CSV, and a field with the separator draws a warning") {
  const HookedLine rig("formula", sysnet_of({1}, {"AB 12|-1.5", "AB 13|-1,5"}));
  CHECK(rig.ok("formula-download - --format csv") == "AB 12,-1.5\nAB 13,\"-1,5\"\n");
  CHECK(count_of(rig.run("formula-download -").err, "contains the separator") == 1);
  CHECK(rig.run("formula-download - --separator ;").err.empty());
}

TEST_CASE("one article that is scanned again and again through a satellite draws no warning") {
  auto network = sysnet_of({101}, {"A1|1"});
  sim::FormulaDevice* const satellite = network->device_at(101);
  HookedLine rig("formula", std::move(network));
  for (int run = 0; run < 3; ++run) {
    CHECK(rig.run("formula-download out --id 101 --append --erase").err.empty());
    rig.set_hook([satellite, is_first = true](const std::string&, const std::function<Strings()>& model) mutable {
      if (std::exchange(is_first, false)) satellite->scan("A1|1", 1);
      return model();
    });
  }
  CHECK(rig.lines("out").size() == 3);
}

TEST_CASE("a tool waits out a poller's download") {
  const SimulatedLine rig("formula", "--id 1 --records 280 --twins 0 --pace 9600");
  rig.append("PARGAT.INI", "LOCK_WAIT=0\n[terminal 1]\n");
  const auto poller = rig.start("formula-poll");
  poller->wait_for("idle");
  CHECK(rig.ok("formula-cmd state") == "RUN\n");
  CHECK(rig.lines("TERM01.DAT").size() == 280);
}

TEST_CASE("a radio that is switched off beside a poller stays off") {
  const SimulatedLine rig("formula", "--id 101 --records 0");
  rig.append("PARGAT.INI", "ID=101\n[satellite 101]\n");
  const auto poller = rig.start("formula-poll");
  poller->wait_for("idle");
  rig.ok("formula-cmd polling-off --temporary");
  poller->stop();
  CHECK_HAS(rig.ok("shopwire status"), "its radio is off");
  rig.ok("formula-poll --once");
  CHECK(rig.ok("formula-cmd state") == "STOP\n");
  rig.ok("formula-cmd polling-on");
  rig.ok("formula-cmd polling-off");
  rig.ok("formula-poll --once");
  CHECK(rig.ok("formula-cmd state") == "RUN\n");
}

TEST_CASE("a set-up changes only what it is asked to") {
  const SimulatedLine rig("formula", "--id 101,105 --records 0");
  rig.append("PARGAT.INI", "BAUD=38400\n[satellite 106]\nMODE=immediate POLLING=0\n");
  CHECK(commands_of(rig, "formula-setup --from 105 --counts 0375,0062,0219,1250") == "0* M0 P0375006202191250 3");
  for (const char* command : {"formula-setup --from 105 --id 101", "formula-cmd --id 105 program 101 1-3"})
    CHECK_HAS(rig.fails(7, command), "satellite 101 already answers");
  CHECK_HAS(commands_of(rig, "formula-cmd --id 105 program 105 1-5"), "L\x0C\x33\x69");
  CHECK_HAS(commands_of(rig, "formula-setup --from 105 --id 106"), "M1 P0375006202181562 L\x0C\x33\x6A");
}

TEST_CASE("a satellite that holds records keeps its mode") {
  const SimulatedLine rig("formula", "--id 101 --records 3");
  CHECK_HAS(rig.fails(7, "formula-cmd --id 101 mode immediate"), "holds 3 records");
  CHECK(commands_of(rig, "formula-cmd --id 101 mode immediate --force") == "M1");
}

TEST_CASE("the manuals' examples: events without a file, one reply read as many, and a beep") {
  const SimulatedLine rig("formula", "--id 1,101 --records 3");
  rig.append("PARGAT.INI", "FILE=- DOWNLOAD=record\n[terminal 1]\n[satellite 101]\n");
  const Result result = rig.run("formula-poll --once --erase");
  CHECK(count_of(result.out, R"("event":"data")") == 6);
  CHECK_HAS(result.err, "satellite 101 can only send all of its records");
  CHECK(!rig.exists("TERM01.DAT"));
  CHECK(rig.ok("formula-cmd raw 5 --multiple") == "<RUN>\n");
  CHECK(commands_of(rig, "formula-cmd display --beep") == "7\a");
  rig.fails(4, "formula-cmd display");
  CHECK(commands_of(rig, "formula-cmd --id 101 timings --counts 375 62 219 1250") == "P0375006202191250");
}

}  // namespace
}  // namespace shopwire::test
