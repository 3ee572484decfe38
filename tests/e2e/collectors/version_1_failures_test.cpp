#include "support/scales.hpp"
#include "support/wire.hpp"

// What release 1.0.0 left behind when a job failed. Its journals are written here as that release wrote them.

namespace shopwire::test {
namespace {

/// An entry of version 1. The values must need no escaping but for their line ends.
std::string old_entry(std::size_t offset, const std::string& records, const Strings& state) {
  const std::string body =
      strf("{}\t\t{}\t{}", offset, replace_all(replace_all(records, "\r", "%0D"), "\n", "%0A"), join(state, "\t"));
  return strf("{}\t{}\n", fingerprint(body), body);
}

struct OldTicketJob : SimulatedShop {
  OldTicketJob() : SimulatedShop("--sell 3 --ledger ledger") {
    ok("wmtotik S 0 0 20000 all 0");
    Strings marks;
    for (const std::string& line : lines("all")) marks.push_back(fingerprint("S 00 000000" + line.substr(11) + "\r\n"));
    state = {key("begun=1"), key("saved=" + join(marks, " "))};
  }

  std::string key(const std::string& rest) const { return strf("tickets {} S 0 {}", endpoint.str(), rest); }
  Strings state;
};

TEST_CASE("tickets that release 1.0.0 called saved, after it had failed to write them, are saved") {
  const OldTicketJob shop;
  shop.write("out", "");
  shop.write(".out.journal", "shopwire-journal 1\n" + old_entry(0, "", shop.state));
  CHECK_HAS(shop.fails(0, "wmtotik S 0 0 20000 out 1"), "may be repeats");
  CHECK(as_ledger(shop.lines("out")) == shop.lines("ledger"));
}

TEST_CASE("tickets that release 1.0.0 did save are not repeated, and the section that it blocked is unblocked") {
  OldTicketJob shop;
  std::string journal = "shopwire-journal 1\n";
  SUBCASE("and the back office has taken them") {
    shop.write("imported", shop.read("all"));
    journal += old_entry(0, shop.read("all"), shop.state) + "\nfinished\n";
  }
  SUBCASE("in a run before its last") { shop.write("out", shop.read("all")); }
  shop.state.push_back(shop.key("blocked=1"));
  shop.write(".out.journal", journal + old_entry(0, "", shop.state));
  shop.ok("wmbloq S 0");
  std::filesystem::remove_all(shop.path("shopwire-state"));
  CHECK(shop.fails(0, "wmtotik S 0 0 20000 out 1") == "");
  CHECK(shop.lines("imported").size() + shop.lines("out").size() == shop.lines("ledger").size());
  CHECK_HAS(shop.tell("status"), "selling, no tickets");
}

TEST_CASE("Formula records that release 1.0.0 called saved are believed only if they are in the output") {
  for (const bool written : {true, false}) {
    SimulatedLine rig;
    rig.write("records", "A|\nB|\nC|\n");
    rig.plug_in("formula", "--id 1 --load records");
    rig.write("out", written ? "A\r\nB\r\nC\r\n" : "");
    rig.write(".out.journal",
              "shopwire-journal 1\n" + old_entry(0, "", {"formula 1 file STOCK=3 1 " + fingerprint("A|\nB|\nC|\n")}));
    rig.ok("formula-download out --append --erase");
    CHECK(rig.lines("out") == Strings{"A", "B", "C"});
  }
}

TEST_CASE("a plain read keeps a file without marks, unless it has all of that file's lines") {
  const SimulatedLine rig("formula", "--id 1 --records 2");
  rig.write("F", "collected by release 1.0.0, or edited since\r\n");
  CHECK_HAS(rig.fails(0, "formula-download F"), "may be the only copy");
  CHECK(rig.lines_of_all("F.").size() == 1);
  rig.write("G", rig.lines("F")[0] + "\r\n");
  rig.ok("formula-download G");
  CHECK(rig.lines_of_all("G").size() == 2);
}

TEST_CASE("a collection warns if a file without marks already has its records") {
  const SimulatedShop shop("--sell 2");
  shop.write("out", shop.ok("wmtotik S 0 0 20000 - 0"));
  CHECK_HAS(shop.fails(0, "wmtotik S 0 0 20000 out 1"), "may be repeats");
  const SimulatedLine rig("formula", "--id 1");
  rig.write("out", rig.ok("formula-download -"));
  CHECK_HAS(rig.fails(0, "formula-download out --append --erase"), "may be repeats");
}

}  // namespace
}  // namespace shopwire::test
