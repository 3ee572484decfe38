#include "app/all_keys.hpp"
#include "config/config.hpp"
#include "support/checks.hpp"

namespace shopwire::test {
namespace {

Ini ini_of(const std::string& text) { return Ini({"P.INI", text}); }

TEST_CASE("pairs may share a line, in any letter case") {
  const Ini ini = ini_of(
      "port_desti=2003 PORT_LOCAL = 2004\tTimeout=1,5 ; why\n\n[TABLE] NUM_ENTRIES=2 sec1=0 "
      "IpAsig1=127.0.0.5\n[Terminal07]\n");
  CHECK(ini.get("", "PORT_DESTI", Text{}).value_or("") == "2003");
  CHECK(ini.get("", "PORT_LOCAL", Text{}).value_or("") == "2004");
  CHECK(ini.get("", "TIMEOUT", in_seconds()) == 1500ms);
  CHECK(ini.get("table", "IPASIG1", Text{}).value_or("") == "127.0.0.5");
  CHECK(ini.numbered_sections("terminal") == std::vector{7});
  CHECK_FAILS(ini.get("table", "NUM_ENTRIES", WholeNumber{0, 1}), Exit::usage, "P.INI, line 3: NUM_ENTRIES is '2'");
}

TEST_CASE("values with spaces, quotes and comment signs") {
  const Ini ini =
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
  for (const auto& [key, value] : expected) CHECK(ini.get("", key, Text{}).value_or("") == value);
}

TEST_CASE("a form feed is a value, not white space") {
  CHECK(ini_of("A=\f B=x\v\n").get("", "A", Text{}) == "\f");
  CHECK(ini_of("A=\f B=x\v\n").get("", "B", Text{}) == "x\v");
}

TEST_CASE("a zero byte, as a crash leaves in a file, is a mistake") {
  CHECK_FAILS(ini_of(std::string("ID=1\0002\n", 7)), Exit::usage, "line 1");
  CHECK_FAILS(ini_of(std::string("A=1\n\0\0\n", 7)), Exit::usage, "line 2");
}

TEST_CASE("mistakes are named") {
  CHECK_FAILS(ini_of("A=1\nTIMEOUT 4\n"), Exit::usage, "P.INI, line 2");
  CHECK(unknown_keys(ini_of("REINTENT=3\n[table]\nTIMEOUT=1 SEC12=1\n[tabel]\nX=1"), app::all_keys()) ==
        Strings{"P.INI, line 1: unknown key REINTENT; the nearest is REINTENTS",
                "P.INI, line 3: TIMEOUT is ignored in [table]; it belongs before the first [section]",
                "P.INI, line 4: unknown section [tabel]; the nearest is [table]"});
}

struct ExampleKeys : KeyGroup {
  ExampleKeys() : KeyGroup({"device #"}, "family") {}
  Key<WholeNumber> retries{this, "RETRIES", {0, 9}, 2, "How often"};
};

TEST_CASE("a key is read from its own section, then from the shared one, and then has its default") {
  const auto& key = keys_of<ExampleKeys>().retries;
  const Config config(ini_of("[family]\nRETRIES=4\n[device 1]\nRETRIES=5\n[device 2]\nRETRIES=\n"));
  CHECK(config.get(key, "device 1") == 5);
  CHECK(config.get(key, "device 2") == 4);
  CHECK(Config().get(key, "device 1") == 2);
}

TEST_CASE("one declaration makes a key known, and checks its value") {
  const KeyGroups groups{&keys_of<ExampleKeys>()};
  CHECK(unknown_keys(ini_of("[device 3]\nRETRIES=10"), groups).empty());
  CHECK_FAILS(check_values(ini_of("[device 3]\nRETRIES=10"), groups), Exit::usage, "line 2: RETRIES is '10'");
}

TEST_CASE("each key allows the default that the documents show for it") {
  int checked = 0;
  for (const KeyGroup* group : app::all_keys()) {
    for (const AnyKey* key : group->keys) {
      const std::string shown = key->default_text();
      if (shown.empty() || shown.find_first_not_of("0123456789.,") != std::string::npos) continue;
      CHECK_NOTHROW(key->check(key->name, shown));
      ++checked;
    }
  }
  CHECK(checked > 40);
}

}  // namespace
}  // namespace shopwire::test
