#include "packages/prefix.hpp"
#include "support/scales.hpp"
#include "support/walkthrough.hpp"

// The installers, and what a Windows shop does with the installed tools.

namespace shopwire::test {
namespace {

TEST_CASE("the installer puts the tools on the PATH, keeps PARGAT.INI, and leaves the data when it is removed") {
  for (const Bits bits : {Bits::sixty_four, Bits::thirty_two}) {
    const Wine& windows = wine(bits);
    Sandbox box;
    box.environment = windows.environment();
    std::erase_if(box.environment, [](const std::string& variable) { return variable.starts_with("WINEPATH="); });
    const std::string key = R"("HKLM\SYSTEM\CurrentControlSet\Control\Session Manager\Environment" /v Path)";
    const auto path = [&] { return box.ok(strf("{} reg query {}", windows.loader(), key)); };
    // This is longer than a string of NSIS.
    box.ok(strf(R"({} reg add {} /f /t REG_EXPAND_SZ /d %SystemRoot%\system32;%SystemRoot%{})", windows.loader(), key,
                repeat(R"(;C:\another\program)", 80)));
    const std::string path_before = path();
    const std::string install =
        strf("{} \"{}\" /S", windows.loader(),
             show(package_named(bits == Bits::sixty_four ? "windows-setup.exe" : "32-bit-setup.exe")));
    const Path folder = windows.drive_c() / "Program Files/shopwire";
    const Path ini = windows.drive_c() / "ProgramData/shopwire/PARGAT.INI";
    box.ok(install);
    CHECK(read_file(ini) == read_file(folder / "PARGAT.INI.example"));
    write_file(ini, "mine");
    write_file(folder / "TOTIK.ASC", "sales");
    box.ok(install);
    CHECK(count_of(path(), "shopwire") == 1);
    follow_walkthrough(box, [&](const std::string& line) { return windows.loader() + ' ' + line; });
    box.ok(strf("{} \"{}\" /S", windows.loader(), show(folder / "uninstall.exe")));
    wait_until([&] { return list_folder(folder) == Strings{"TOTIK.ASC"}; });
    CHECK(read_file(ini) == "mine");
    CHECK(path() == path_before);
    remove_file(ini);
  }
}

TEST_CASE("the sample jobs work from a share, on files in that share") {
  SimulatedShop shop("--ledger ledger --plus 100 --sell 5");
  shop.append("PARGAT.INI", local_address);
  shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
  wine().map_share(shop.path(""));
  Sandbox elsewhere;
  elsewhere.environment = wine().environment();
  for (const char* job : {"morning-load.bat", "nightly-close.bat"}) {
    shop.write(job, read_file(wine().tools() / job));
    elsewhere.ok(strf(R"(/usr/bin/wine cmd /c \\server\share\{} \\server\share)", job));
  }
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
  CHECK(list_folder(elsewhere.path("")).empty());
  shop.tell("sell 1");
  elsewhere.ok(
      R"(/usr/bin/wine wmclose.exe S 0 \\server\share\closes --copy-to \\server\share --ini \\server\share\PARGAT.INI)");
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
}

TEST_CASE("the Task Scheduler takes each sample, and its program is in the package") {
  Sandbox box;
  box.environment = wine().environment();
  for (const std::string task : {"morning-load", "nightly-close", "dct-poll", "formula-poll"}) {
    const std::string xml = read_file(wine().tools() / "config" / (task + ".xml"));
    box.write("task.xml", xml);
    box.ok(strf("/usr/bin/wine schtasks /create /tn {} /xml task.xml", task));
    const std::size_t end = xml.find("</Command>");
    const std::size_t start = xml.rfind('\\', end) + 1;
    CHECK(path_exists(wine().tools() / xml.substr(start, end - start)));
  }
}

}  // namespace
}  // namespace shopwire::test
