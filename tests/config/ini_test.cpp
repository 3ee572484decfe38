#include "cli/ini_keys.hpp"
#include "support/checks.hpp"

namespace shopwire::test {
namespace {

cli::Ini ini_of(const std::string& text) { return cli::Ini({"P.INI", text}); }

TEST_CASE("pairs may share a line, in any letter case") {
  const cli::Ini ini = ini_of(
      "port_desti=2003 PORT_LOCAL = 2004\tTimeout=1,5 ; why\n\n[TABLE] NUM_ENTRIES=2 sec1=0 "
      "IpAsig1=127.0.0.5\n[Terminal07]\n");
  CHECK(ini.get("", "PORT_DESTI").text() == "2003");
  CHECK(ini.get("", "PORT_LOCAL").text() == "2004");
  CHECK(ini.get("", "TIMEOUT").seconds(0, 0s) == 1500ms);
  CHECK(ini.get("table", "IPASIG1").text() == "127.0.0.5");
  CHECK(ini.numbered_sections("terminal") == std::vector{7});
  CHECK_FAILS(ini.get("table", "NUM_ENTRIES").integer(0, 1), Exit::usage, "P.INI, line 3: NUM_ENTRIES is '2'");
}

TEST_CASE("values with spaces, quotes and comment signs") {
  const cli::Ini ini =
      ini_of("A=C:\\My Files\\año.txt\nB=;\nC = ;\nD=\" x=1 ; \"\nE= ; none\nF= G=1\nH=1\nH=2\nI=" + repeat("y", 900) +
             "\nJ=tcp://host:1\nK=run --mode=x");
  const std::vector<std::pair<const char*, std::string>> expected{{"A", "C:\\My Files\\año.txt"},
                                                                  {"B", ";"},
                                                                  {"C", ";"},
                                                                  {"D", " x=1 ; "},
                                                                  {"E", ""},
                                                                  {"F", ""},
                                                                  {"G", "1"},
                                                                  {"H", "2"},
                                                                  {"I", repeat("y", 900)},
                                                                  {"J", "tcp://host:1"},
                                                                  {"K", "run --mode=x"}};
  for (const auto& [key, value] : expected) CHECK(ini.get("", key).text() == value);
}

TEST_CASE("mistakes are named") {
  CHECK_FAILS(ini_of("A=1\nTIMEOUT 4\n"), Exit::usage, "P.INI, line 2");
  CHECK(cli::unknown_keys(ini_of("REINTENT=3\n[table]\nTIMEOUT=1 SEC12=1\n[tabel]\nX=1")) ==
        Strings{"P.INI, line 1: unknown key REINTENT; the nearest is REINTENTS",
                "P.INI, line 3: TIMEOUT is ignored in [table]; it belongs before the first [section]",
                "P.INI, line 4: unknown section [tabel]; the nearest is [table]"});
}

}  // namespace
}  // namespace shopwire::test
