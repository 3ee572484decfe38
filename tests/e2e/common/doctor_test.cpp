#include "sim/formula/sysnet.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {
namespace doctor_tool {

std::string settings_in(const std::string& output) { return output.substr(output.rfind("\n; ")); }

TEST_CASE("with the doctor's settings pasted at the end of PARGAT.INI, the demo's day runs rightly") {
  for (const std::string_view deviation :
       {"manual-dialect", "manual-files", "texts-in-cp850", "short-plus", "refuses-version", "few-plus", "ten-lines",
        "long-ingredients", "other-ticket-layout", "vendors-from-one"}) {
    INFO(deviation);
    const SimulatedShop shop(strf("--plus 300 --sell 20 --deviate {}", deviation));
    std::filesystem::copy(source_path("config/demo"), shop.path(""));
    shop.append("PARGAT.INI", "[table]\n");
    const Result first = shop.run("shopwire doctor");
    CHECK(first.code == (deviation == "few-plus" ? 0 : 7));
    shop.append("PARGAT.INI", settings_in(first.out));
    shop.ok("shopwire check");
    for (const char* job : {"wmrelw S 0 --now", "wmvnw VNW.ASC", "wmplw S 0 0 299 PLW.ASC",
                            "wmpliw S 0 0 299 PLIW.ASC --verify", "wmsync S 0 prices.csv"})
      shop.ok(strf("{} --allow-assumed", job));
    CHECK(shop.run("wmbackup S 0 backup").err == "");
    CHECK_HAS(shop.ok("wmplr S 0 1 13 -"), "AÑOJO");
    shop.tell("sell 20");
    const Result close = shop.run("wmclose S 0 closes --allow-assumed");
    CHECK(close.code == 0);
    CHECK(close.err == "");
    const Result report = shop.run("wmreport closes --by vendor --format csv");
    CHECK(report.err == "");
    CHECK(lines_of(report.out).size() == 5);
    CHECK(count_of(report.out, ",,") == 0);
    CHECK_HAS(shop.ok("shopwire doctor"), "nothing to add");
  }
}

TEST_CASE("the doctor's codes tell a wrong setting, silence, a missing port and a missing device apart") {
  HookedShop shop(with_plus(50));
  shop.append("PARGAT.INI", "INGREDIENTS=20\n[dct]\nPORT=missing\n");
  const Result wrong = shop.run("shopwire doctor scale --format json");
  CHECK(wrong.code == 7);
  CHECK_HAS(wrong.out, R"("check":"ingredients","verdict":"wrong")");
  CHECK(lines_of(wrong.out).back() == R"({"settings":["[general]","INGREDIENTS=12","LAST_PLU=49"]})");
  CHECK_HAS(shop.read("ORDENES.ERR"), "ingredients of S 0");
  shop.fails(1, "shopwire doctor dct");
  shop.fails(4, "shopwire doctor formula");
  shop.fails(4, "shopwire doctor toaster");
  shop.set_hooks([](const std::string&) { return false; });
  shop.fails(3, "shopwire doctor --timeout 0.02");
}

TEST_CASE("the doctor borrows a poller's line, and its trace of two families is explained whole") {
  SimulatedLine site("dct", "--address a --badges 3");
  const auto scale = site.start("indicator-sim --pty scale");
  scale->wait_for("ready");
  site.append("PARGAT.INI", "[indicator]\nPORT=scale\n");
  const auto poller = site.start("dct-poll out.csv");
  wait_until([&] { return site.lines("out.csv").size() == 4; });
  CHECK_HAS(site.ok("shopwire doctor --trace doctor.trace"), "it is in service");
  CHECK(poller->stop().code == 0);
  const std::string words = site.ok("shopwire explain doctor.trace");
  for (const char* part : {"run: shopwire doctor", "terminal a: command 7, clock", "weight=1.250", "exit code 0"})
    CHECK_HAS(words, part);
  CHECK(count_of(words, "no frame") == 0);
}

TEST_CASE(
    "the doctor measures a terminal that pauses between its characters, and its TIMEOUT lets a download through") {
  Wire wire;
  sim::Sysnet terminal({.device = {}, .addresses = {1}, .groups = {}, .given_records = {}, .records = 1});
  std::atomic<bool> running = true;
  std::thread device([&] {
    for (std::string heard; running;) {
      heard += wire.device->read(real_clock().now() + 20ms);
      const std::size_t length = heard.empty() ? 0 : terminal.split(heard);
      for (const char byte : length == 0 ? "" : join(terminal.answer(heard.substr(0, length), {}), "")) {
        wire.say({&byte, 1});
        real_clock().sleep(35ms);
      }
      heard.erase(0, length);
    }
  });
  wire.write("PARGAT.INI", "[formula]\nPORT=line TIMEOUT=0.1\n");
  const Result slow = wire.run("shopwire doctor");
  wire.append("PARGAT.INI", settings_in(slow.out));
  const Result download = wire.run("formula-download -");
  running = false;
  device.join();
  CHECK_HAS(slow.out, "ms for each character. Set TIMEOUT=");
  CHECK(lines_of(download.out).size() == 1);
}

TEST_CASE("the doctor finds the speed of a line") {
  for (const char* family : {"formula", "dct"}) {
    const SimulatedLine line(family, "--only-baud 19200");
    const Result result = line.run("shopwire doctor --timeout 0.2");
    CHECK(result.code == 7);
    CHECK_HAS(settings_in(result.out), "BAUD=19200");
  }
}

}  // namespace doctor_tool
}  // namespace
}  // namespace shopwire::test
