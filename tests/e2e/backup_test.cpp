#include "support/scales.hpp"

// A backup never takes the place of a better one, and a restore deletes only what the backup looked for.

namespace shopwire::test {
namespace {

struct BackedUpShop : SimulatedShop {
  BackedUpShop() : SimulatedShop("--plus 60") {
    ok("wmplw -", plu_line(0, 1, "HAM", 100) + plu_line(0, 2, "EGGS", 200) + plu_line(0, 50, "CHEESE", 300));
    ok("wmbackup S 0 backup");
  }

  Strings backups() const {
    Strings names = list_folder(path(""));
    std::erase_if(names, [](const std::string& name) { return !name.starts_with("backup"); });
    return names;
  }
};

TEST_CASE("a wiped scale does not replace a good backup, however the folder is spelled") {
  const BackedUpShop shop;
  shop.ok("wmdelplu S 0 0 59");
  std::filesystem::create_symlink("backup", shop.path("link"));
  for (const char* folder : {"backup", "./backup/", "link", "missing/../backup"}) {
    CHECK_HAS(shop.fails(7, strf("wmbackup S 0 {}", folder)), "the scale has no PLUs");
    shop.fails(3, strf("wmbackup S 9 {} --timeout 0.02", folder));
    CHECK(shop.lines("backup/pl.csv").size() == 4);
  }
}

TEST_CASE("an earlier backup that has more is kept under another name, and one that only differs is replaced") {
  const BackedUpShop shop;
  shop.ok("wmplw -", plu_line(0, 1, "HAM", 150));
  CHECK(shop.fails(0, "wmbackup S 0 backup") == "");
  CHECK(shop.backups() == Strings{"backup"});
  CHECK_HAS(shop.fails(0, "wmbackup S 0 backup --last-plu 20"), "lacks 1 record in pl.csv");
  REQUIRE(shop.backups().size() == 2);
  CHECK(shop.lines(shop.backups()[1] + "/pl.csv").size() == 4);
}

TEST_CASE("--prune deletes no PLU that the backup never looked at") {
  const BackedUpShop shop;
  shop.ok("wmbackup S 0 short --last-plu 20");
  shop.ok("wmplw -", plu_line(0, 20, "EXTRA", 1));
  shop.ok("wmrestore S 0 short --prune");
  const std::string plus = shop.ok("wmplr S 0 0 59 -");
  CHECK((count_of(plus, "CHEESE") == 1 && count_of(plus, "EXTRA") == 0));
}

TEST_CASE("--prune with a backup that does not say how far it looked stops at its highest PLU, unless it is told") {
  const BackedUpShop shop;
  const std::string restore = strf("wmrestore S 0 \"{}\" --prune", show(source_path("tests/data/version-1/backup")));
  CHECK_HAS(shop.fails(0, restore), "--last-plu N");
  CHECK(count_of(shop.ok("wmplr S 0 0 59 -"), "CHEESE") == 1);
  shop.ok(restore + " --last-plu 59");
  CHECK(count_of(shop.ok("wmplr S 0 0 59 -"), "CHEESE") == 0);
}

TEST_CASE("--prune takes a PLU's ingredients with it") {
  const BackedUpShop shop;
  shop.ok("wmsync S 0 -", "plu;name;price;ingredients\n7;PRALINE;1,00;peanuts\n");
  CHECK_HAS(shop.ok("wmplir S 0 7 7 -"), "peanuts");
  shop.ok("wmrestore S 0 backup --prune");
  CHECK(count_of(shop.ok("wmplir S 0 7 7 -"), "peanuts") == 0);
}

}  // namespace
}  // namespace shopwire::test
