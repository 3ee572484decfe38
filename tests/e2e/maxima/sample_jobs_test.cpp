#include "support/closes.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("the sample jobs load a shop and close its day") {
  SimulatedShop shop("--ledger ledger --plus 100");
  shop.environment = {"PATH=/usr/bin:/bin:" + show(built_path(""))};
  const auto script = [&](std::string_view name) { return strf("\"{}\" .", show(source_path("scripts") / name)); };
  shop.fails(2, script("morning-load.sh"));
  shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
  shop.ok(script("morning-load.sh"));
  shop.tell("sell 5");
  shop.ok(script("nightly-close.sh"));
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 1 grand total\n");
  const std::string totals = shop.read("ACVNR.ASC") + shop.read("ACPLR.ASC");
  CHECK(field_sum(shop.lines("ACVNR.ASC"), 8) == ledger_total(shop.lines("ledger")));
  CHECK(shop.run(script("nightly-close.sh")).err == "");
  CHECK((shop.read("ACVNR.ASC") + shop.read("ACPLR.ASC") == totals));

  shop.tell("sell 1");
  remove_file(shop.path("ACVNR.ASC"));
  make_folder(shop.path("ACVNR.ASC"));
  shop.fails(5, script("nightly-close.sh"));
  CHECK(shop.tell("status") == "S 0: selling, has tickets, 1 grand total\n");

  // In the morning, a close that cannot be finished holds back neither the selling nor the prices.
  shop.ok("wmbloq S 0");
  shop.write("prices.csv", "plu;name;price\n1;A;2,60\n");
  shop.fails(5, script("morning-load.sh"));
  CHECK_HAS(shop.ok("wmprplr S 0 1 1 -"), "000260");
  CHECK(shop.tell("status") == "S 0: selling, has tickets, 1 grand total\n");
  std::filesystem::remove(shop.path("ACVNR.ASC"));
  shop.ok(script("morning-load.sh"));
  CHECK(difference_from_ledger(shop, shop.lines("ledger")) == "");
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
}

TEST_CASE("the morning's job sends the prices although the clock cannot be set") {
  SimulatedShop shop("--plus 100");
  shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
  shop.write("broken/wmrelw", "#!/bin/sh\nexit 6\n");
  shop.set_mode("broken/wmrelw", 0755);
  shop.environment = {strf("PATH={}:/usr/bin:/bin:{}", show(shop.path("broken")), show(built_path("")))};
  shop.fails(6, strf("\"{}\" .", show(source_path("scripts/morning-load.sh"))));
  CHECK_HAS(shop.ok("wmprplr S 0 1 1 -"), "000250");
}

TEST_CASE("a sample job finds its package's tools when it is called through a link") {
  SimulatedShop shop("--plus 100");
  shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
  shop.environment = {"PATH=/usr/bin:/bin"};
  make_folder(shop.path("package/share/shopwire/scripts"));
  std::filesystem::create_directory_symlink(built_path(""), shop.path("package/bin"));
  for (const char* job : {"morning-load.sh", "nightly-close.sh"}) {
    const Path installed = shop.path("package/share/shopwire/scripts") / job;
    std::filesystem::copy_file(source_path("scripts") / job, installed);
    std::filesystem::create_symlink(installed, shop.path(job));
    shop.ok(strf("\"{}\" .", show(shop.path(job))));
  }
}

}  // namespace
}  // namespace shopwire::test
