#include <csignal>

#include "packages/prefix.hpp"
#include "support/closes.hpp"
#include "support/wire.hpp"

// The Windows .zip that scripts/package.sh left in dist/, under Wine, driven by the batch files beside this one.

namespace shopwire::test {
namespace {

Path job_named(std::string_view name) { return source_path("tests/packages") / name; }

TEST_CASE("scales over UDP, with paths that have spaces and accents") {
  SimulatedShop shop("--ledger ledger --plus 100");
  shop.append("PARGAT.INI", local_address);
  shop.write("prices.csv", "plu;name;price\n1;Año;2,50\n");
  wine().run_job(shop, wine().tools() / "morning-load.bat");
  shop.tell("sell 5");
  wine().run_job(shop, wine().tools() / "nightly-close.bat");
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 1 grand total\n");
  CHECK(difference_from_ledger(shop, shop.lines("ledger")) == "");
  CHECK_HAS(shop.ok("/usr/bin/wine wmreport.exe closes --by plu"), "Año");
  shop.write("dead.ini", shop.read("PARGAT.INI") + "IP_DESTI=" + own_address(9));
  wine().run_job(shop, job_named("scales.bat"));
  make_folder(shop.path("año nuevo"));
  shop.ok("/usr/bin/wine wmplr.exe S 0 1 1 \"año nuevo\\precios €.asc\"");
  CHECK(decode_file(shop.read("año nuevo/precios €.asc")) == plu_line(0, 1, "Año", 250));
  CHECK(list_folder(shop.path("año nuevo")).size() == 1);
}

TEST_CASE("the sample jobs pass on the exit code of a crash, which is negative") {
  for (const auto& [job, crashing] : {std::pair("nightly-close.bat", "wmclose.exe"),
                                      {"morning-load.bat", "wmclose.exe"},
                                      {"morning-load.bat", "wmrelw.exe"}}) {
    SimulatedShop shop("--plus 100");
    shop.append("PARGAT.INI", local_address);
    shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
    // A job looks for the tools beside itself first.
    for (const char* tool : {"shopwire.exe", "wmclose.exe", "wmrelw.exe", "wmsync.exe"})
      shop.write(tool, read_file(wine().tools() / tool));
    shop.write(crashing, read_file(source_path("build-win64/tests/crashing_tool.exe")));
    // Linux shows only the code's last byte.
    wine().run_job(shop, wine().tools() / job, 0xFD);
    if (std::string_view(job) == "morning-load.bat") CHECK_HAS(shop.ok("wmprplr S 0 1 1 -"), "000250");
  }
}

TEST_CASE("the sample jobs pass over the maker's tools in their folder, and try a failed close again") {
  HookedShop shop;
  shop.append("PARGAT.INI", strf("{}TIMEOUT=0.2 REINTENTS=0\n", local_address));
  shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
  shop.write("WMRELW.EXE", read_file(source_path("build-win64/tests/crashing_tool.exe")));
  shop.tell("sell 2");
  shop.set_hooks([&](const std::string&) { return shop.exists("ORDENES.ERR"); });
  wine().run_job(shop, wine().tools() / "nightly-close.bat");
  CHECK_HAS(shop.read("ORDENES.ERR"), "code 3");
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
  wine().run_job(shop, wine().tools() / "morning-load.bat");
}

TEST_CASE("an administrator's job warns of a state folder that every user may write") {
  HookedShop shop;
  shop.environment = wine().environment();
  make_folder(shop.path("shopwire-state"));
  for (const int mode : {0755, 0777}) {
    shop.set_mode("shopwire-state", mode);
    CHECK(count_of(shop.run("/usr/bin/wine shopwire.exe status").err, "administrator") == (mode == 0777 ? 1 : 0));
  }
}

TEST_CASE("a second job waits for the first, and Ctrl-C unblocks the section") {
  HookedShop shop;
  shop.environment = wine().environment();
  shop.append("PARGAT.INI", local_address);
  shop.write("hasty.ini", shop.read("PARGAT.INI") + "LOCK_WAIT=0.1\n");
  shop.tell("sell 2");
  std::atomic<bool> blocked = false;
  shop.set_hooks(
      [&](const std::string& request) { return !blocked || request.starts_with("08 80 00 4A"); },
      [&](const std::string& request, Strings&) { blocked = blocked || request.starts_with("08 80 00 48"); });
  // Without the full path, Wine starts it through another program, which would get the signal.
  const auto job =
      shop.start(strf("/usr/bin/wine \"{}\" S 0 0 20000 T.ASC 1 --timeout 20", show(wine().tools() / "wmtotik.exe")));
  wait_until([&] { return blocked.load(); });
  CHECK_HAS(shop.fails(1, "/usr/bin/wine wmtotik.exe S 0 0 20000 T.ASC 1 --ini hasty.ini"), "in use by another job");
  CHECK_HAS(shop.fails(1, "/usr/bin/wine wmcar.exe --ini hasty.ini"), "cannot open the UDP port");
  job->signal(SIGINT);
  CHECK(job->wait().code == 130);
  CHECK(shop.tell("status") == "S 0: selling, has tickets, 0 grand totals");
  shop.set_hooks({});
  shop.ok("/usr/bin/wine wmtotik.exe S 0 0 20000 T.ASC 1");
  CHECK(as_ledger(shop.lines("T.ASC")) == shop.ledger);
}

TEST_CASE("a Formula terminal on COM12, with mark parity") {
  SimulatedLine rig("formula", "--id 1 --records 7");
  wine().map_port("COM12", rig.path("line"));
  wine().run_job(rig, job_named("formula.bat"));
  CHECK(rig.lines("stock take.txt").size() == 7);
}

TEST_CASE("the indicator on COM10, which a logger lends, but not to a second one") {
  SimulatedLine rig("indicator");
  wine().map_port("COM10", rig.path("line"));
  wine().run_job(rig, job_named("indicator.bat"));
  rig.write("PARGAT.INI", "LOCK_WAIT=0.1");
  const auto logger = rig.start("/usr/bin/wine indicator-log.exe - --port COM10");
  logger->wait_for("logging from");
  CHECK_HAS(rig.ok("/usr/bin/wine indicator-read.exe --port COM10 --field weight"), ".");
  CHECK_HAS(rig.fails(1, "/usr/bin/wine indicator-log.exe - --port COM10 --count 1"), "LOCK_WAIT");
}

TEST_CASE("IBM terminals over tcp://, against the Windows simulator, with a program that answers") {
  Sandbox box;
  box.environment = wine().environment();
  const auto simulator =
      box.start("/usr/bin/wine dct-sim.exe --listen 127.0.0.1:0 --badges 3 --queue interactive --ledger ledger");
  box.write("PARGAT.INI", strf("[dct]\nPORT=tcp://{}\nANSWER_TIMEOUT=20\n",
                               words(lines_of(simulator->wait_for("ready\n")).front()).back()));
  wine().run_job(box, job_named("dct.bat"));
  CHECK(box.lines("clockings.csv").size() == 4);
  CHECK_HAS(box.read("ledger"), "answer a B0#wmplr (shopwire)");
}

TEST_CASE("a poller lends its COM port, also to a job that is killed, and finds its answer program on a share") {
  SimulatedLine rig("dct", "--queue interactive-buffered --badges 1 --ledger ledger");
  rig.environment = wine().environment();
  wine().map_port("COM11", rig.path("line"));
  wine().map_share(wine().tools());
  rig.write(
      "PARGAT.INI",
      "[dct]\nPORT=COM11 FILE=out.csv ANSWER_TIMEOUT=20\nANSWER_PROGRAM=\"\\\\server\\share\\wmplr.exe --version\"\n");
  const auto start = [&](const std::string& tool, std::string_view arguments) {
    return rig.start(strf("/usr/bin/wine \"{}\" {}", show(wine().tools() / tool), arguments));
  };
  const auto poller = start("dct-poll.exe", "");
  wait_until([&] { return count_of(rig.read("ledger"), "answer a B0#wmplr") == 1; });
  rig.write("script", repeat("status\n", 100'000));
  const auto killed = start("dct-cmd.exe", "script script");
  killed->wait_for("in_service");
  killed->signal(SIGKILL);
  CHECK(start("dct-cmd.exe", "function 1D --port com11:")->wait().code == 0);
  wait_until([&] { return rig.lines("out.csv").size() == 3; });
  poller->signal(SIGINT);
  CHECK(poller->wait().code == 0);
}

TEST_CASE("the 32-bit tools load a shop and close its day") {
  if (!wine_runs(Bits::thirty_two)) return;
  SimulatedShop shop("--ledger ledger --plus 100 --sell 5");
  shop.append("PARGAT.INI", local_address);
  shop.write("prices.csv", "plu;name;price\n1;Año;2,50\n");
  const Wine& windows = wine(Bits::thirty_two);
  for (const char* job : {"morning-load.bat", "nightly-close.bat"}) windows.run_job(shop, windows.tools() / job);
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
}

}  // namespace
}  // namespace shopwire::test
