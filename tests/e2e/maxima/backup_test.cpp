#include "support/scales.hpp"

namespace shopwire::test {
namespace {

std::map<std::string, std::string> folder_contents(const Path& folder) {
  std::map<std::string, std::string> files;
  for (const std::string& name : list_folder(folder)) files[name] = read_file(folder / name);
  return files;
}

struct BackedUpShop : SimulatedShop {
  BackedUpShop() : SimulatedShop("--plus 60") {
    ok("wmplw -", plu_line(0, 1, "HAM", 100) + plu_line(0, 2, "EGGS", 200) + plu_line(0, 50, "CHEESE", 300));
    ok("wmbackup S 0 backup");
  }
};

TEST_CASE("--prune with a backup that does not say how far it looked stops at its highest PLU, unless it is told") {
  const BackedUpShop shop;
  const std::string restore = strf("wmrestore S 0 \"{}\" --prune", show(source_path("tests/data/version-1/backup")));
  CHECK_HAS(shop.fails(0, restore), "--last-plu N");
  CHECK(count_of(shop.ok("wmplr S 0 0 59 -"), "CHEESE") == 1);
  shop.ok(restore + " --last-plu 59");
  CHECK(count_of(shop.ok("wmplr S 0 0 59 -"), "CHEESE") == 0);
}

TEST_CASE("a backup restored to another, empty section backs up identically") {
  const SimulatedShop shop("--sections 0,3 --plus 300");
  for (const char* name : {"ca", "fam", "iva", "vn", "pl", "pli"})
    shop.ok(strf("wm{}w \"{}\"", name, show(source_path("config/demo") / upper(strf("{}w.asc", name)))));
  shop.ok(strf("wmlogow S 0 \"{}\"", show(source_path("tests/data/logos/rgb.png"))));
  shop.write("l.bin", "\x02" + repeat("x", 511) + std::string(512, '\0'));
  shop.ok("wmlabelw S 0 59 l.bin");
  shop.ok("wmtlotw -", "S 00 31 =LOTE 1          01 14 04 03 160199 250401 01 05 02 04 01");
  shop.ok("wmbackup S 3 two");
  shop.ok("wmbackup S 0 one");
  CHECK(folder_contents(shop.path("one")) != folder_contents(shop.path("two")));
  shop.ok("wmplw -", plu_line(3, 299, "EXTRA", 1));
  shop.ok("wmrestore S 3 one --verify --prune");
  shop.ok("wmbackup S 3 two");
  CHECK(folder_contents(shop.path("one")) == folder_contents(shop.path("two")));
  CHECK(shop.lines("two/pl.csv").size() == 15);
  CHECK(shop.read("two/label59.bin") == shop.read("l.bin"));
  shop.ok("wmplw S 3 one/pl.csv");
}

TEST_CASE("a backup that fails leaves the earlier one as it was, and no new folder") {
  const BackedUpShop shop;
  const auto before = folder_contents(shop.path("backup"));
  for (const char* folder : {"backup", "./backup/", "missing/../backup", "new"})
    shop.fails(3, strf("wmbackup S 9 {} --timeout 0.02", folder));
  CHECK(folder_contents(shop.path("backup")) == before);
  CHECK_FALSE(shop.exists("new"));
}

TEST_CASE("wmbackup refuses a folder with other files") {
  CHECK_HAS(BackedUpShop().fails(4, "wmbackup S 0 ."), "no part of a backup");
}

TEST_CASE("--last-plu ends the backup, and the fuller one is kept with a warning") {
  CHECK_HAS(BackedUpShop().fails(0, "wmbackup S 0 backup --last-plu 20"), "lacks 1 record in pl.csv");
}

TEST_CASE("wmrestore --prune heeds MAX_DELETE before it writes anything, unless --force is given") {
  HookedShop shop(with_plus(60));
  shop.ok("wmplw -", plu_line(0, 1, "HAM", 100) + plu_line(0, 2, "EGGS", 200) + plu_line(0, 50, "CHEESE", 300));
  shop.ok("wmbackup S 0 backup");
  shop.ok("wmplw -", plu_line(0, 11, "NEW", 100));
  shop.append("PARGAT.INI", "MAX_DELETE=20\n");
  shop.scale.take_requests();
  CHECK_HAS(shop.fails(4, "wmrestore S 0 backup --prune"), "1 of 4 PLUs would be deleted: plu 11");
  for (const std::string& request : shop.scale.take_requests()) CHECK(request.substr(9, 2) != "4C");
  CHECK(shop.ok("wmplr S 0 11 11 -") == plu_line(0, 11, "NEW", 100));
  shop.ok("wmrestore S 0 backup --prune --force");
  CHECK(shop.ok("wmplr S 0 11 11 -") == plu_line(0, 11, "", 0));
}

}  // namespace
}  // namespace shopwire::test
