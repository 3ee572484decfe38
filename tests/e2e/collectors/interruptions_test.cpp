#include "dct/frame.hpp"
#include "sim/dct/multidrop.hpp"
#include "sim/formula/sysnet.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// Devices that fall silent or contradict themselves in the middle of a collection.

namespace shopwire::test {
namespace {

constexpr std::string_view collect_tickets_quickly = "wmtotik S 0 0 20000 out 1 --timeout 0.3";

struct ShopWithSales : HookedShop {
  ShopWithSales() {
    tell("sell 3");
    append("PARGAT.INI", "REINTENTS=2\n");
  }

  void check_that_the_next_run_finishes() {
    set_hooks({});
    ok("wmtotik S 0 0 20000 out 1");
    CHECK(as_ledger(lines("out")) == ledger);
    CHECK(tell("status") == "S 0: selling, no tickets, 0 grand totals");
  }
};

TEST_CASE("a scale that does not hear the unblocking is reported, and the next run unblocks it") {
  ShopWithSales shop;
  shop.set_hooks([](const std::string& request) { return !request.starts_with("08 80 00 4A"); });
  CHECK_HAS(shop.fails(3, collect_tickets_quickly), "saved and erased, but the section may still be blocked");
  CHECK_HAS(shop.tell("status"), "blocked");
  shop.check_that_the_next_run_finishes();
}

TEST_CASE("a scale that falls silent once it is blocked is reported, and the next run unblocks it") {
  ShopWithSales shop;
  shop.set_hooks([blocked = false](const std::string& request) mutable {
    return !std::exchange(blocked, blocked || request.starts_with("08 80 00 48"));
  });
  CHECK_HAS(shop.fails(3, collect_tickets_quickly), "the section may still be blocked");
  shop.check_that_the_next_run_finishes();
}

TEST_CASE("a scale that refuses one ticket line but gives the next is not erased") {
  ShopWithSales shop;
  shop.set_hooks({}, [](const std::string& request, Strings& replies) {
    if (request.starts_with("08 80 00 4B 3D 02 00")) replies = {"08 00 01 15" + request.substr(11)};
  });
  CHECK_HAS(shop.fails(8, "wmtotik S 0 0 20000 out 1"), "refuses ticket line 2 but gives the next");
  CHECK_HAS(shop.tell("status"), "selling, has tickets");
  shop.check_that_the_next_run_finishes();
}

TEST_CASE("a terminal that was emptied behind our back and has other records is saved, with a warning") {
  const SimulatedLine rig("formula", "--id 1 --records 3");
  rig.append("PARGAT.INI", "[terminal 1]\nFILE=out\n");
  rig.ok("formula-poll --once");
  rig.ok("formula-cmd raw 1* --multiple");
  rig.ok("formula-cmd record NEW");
  CHECK_HAS(rig.fails(0, "formula-poll --once"), "no longer begins with the records that were saved");
  CHECK(rig.lines("out").size() == 4);
}

TEST_CASE("a satellite that ignores polling off is reported, and the other group is still collected") {
  HookedLine rig("formula", std::make_unique<sim::Sysnet>(sim::SysnetOptions{{}, {101, 102}, {}, {"A"}}),
                 [](const std::string& request, const auto& model) {
                   return request.starts_with("\x02\x65\0334") ? Strings{} : model();
                 });
  rig.append("PARGAT.INI", "TIMEOUT=0.2 RETRIES=1 SAT_OFF_RETRY=2\n[satellite 101]\n[satellite 102]\nGROUP=2\n");
  CHECK_HAS(rig.fails(3, "formula-poll --once"), "satellite 101 did not answer");
  CHECK(rig.lines("SAT102.DAT") == Strings{"A"});
}

struct TerminalWithBadges : HookedLine {
  explicit TerminalWithBadges(Hook hook)
      : HookedLine(
            "dct",
            std::make_unique<sim::Multidrop>(sim::MultidropOptions{.terminal = {}, .actions = {{'a'}, {'a'}, {'a'}}}),
            std::move(hook)) {}
};

Strings lose_acknowledgements(const std::string& request, const std::function<Strings()>& model) {
  return request == std::string{dct::ack} ? Strings{} : model();
}

Strings refuse_polls(const std::string& request, const std::function<Strings()>& model) {
  return request == dct::encode_poll('a') ? Strings{{dct::nak}} : model();
}

TEST_CASE("a 7526's block that was saved and not released is not repeated when the port gets another name") {
  TerminalWithBadges rig(lose_acknowledgements);
  rig.fails(8, "dct-poll out --once");
  rig.set_hook({});
  std::filesystem::create_symlink("line", rig.path("by-id"));
  rig.ok("dct-poll out --once --port by-id");
  CHECK(rig.lines("out").size() == 3);
}

TEST_CASE("a 7526 that says that transactions wait, but gives none, fails the poll and is not wiped") {
  TerminalWithBadges rig(refuse_polls);
  CHECK_HAS(rig.fails(7, "dct-poll out --once"), "says that transactions wait");
  CHECK_HAS(rig.fails(7, "dct-cmd reset cool"), "nothing was wiped");
  rig.set_hook({});
  rig.ok("dct-poll out --once");
  CHECK(rig.lines("out").size() == 3);
}

}  // namespace
}  // namespace shopwire::test
