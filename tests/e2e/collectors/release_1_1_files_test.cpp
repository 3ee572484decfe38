#include "dct/frame.hpp"
#include "support/closes.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// Today's tools carry on from the files in tests/data/release-1.1. The scales' deviations take up its unfinished close.

namespace shopwire::test {
namespace {

void unpack_left_by_1_1(std::string_view family, const Sandbox& box) {
  using std::filesystem::copy_options;
  std::filesystem::copy(source_path("tests/data/release-1.1") / family, box.path(""),
                        copy_options::recursive | copy_options::overwrite_existing);
}

TEST_CASE("a shop goes on from the close, the copies and the sync of release 1.1.0") {
  SimulatedShop shop("--plus 3 --seed 7 --ledger new-sales");
  unpack_left_by_1_1("scales", shop);
  shop.tell("sell 2");
  CHECK(shop.run("wmclose S 0 closes --copy-to .").code == 0);
  const Strings sold = lines_of(shop.read("ledger") + shop.read("new-sales"));
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == sold);
  CHECK(closes_in(shop).size() == 2);
  CHECK(shop.ok("wmreport closes --by day --format csv") == shop.ok("wmreport TOTIK.ASC --by day --format csv"));
  // The scale has another address now, and what was remembered of it still counts.
  shop.write("other.ini", shop.read("PARGAT.INI") + "STATE_DIR=other\n");
  shop.ok("wmsync S 0 prices.csv --ini other.ini");
  CHECK_HAS(shop.ok("wmsync S 0 - --prune", "plu;name;price\n1;Chorizo;8,95\n"), "1 deleted");
}

TEST_CASE("formula-poll saves only what release 1.1.0 has not, and the status knows its last answer") {
  SimulatedLine rig;
  unpack_left_by_1_1("formula", rig);
  CHECK(count_of(rig.ok("shopwire status"), "never") == 0);
  rig.append("device", "D|4\n");
  rig.plug_in("formula", "--id 1 --load device");
  rig.ok("formula-poll --once");
  CHECK(rig.lines("out") == Strings{"A|1", "B|2", "C|3", "D|4"});
}

TEST_CASE("dct-poll knows the block that release 1.1.0 saved before it was killed") {
  Wire wire;
  unpack_left_by_1_1("dct", wire);
  const auto poller = wire.start("dct-poll out.csv --timeout 20");
  wire.expect("02 61 61 03");
  wire.say(dct::encode_reply("30111120000\03630222120001\03630333120002\03630444120003\036"));
  wire.expect("06");
  Strings badges;
  for (const std::string& line : wire.lines("out.csv")) badges.push_back(split(line, ',').at(2));
  CHECK(badges == Strings{"data", "111", "222", "333", "444"});
}

TEST_CASE("indicator-log adds to the log of release 1.1.0") {
  const SimulatedLine rig("indicator", "--weight 2.500");
  unpack_left_by_1_1("indicator", rig);
  const std::string before = rig.read("out.csv");
  rig.ok("indicator-log out.csv --count 1");
  CHECK(rig.read("out.csv").starts_with(before));
  CHECK(rig.lines("out.csv").size() == 4);
}

}  // namespace
}  // namespace shopwire::test
