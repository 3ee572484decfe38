#include "packages/prefix.hpp"
#include "support/closes.hpp"
#include "support/scales.hpp"
#include "support/walkthrough.hpp"

// The installers, and what a Windows shop does with the installed tools.

namespace shopwire::test {
namespace {

void check_installer(Bits bits) {
  const Wine& windows = wine(bits);
  Sandbox box;
  box.environment = windows.environment();
  std::erase_if(box.environment, [](const std::string& variable) { return variable.starts_with("WINEPATH="); });
  const std::string key = R"("HKLM\SYSTEM\CurrentControlSet\Control\Session Manager\Environment" /v Path)";
  const auto path = [&] { return box.ok(strf("{} reg query {}", windows.loader(), key)); };
  const auto set_path = [&](const std::string& more) {
    box.ok(strf(R"({} reg add {} /f /t REG_EXPAND_SZ /d %SystemRoot%\system32;%SystemRoot%{})", windows.loader(), key,
                more));
  };
  const std::string install =
      strf("{} \"{}\" /S", windows.loader(),
           show(package_named(bits == Bits::sixty_four ? "windows-setup.exe" : "32-bit-setup.exe")));
  const Path folder = windows.drive_c() / "Program Files/shopwire";
  const Path ini = windows.drive_c() / "ProgramData/shopwire/PARGAT.INI";
  box.ok(install);
  CHECK(read_file(ini) == read_file(folder / "config/PARGAT.INI.first"));
  CHECK_HAS(read_file(ini), "\nSTRICT=1");
  CHECK_HAS(decode_file(read_file(folder / "config/nightly-close.xml")),
            R"(<Command>C:\Program Files\shopwire\nightly-close.bat<)");
  follow_walkthrough(box, [&](const std::string& line) {
    // The simulator is started directly, so that it gets the signal to stop. The others are found through the PATH.
    if (!line.starts_with("maxima-sim --listen")) return strf("{} cmd /c {}", windows.loader(), line);
    return strf("{} \"{}\"{}", windows.loader(), show(folder / "maxima-sim.exe"), line.substr(line.find(' ')));
  });
  write_file(ini, "mine");
  write_file(folder / "TOTIK.ASC", "sales");
  // This PATH is longer than a string of NSIS. Wine would not pass it on to a program, so it comes last.
  set_path(repeat(R"(;C:\another\program)", 80));
  const std::string path_before = path();
  for (int time = 0; time < 2; ++time) box.ok(install);
  CHECK(count_of(path(), "shopwire") == 1);
  box.ok(strf("{} \"{}\" /S", windows.loader(), show(folder / "uninstall.exe")));
  wait_until([&] { return list_folder(folder) == Strings{"TOTIK.ASC"}; });
  CHECK(read_file(ini) == "mine");
  CHECK(path() == path_before);
  remove_file(ini);
  set_path("");
}

TEST_CASE("the installer puts the tools on the PATH, keeps PARGAT.INI, and leaves the data when it is removed") {
  SUBCASE("64-bit") { check_installer(Bits::sixty_four); }
  SUBCASE("32-bit") {
    if (wine_runs(Bits::thirty_two)) check_installer(Bits::thirty_two);
  }
}

TEST_CASE("the sample jobs and the tools work on files in a share") {
  SimulatedShop shop("--ledger ledger --plus 100 --sell 5");
  shop.append("PARGAT.INI", local_address);
  shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
  wine().map_share(shop.path(""));
  Sandbox elsewhere;
  elsewhere.environment = wine().environment();
  for (const char* job : {"morning-load.bat", "nightly-close.bat"})
    elsewhere.ok(strf(R"(/usr/bin/wine cmd /c {} \\server\share)", job));
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
  CHECK(list_folder(elsewhere.path("")).empty());
  std::filesystem::rename(shop.path("TOTIK.ASC"), shop.path("imported"));
  shop.tell("sell 1");
  elsewhere.ok(
      R"(/usr/bin/wine wmclose.exe S 0 \\server\share\closes --copy-to \\server\share --ini \\server\share\PARGAT.INI)");
  CHECK(as_ledger(lines_of(shop.read("imported") + shop.read("TOTIK.ASC"))) == shop.lines("ledger"));
  CHECK(closes_in(shop).size() == 2);
  shop.tell("sell 1");
  for (const char* job :
       {R"(wmtotik.exe S 0 0 20000 \\server\share\TOTIK.ASC 1)", R"(wmbackup.exe S 0 \\server\share\backup)",
        R"(wmreport.exe \\server\share\closes --html \\server\share\sales.html)"})
    elsewhere.ok(strf(R"(/usr/bin/wine {} --ini \\server\share\PARGAT.INI)", job));
  CHECK(as_ledger(lines_of(shop.read("imported") + shop.read("TOTIK.ASC"))) == shop.lines("ledger"));
  CHECK(shop.exists("backup"));
  CHECK(shop.exists("sales.html"));
  CHECK(list_folder(elsewhere.path("")).empty());
  elsewhere.write("PARGAT.INI", shop.read("PARGAT.INI") + R"(STATE_DIR=\\server\share\state)");
  elsewhere.ok(strf("/usr/bin/wine wmbloq.exe S 0 --ini Z:{}", show(elsewhere.path("PARGAT.INI"))));
  CHECK(shop.exists("state"));
}

TEST_CASE("each sample for the Task Scheduler is well-formed XML, and its program is in the package") {
  const Sandbox box;
  for (const std::string task : {"morning-load", "nightly-close", "dct-poll", "formula-poll"}) {
    const std::string command = box.ok(
        R"py(/usr/bin/python3 -c "import sys, xml.etree.ElementTree as tree; print(tree.parse(sys.stdin).find('.//{*}Command').text)")py",
        read_file(wine().tools() / "config" / (task + ".xml")));
    CHECK(path_exists(wine().tools() / split(lines_of(command).at(0), '\\').back()));
  }
}

}  // namespace
}  // namespace shopwire::test
