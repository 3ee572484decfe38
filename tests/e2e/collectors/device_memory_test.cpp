#include <csignal>

#include "sim/dct/multidrop.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// What was saved from a device, and that we blocked it, is remembered for that device.

namespace shopwire::test {
namespace {

constexpr const char* unblock_frame = "08 80 00 4A";

/// A shop whose collection into "T-monday" has been killed at that request.
struct KilledCollection : HookedShop {
  explicit KilledCollection(std::string_view at) {
    tell("sell 4");
    append("PARGAT.INI", "REINTENTS=1\n");
    std::atomic<bool> there = false;
    set_hooks([&](const std::string& request) { return !(there = there || request.starts_with(at)); });
    const auto job = start("wmtotik S 0 0 20000 T-monday 1");
    wait_until([&] { return there.load(); });
    job->signal(SIGKILL);
    job->wait();
    set_hooks({});
  }

  /// Columns 1 and 2 name the destination, which may differ.
  Strings saved() const { return as_ledger(lines_of(replace_all(join(lines_of_all("T-"), "\n"), "T 01", "S 00"))); }
};

TEST_CASE("after a kill, a collection under another name or address repeats nothing and unblocks") {
  for (const std::string_view at : {erase_frame, unblock_frame}) {
    for (const std::string change : {"output", "address", "terminal", "state folder"}) {
      INFO(change, " after a kill at ", std::string(at));
      KilledCollection shop(at);
      const MockScale moved(
          [&](const std::string& request) {
            const auto lock = shop.scale.pause();
            return Strings{to_hex(shop.shop.answer(hex(request)).value())};
          },
          3);
      if (change == "address") shop.write("PARGAT.INI", scale_ini(moved.endpoint()));
      if (change == "state folder") shop.append("PARGAT.INI", "STATE_DIR=other\n");
      shop.ok(strf("wmtotik {} 0 20000 T-{} 1 --timeout 0.7", change == "terminal" ? "T 1" : "S 0",
                   change == "state folder" ? "monday" : "tuesday"));
      CHECK(shop.saved() == shop.ledger);
      CHECK(shop.tell("status") == "S 0: selling, no tickets, 0 grand totals");
    }
  }
}

TEST_CASE("another shop's section of the same number takes nothing from what is remembered") {
  KilledCollection shop(erase_frame);
  const SimulatedShop other("--sell 3 --seed 9 --ledger ledger");
  shop.write("other.ini", replace_all(other.read("PARGAT.INI"), own_address(1), own_address(4)));
  shop.ok("wmtotik S 0 0 20000 other 1 --ini other.ini");
  CHECK(as_ledger(shop.lines("other")) == other.lines("ledger"));
  shop.ok("wmtotik S 0 0 20000 T-tuesday 1 --timeout 0.7");
  CHECK(shop.saved() == shop.ledger);
}

TEST_CASE("formula-poll goes on where it was when its file or its port gets another name") {
  const SimulatedLine rig("formula", "--id 1 --records 2");
  rig.append("PARGAT.INI", "[terminal 1]\nFILE=T-monday\n");
  rig.ok("formula-poll --once");
  rig.append("PARGAT.INI", "FILE=T-tuesday\n");
  rig.ok("formula-cmd record A|1");
  rig.ok("formula-poll --once");
  std::filesystem::create_symlink("line", rig.path("by-id"));
  rig.ok("formula-poll --once --erase --port by-id");
  CHECK(rig.lines_of_all("T-").size() == 3);
}

TEST_CASE("a terminal of the same number and contents on another line is saved too") {
  const SimulatedLine rig("formula", "--id 1 --records 5");
  const auto second = rig.start("formula-sim --pty second --id 1 --records 5");
  second->wait_for("ready");
  rig.append("PARGAT.INI", "[terminal 1]\nFILE=out\n");
  rig.ok("formula-poll --once");
  CHECK_HAS(rig.fails(0, "formula-poll --once --erase --port second"), "may be repeats");
  CHECK(rig.lines("out").size() == 10);
}

TEST_CASE("what is scanned after formula-cmd has wiped a terminal is new, even if it equals what was saved") {
  const SimulatedLine rig("formula", "--id 1 --records 0");
  rig.append("PARGAT.INI", "[terminal 1]\nFILE=out\n");
  for (int day = 0; day < 2; ++day) {
    for (const char* record : {"A|1", "B|1", "C|1"}) rig.ok(strf("formula-cmd record {}", record));
    rig.ok("formula-poll --once");
    rig.ok("formula-cmd delete all");
  }
  CHECK(rig.lines("out").size() == 6);
}

TEST_CASE("a 7526's block that was saved and not released is not repeated in tomorrow's file") {
  sim::MultidropOptions options;
  options.actions.assign(3, {'a'});
  HookedLine rig("dct", std::make_unique<sim::Multidrop>(options),
                 [](const std::string& request, const auto& model) { return request == "\x06" ? Strings{} : model(); });
  rig.fails(8, "dct-poll T-monday --once");
  rig.set_hook({});
  rig.ok("dct-poll T-tuesday --once");
  CHECK(rig.lines_of_all("T-").size() == 3);
}

}  // namespace
}  // namespace shopwire::test
