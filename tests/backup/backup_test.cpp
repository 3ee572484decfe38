#include "backup/backup.hpp"

#include "maxima/modelled_shop.hpp"

// A backup never takes the place of a better one, and a restore deletes only what the backup looked for.

namespace shopwire::test {
namespace {

struct BackedUpShop : ModelledShop {
  BackedUpShop() {
    load("pl", plu_line(0, 1, "HAM", 100) + plu_line(0, 2, "EGGS", 200) + plu_line(0, 50, "CHEESE", 300));
    load("pli", "S 00 00000001 Pork, salt\n");
    back_up("backup");
  }

  maxima::BackupFiles contents(int last_plu = maxima::last_register) {
    return in_job([&](maxima::Exchange& link) { return maxima::read_scale(link, {}, last_plu, warnings); });
  }

  void back_up(std::string_view folder, int last_plu = maxima::last_register) {
    maxima::save_backup(path(folder), contents(last_plu), warnings);
  }

  void restore_and_prune(std::string_view folder) {
    const maxima::Restoration backup(path(folder), {}, network);
    in_job([&](maxima::Exchange& link) {
      auto surplus = backup.surplus(link, maxima::last_register);
      backup.write(link, true, warnings);
      backup.prune(link, std::move(surplus));
    });
  }

  void wipe() { shop = sim::ScaleShop(options); }
  Strings backups() const { return list_folder(path("")); }
};

TEST_CASE_FIXTURE(BackedUpShop, "a restored scale holds what the backed-up one held") {
  const maxima::BackupFiles before = contents();
  wipe();
  REQUIRE(contents() != before);
  restore_and_prune("backup");
  CHECK(contents() == before);
  CHECK(held("pli", {1, 1}) == "S 00 00000001 Pork, salt\n");
}

TEST_CASE_FIXTURE(BackedUpShop, "a wiped scale does not replace a good backup, however the folder is spelled") {
  wipe();
  std::filesystem::create_symlink("backup", path("link"));
  for (const char* folder : {"backup", "./backup/", "link", "missing/../backup"}) {
    CHECK_FAILS(back_up(folder), Exit::no_result, "the scale has no PLUs");
    CHECK(lines("backup/pl.csv").size() == 4);
  }
}

TEST_CASE_FIXTURE(BackedUpShop, "an earlier backup that only differs is replaced") {
  load("pl", plu_line(0, 1, "HAM", 150));
  back_up("backup");
  CHECK(warnings.text == "");
  CHECK(backups() == Strings{"backup"});
  CHECK_HAS(read("backup/pl.csv"), "HAM,150");
}

TEST_CASE_FIXTURE(BackedUpShop, "an earlier backup that has more is kept under another name") {
  back_up("backup", 20);
  CHECK_HAS(warnings.text, "lacks 1 record in pl.csv");
  REQUIRE(backups().size() == 2);
  CHECK(lines(backups()[1] + "/pl.csv").size() == 4);
}

TEST_CASE_FIXTURE(BackedUpShop, "a folder with other files is not taken for a backup") {
  write("backup/notes.txt", "mine");
  CHECK_FAILS(maxima::check_backup_folder(path("backup")), Exit::usage, "no part of a backup");
}

TEST_CASE_FIXTURE(BackedUpShop, "a backup that has lost records is refused") {
  write("backup/pl.csv", lines("backup/pl.csv").at(0));
  CHECK_FAILS(restore_and_prune("backup"), Exit::usage, "the manifest says 3");
}

TEST_CASE_FIXTURE(BackedUpShop, "a backup of a later release is refused") {
  write("backup/manifest.txt", "shopwire-backup 2\n");
  CHECK_FAILS(restore_and_prune("backup"), Exit::usage, "later release");
}

TEST_CASE_FIXTURE(BackedUpShop, "pruning deletes no PLU that the backup never looked at") {
  back_up("short", 20);
  load("pl", plu_line(0, 20, "EXTRA", 1));
  restore_and_prune("short");
  CHECK(held("pl", {20, 20}) == plu_line(0, 20, "", 0));
  CHECK(held("pl", {50, 50}) == plu_line(0, 50, "CHEESE", 300));
}

TEST_CASE_FIXTURE(BackedUpShop, "pruning takes a PLU's ingredients with it") {
  load("pl", plu_line(0, 7, "PRALINE", 100));
  load("pli", "S 00 00000007 peanuts\n");
  REQUIRE(held("pli", {7, 7}) == "S 00 00000007 peanuts\n");
  restore_and_prune("backup");
  CHECK(held("pli", {7, 7}) == "S 00 00000007\n");
}

}  // namespace
}  // namespace shopwire::test
