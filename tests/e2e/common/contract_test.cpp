#include <csignal>

#include "support/scales.hpp"

// What every tool promises, shown on the scale drivers.

namespace shopwire::test {
namespace {

TEST_CASE("every tool has help with an example, a version, and code 4 for an unknown option") {
  const Sandbox box;
  int drivers = 0;
  for (const std::string& tool : list_folder(built_path(""))) {
    CHECK_HAS(box.ok(tool + " --help"), "\nExample:\n");
    CHECK(box.ok(tool + " --version").starts_with(tool + " (shopwire) "));
    box.fails(4, tool + " --no-such-option");
    drivers += tool.starts_with("wm") ? 1 : 0;
  }
  CHECK(drivers >= 57);
  CHECK_HAS(box.fails(4, "wmplw --verfy"), "The nearest is --verify");
}

TEST_CASE("no address is built in") {
  const Sandbox box;
  CHECK_HAS(box.fails(4, "wmplr"), show(box.path("PARGAT.INI")));
  CHECK_HAS(box.read("ORDENES.ERR"), "wmplr: code 4: IP_DESTI is not set");
  box.write("PARGAT.INI", "IP_DESTI=127.0.0.2\nPORT_DESTY=2003\n");
  const std::string text = box.fails(4, "wmplr");
  CHECK_HAS(text, "line 2: unknown key PORT_DESTY; the nearest is PORT_DESTI");
  CHECK_HAS(text, "PORT_DESTI is not set");
}

TEST_CASE("--ini comes before SHOPWIRE_INI, and that before the working folder") {
  Sandbox box;
  for (const char* name : {"PARGAT.INI", "env.ini", "option.ini"}) box.write(name, strf("ERROR_FILE={}.err", name));
  box.fails(4, "wmplr");
  box.environment = {"SHOPWIRE_INI=env.ini"};
  box.fails(4, "wmplr");
  box.fails(4, "wmplr --ini option.ini --wrong");
  for (const char* name : {"PARGAT.INI.err", "env.ini.err", "option.ini.err"}) CHECK(box.lines(name).size() == 1);
  CHECK_HAS(box.fails(4, "wmplr --ini missing.ini"), "missing.ini does not exist");
}

TEST_CASE("silence is 3 and an unwritable output 5; neither leaves a file") {
  const SimulatedShop shop;
  shop.fails(3, "wmplr S 9 --timeout 0.02");
  shop.fails(5, "wmplr S 0 0 1 no/such/folder/P.ASC");
  shop.fails(5, "wmplr S 0 0 1 /dev/full");
  CHECK(list_folder(shop.path("")) == Strings{"ORDENES.ERR", "PARGAT.INI", "shopwire-state"});
}

TEST_CASE("DISPLAY, DEBUG, ENCODING and EOL") {
  const SimulatedShop shop;
  shop.append("PARGAT.INI", "DISPLAY=1 DEBUG=1 ENCODING=cp850 EOL=lf\n");
  const std::string line = strf("S 00 00 Ñ{:23}\n", "");
  CHECK(shop.ok("wmcaw -", "S 00 00 \xA5") == line);
  CHECK(shop.ok("wmcar S 0 0 0") == line);
  CHECK(shop.ok("wmcar S 0 0 0 -") == line);
  CHECK(shop.ok("wmcar S 0 0 0 --quiet").empty());
  CHECK(shop.read("CAR.ASC") == strf("S 00 00 \xA5{:23}\n", ""));
  CHECK_HAS(shop.read("Modulcomm.log"), " > 08 80 00 4B 00 00 00 00\n");
}

TEST_CASE("a key that an option overrides is not read, so its value may be wrong") {
  const Sandbox box;
  box.write("PARGAT.INI",
            "IP_DESTI=127.0.0.2 PORT_DESTI=2003 TIMEOUT=x\n[formula]\nPORT=line TIMEOUT=x\n[terminal 1]\nERASE=2\n"
            "[dct]\nPORT=line TIMEOUT=x TERMINALS=a-z SEQUENCE=2\n");
  for (const std::string command :
       {"wmbloq", "formula-poll --erase", "dct-cmd --address b status", "dct-poll --address b --sequence"}) {
    box.ok(command + " --dry-run --timeout 1");
    box.fails(4, command + " --dry-run");
  }
}

#ifdef __SANITIZE_ADDRESS__
constexpr std::string_view memory_cap = "ASAN_OPTIONS=$ASAN_OPTIONS:hard_rss_limit_mb=1000";
#else
constexpr std::string_view memory_cap = "ulimit -v 300000";
#endif

TEST_CASE("an endless file and an overlong line are refused under a memory cap") {
  const HookedShop shop;
  shop.write("long.asc", std::string(1 << 20, 'x'));
  for (const char* command :
       {"wmplw /dev/zero", "wmplw long.asc", "wmsync S 0 long.asc", "wmlogow S 0 /dev/zero", "wmplr --ini /dev/zero",
        "formula-hexload /dev/zero --dry-run", "dct-cfr /dev/zero --dry-run"}) {
    CHECK_HAS(shop.fails(4, strf("/bin/sh -c \"{}; exec {}\"", memory_cap, show(built_path(command)))),
              "larger than the limit");
  }
}

TEST_CASE("a picture that is too large for the memory is not called damaged") {
  const HookedShop shop;
  shop.write("huge.png", read_file(source_path("tests/data/shop-files/shape-huge.png")));
  const Result result =
      shop.run(strf("/bin/sh -c \"{}; exec {}\"", memory_cap, show(built_path("wmlogow S 0 huge.png"))));
  CHECK_MESSAGE((result.code == 0 || result.err.find("run out of memory") != std::string::npos), result.err);
}

TEST_CASE("a second job waits for the port, up to LOCK_WAIT") {
  HookedShop shop;
  shop.write("hasty.ini", shop.read("PARGAT.INI") + "LOCK_WAIT=0.05\n");
  shop.set_hooks([](const std::string& request) { return !request.starts_with("08 89"); });
  const auto first = shop.start("wmcar S 9 --timeout 60");
  wait_until([&] { return !shop.scale.take_requests().empty(); });
  CHECK_HAS(shop.fails(1, "wmcar --ini hasty.ini"), "LOCK_WAIT");
  const auto second = shop.start("wmcar");
  first->signal(SIGINT);
  CHECK(first->wait().code == 130);
  CHECK(second->wait().code == 0);
}

}  // namespace
}  // namespace shopwire::test
