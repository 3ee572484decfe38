#include "support/scales.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("the sample jobs load a shop and close its day") {
  SimulatedShop shop("--ledger ledger");
  shop.environment = {"PATH=/usr/bin:/bin:" + show(built_path(""))};
  const auto script = [&](std::string_view name) { return strf("\"{}\" .", show(source_path("scripts") / name)); };
  shop.fails(2, script("morning-load.sh"));
  shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
  shop.ok(script("morning-load.sh"));
  shop.tell("sell 5");
  shop.ok(script("nightly-close.sh"));
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 1 grand total\n");

  shop.tell("sell 1");
  remove_file(shop.path("ACVNR.ASC"));
  make_folder(shop.path("ACVNR.ASC"));
  shop.fails(5, script("nightly-close.sh"));
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 1 grand total\n");
}

}  // namespace
}  // namespace shopwire::test
