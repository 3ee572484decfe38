#include "store/journal_snapshot.hpp"
#include "store/warning_log.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// Jobs that nobody watches: where their trouble goes, and what they refuse.

namespace shopwire::test {
namespace {

constexpr std::string_view list_with_total = "plu;name;price\n1;Ham;2,50\nTotal;;2,50\n";

TEST_CASE("a warning is logged even with --quiet, and the status shows it") {
  const HookedShop shop;
  CHECK(shop.run("wmsync S 0 - --quiet", std::string(list_with_total)).err.empty());
  const Strings logged = shop.lines("shopwire-state/warnings.log");
  REQUIRE(logged.size() == 1);
  CHECK_HAS(join(logged, ""), " wmsync S 0 - --quiet: skipped 1 row");
  CHECK_HAS(shop.ok("shopwire status --max-age 600"), join(logged, ""));
  CHECK(lines_of(shop.ok("shopwire status --format csv")).size() == 2);
  CHECK(!shop.exists("ORDENES.ERR"));
  remove_file(shop.path("shopwire-state/warnings.log"));
  make_folder(shop.path("shopwire-state/warnings.log"));
  shop.ok("wmsync S 0 -", std::string(list_with_total));
}

TEST_CASE("the log of warnings stays small, and old or equal ones are not shown") {
  const Sandbox box;
  box.write("warnings.log", "2001-01-01T00:00:00 wmplw: old\n");
  for (int time = 0; time < 2; ++time) log_warning(box.path(""), "wmplw", "new");
  REQUIRE(recent_warnings(box.path(""), 10).size() == 1);
  for (int number = 0; number < 400; ++number)
    log_warning(box.path(""), "wmplw", strf("{} {}", number, repeat("x", 5000)));
  CHECK(box.read("warnings.log").size() + box.read("warnings.log.1").size() < 520 * 1024);
  CHECK(recent_warnings(box.path(""), 10).back().text.starts_with("wmplw: 399 "));
}

TEST_CASE("with STRICT=1, doubtful input is refused before anything is sent, unless an option asks for it") {
  struct Case {
    std::string command;
    std::string input;
    std::string cure;
  };
  for (const Case& each : std::vector<Case>{
           {"wmsync S 0 -", std::string(list_with_total), "--lenient"},
           {"wmsync S 0 -", "plu;name;price\n40;Ham;2,50\n41;;2,50\n", "--force"},
           {"wmsync S 0 -", "plu;name;price\n1;Ham that has been cured for three years;2,50\n", "--truncate-names"},
           {"wmplw S 0 1 1 -", plu_line(0, 1, "Ham", 250) + plu_line(0, 2, "Loin", 250), "--lenient"}}) {
    CAPTURE(each.input);
    const HookedShop shop;
    shop.append("PARGAT.INI", "STRICT=1\n");
    const std::string before = shop.ok("wmplr S 0 0 50 -");
    CHECK_HAS(shop.fails(4, each.command, each.input), each.cure);
    CHECK(shop.ok("wmplr S 0 0 50 -") == before);
    shop.ok(each.command + ' ' + each.cure, each.input);
    CHECK(shop.ok("wmplr S 0 0 50 -") != before);
  }
}

TEST_CASE("STRICT=1 holds for the serial families' files, and not for a warning about a device") {
  const SimulatedLine rig("dct", "--badges 1 --drift 7200");
  rig.write("PARGAT.INI", "STRICT=1\n" + rig.read("PARGAT.INI"));
  CHECK_HAS(rig.fails(4, "dct-load - --replace 2", "4521\n104522\n104523\n"), "STRICT=1");
  CHECK_HAS(rig.fails(4, "formula-sendfile - --dry-run", "1|Jamón\n"), "STRICT=1");
  rig.ok("dct-poll out --once");
  CHECK_HAS(rig.read("shopwire-state/warnings.log"), "its clock is");
}

TEST_CASE("the status knows each job, and fails for a section that is no longer closed") {
  HookedShop shop;
  for (const char* job : {"wmsync S 0 -", "wmclose S 0 closes", "wmbackup S 0 backup"})
    shop.ok(job, "plu;name;price\n1;Ham;2,50\n");
  for (const char* kind : {"close", "sync", "backup"}) {
    CHECK_HAS(shop.ok("shopwire status --max-age 600"), strf("last {} 20", kind));
    CHECK_HAS(shop.ok("shopwire status --format json"), strf("\"last_{}\":\"20", kind));
  }
  for (const std::string& name : list_folder(shop.path("shopwire-state"))) {
    if (name.starts_with("activity-"))
      shop.append("shopwire-state/" + name, strf("{} done close=1000\n", maxima::Destination{}.byte()));
  }
  shop.ok("wmclose S 0 closes --finish");
  CHECK_HAS(shop.fails(7, "shopwire status --max-age 600"), "S 0 has not been closed since 19");
  shop.write("blocked", "");
  shop.fails(5, "wmclose S 0 blocked/closes");
  shop.fails(2, "wmsync S 0 missing.csv");
  const std::string complaint = shop.fails(7, "shopwire status --max-age 600");
  CHECK_HAS(complaint, "failed with code 5");
  CHECK_HAS(complaint, "failed with code 2");
  shop.ok("wmclose S 0 closes");
  shop.ok("wmsync S 0 -", "plu;name;price\n1;Ham;2,50\n");
  shop.ok("shopwire status --max-age 600");
}

TEST_CASE("a close with a mistake in its command line is pending until one succeeds") {
  const HookedShop shop;
  shop.ok("wmplr S 0 1 1 -");
  shop.fails(4, "wmclose S 0 closes --copy-too .");
  CHECK_HAS(shop.fails(7, "shopwire status --max-age 600"), "failed with code 4");
  shop.ok("wmclose S 0 closes");
  shop.ok("shopwire status --max-age 600");
}

TEST_CASE("--lenient lets a caption through, and not a mistyped price") {
  const HookedShop shop;
  shop.append("PARGAT.INI", "STRICT=1\n");
  shop.ok("wmsync S 0 - --lenient", std::string(list_with_total));
  CHECK_HAS(shop.fails(4, "wmsync S 0 - --lenient", replace_all(list_with_total, "Ham;2,50", "Ham;25,00")), "--force");
}

TEST_CASE("a section that a failed close has unblocked is not called blocked") {
  HookedShop shop;
  shop.tell("sell 1");
  shop.set_hooks([](const std::string& request) { return !request.starts_with("08 80 00 4C"); });
  CHECK(shop.run("wmclose S 0 closes --timeout 0.2").code != 0);
  CHECK_HAS(shop.tell("status"), "selling");
  CHECK_HAS(shop.ok("shopwire status"), "is unfinished");
  CHECK(count_of(shop.ok("shopwire status"), "vendors are blocked") == 0);
}

TEST_CASE("a sync with nothing to send notices a wiped scale") {
  const HookedShop shop;
  shop.write("prices.csv", "plu;name;price\n1;Ham;2,50\n2;Loin;3,50\n3;Salt;0,00\n");
  shop.ok("wmsync S 0 prices.csv");
  CHECK_HAS(shop.ok("wmsync S 0 prices.csv"), "0 sent");
  // With another state folder, the sync is not told of it.
  shop.write("other.ini", shop.read("PARGAT.INI") + "STATE_DIR=other\n");
  shop.ok("wmdelplu S 0 1 3 --ini other.ini");
  shop.append("PARGAT.INI", "STRICT=1\n");
  CHECK_HAS(shop.ok("wmsync S 0 prices.csv"), "3 sent");
  CHECK_HAS(shop.fails(7, "shopwire status --max-age 600"), "had lost 3 PLUs");
}

TEST_CASE("a script that was written for Windows") {
  const HookedShop shop;
  CHECK_HAS(shop.run("wmbackup S 0 \"backup\r\"").err, "carriage return");
  CHECK(shop.exists("backup"));
  make_folder(shop.path("datos"));
  shop.ok(R"(wmplr S 0 1 1 DATOS\PLR.ASC)");
  CHECK(shop.exists("datos/PLR.ASC"));
  CHECK_HAS(shop.run(R"(wmplr S 0 1 1 OTROS\PLR.ASC)").err, "no such folder");
  CHECK_HAS(shop.run(R"(wmplr S 0 1 1 C:\VENTAS)").err, "no such folder");
  CHECK_HAS(shop.run("wmplr S 0 1 1 datos/plr.asc").err, "PLR.ASC is another file than plr.asc");
  CHECK(shop.ok("shopwire help WMPLW") == shop.ok("wmplw --help"));
}

TEST_CASE("/dev/null in place of PARGAT.INI draws no warning") {
  CHECK(Sandbox().run("shopwire list --ini /dev/null").err.empty());
}

TEST_CASE("root does not write where a journal that anyone may change tells it to" * doctest::skip(!is_root())) {
  const SimulatedLine rig("formula", "--id 1 --records 1");
  make_folder(rig.path("private"));
  rig.write("private/secrets.csv", "");
  rig.ok("formula-download out --append --erase");
  const std::string journal = "shopwire-state/journal-formula-line-" + fingerprint("line").substr(8);
  JournalSnapshot forged;
  forged.waiting["formula 1"] = {"forged\n", {}, rig.path("private/secrets.csv"), {"", "\n"}};
  for (const int mode : {0777, 0755}) {
    rig.write(journal, std::string(journal_version_line) + forged.line(rig.path(journal)));
    rig.set_mode(journal, 0644);
    rig.set_mode("shopwire-state", mode);
    const Result result = rig.run("formula-download out --append --erase");
    CHECK(count_of(result.err, "every user may write") == (mode == 0777 ? 1 : 0));
    CHECK(rig.read("private/secrets.csv") == (mode == 0777 ? "" : "forged\n"));
  }
}

}  // namespace
}  // namespace shopwire::test
