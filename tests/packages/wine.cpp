#include <csignal>
#include <set>

#include "packages/prefix.hpp"
#include "support/closes.hpp"
#include "support/wire.hpp"
#include "support/xgatdll_checks.hpp"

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

TEST_CASE("the sample jobs stop at a crash, whose exit code is negative") {
  Sandbox box;
  box.environment = wine().environment();
  for (const auto& [job, crashing] :
       {std::pair("nightly-close.bat", "wmclose"), {"morning-load.bat", "wmclose"}, {"morning-load.bat", "wmrelw"}}) {
    // Batch files stand in for the tools, and can only do so if they are called.
    std::string text = read_file(wine().tools() / job);
    for (const std::string tool : {"wmclose", "wmrelw", "wmsync"}) {
      text = replace_all(text, tool + " S 0", strf("call {}.bat S 0", tool));
      box.write(tool + ".bat", strf("@echo {0}>>ran\r\n@exit /b {1}\r\n", tool, tool == crashing ? -1073741819 : 0));
    }
    box.write("ran", "");
    box.write("job.bat", text);
    box.write("outer.bat", "@call job.bat .\r\n@echo %ERRORLEVEL%\r\n");
    CHECK_HAS(box.ok("/usr/bin/wine cmd /c outer.bat"), "-1073741819");
    if (std::string_view(crashing) == "wmrelw") CHECK(count_of(box.read("ran"), "wmsync") == 0);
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

TEST_CASE("the indicator on COM10, which one job has at a time") {
  SimulatedLine rig("indicator");
  wine().map_port("COM10", rig.path("line"));
  wine().run_job(rig, job_named("indicator.bat"));
  rig.write("PARGAT.INI", "LOCK_WAIT=0.1");
  const auto logger = rig.start("/usr/bin/wine indicator-log.exe - --port COM10");
  logger->wait_for("logging from");
  CHECK_HAS(rig.fails(1, "/usr/bin/wine indicator-read.exe --port COM10"), "LOCK_WAIT");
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

TEST_CASE("xgatdll.dll from a C program") {
  const std::string client = strf("/usr/bin/wine \"{}\"", show(source_path("build-win64/xgatdll/xgatdll_client.exe")));
  check_xgatdll_vectors(client, wine().environment());
  check_xgatdll_other_functions(client, wine().environment());
}

std::set<std::string> names_after(const std::string& listing, std::string_view mark) {
  std::set<std::string> names;
  for (const std::string& line : lines_of(listing)) {
    if (const auto parts = words(line); line.find(mark) != std::string::npos && parts.size() <= 3)
      names.emplace(parts.back());
  }
  return names;
}

TEST_CASE("both DLLs export every function undecorated, and nothing needs more than Windows itself") {
  const Sandbox box;
  const auto functions = names_after(
      box.ok(strf("/usr/bin/nm -D --defined-only \"{}\"", show(built_path("../xgatdll/libxgatdll.so")))), " T ");
  CHECK(functions.size() == 65);
  for (const char* file : {"xgatdll.dll", "32-bit/xgatdll.dll", "wmsync.exe", "dct-poll.exe"}) {
    const std::string listing =
        box.ok(strf("/usr/bin/x86_64-w64-mingw32-objdump -p \"{}\"", show(wine().tools() / file)));
    for (const std::string& library : names_after(listing, "DLL Name:"))
      CHECK_HAS("kernel32.dll msvcrt.dll ws2_32.dll mswsock.dll", lower(library));
    if (!std::string_view(file).ends_with(".dll")) continue;
    const auto exported = names_after(listing.substr(listing.find("[Ordinal/Name Pointer] Table")), "] ");
    CHECK(std::includes(exported.begin(), exported.end(), functions.begin(), functions.end()));
    CHECK((exported.contains("Totik") &&
           join(Strings(exported.begin(), exported.end()), "").find('@') == std::string::npos));
    CHECK_HAS(listing, std::string_view(file).starts_with("32") ? "pei-i386" : "pei-x86-64");
  }
}

}  // namespace
}  // namespace shopwire::test
