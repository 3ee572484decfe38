#include "sim/formula/sysnet.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// A device that differs from our settings: the job itself must name the key that mends it.

namespace shopwire::test {
namespace {
namespace first_contact {

/// A shop whose scale gives `data`, in hex, for the reads that begin like `request`.
void let_it_give(HookedShop& shop, const std::string& request, const std::string& data) {
  shop.set_hooks({}, [=](const std::string& asked, Strings& replies) {
    if (asked.starts_with(request)) replies = {"08 00 01 CB" + asked.substr(11, 12) + ' ' + data};
  });
}

const std::string ham_in_cp850 = hex_of(encode_text(pad_end("Jamón añejo", 24), Charset::cp850));

TEST_CASE("wmprobe names the section that answers in place of the one that it asked") {
  sim::ShopOptions options;
  options.scales = {{10, 1}};
  const HookedShop shop(options);
  CHECK_HAS(shop.fails(3, "wmprobe --timeout 0.2"), "S 10 answers at that address");
}

TEST_CASE("a scale that has never answered may want its password") {
  HookedShop shop;
  shop.set_hooks([](const std::string&) { return false; });
  CHECK_HAS(shop.fails(3, "wmprobe --timeout 0.05"), "PASSWORD");
  CHECK_HAS(shop.fails(3, "wmplr S 0 1 1 - --timeout 0.05"), "PASSWORD");
}

TEST_CASE("a job says that it waits for the scales' port, and names the old software as a cause") {
  const HookedShop shop;
  const auto back_office = open_udp({{require_address("", own_address(1)), 0}, {}});
  shop.append("PARGAT.INI", strf("IP_LOCAL={} PORT_LOCAL={}\n", own_address(1), back_office->local().port));
  shop.start("wmprobe")->wait_for("is in use; waiting up to 60 s");
  shop.append("PARGAT.INI", "LOCK_WAIT=0\n");
  CHECK_HAS(shop.fails(1, "wmprobe"), "back-office");
}

TEST_CASE("texts in code page 850 draw a warning from the jobs that read or replace them") {
  HookedShop shop(with_plus(20));
  shop.write("prices.csv", "plu;name;price\n1;Jamón añejo;8,95\n");
  SUBCASE("in a PLU") {
    let_it_give(shop, "08 80 00 4B 01 01 00 00", ham_in_cp850 + " 00 08 95" + repeat(" 00", 42));
    CHECK_HAS(shop.run("wmplr S 0 1 1 -").err, "SCALE_CHARSET=cp850");
  }
  SUBCASE("in a heading") {
    let_it_give(shop, "08 80 00 4B 00 01 00 00", ham_in_cp850);
    CHECK_HAS(shop.run("wmplw -", plu_line(0, 2, "A\xF1o", 895) + plu_line(0, 3, "Ham", 895)).err,
              "SCALE_CHARSET=cp850");
  }
  CHECK_HAS(shop.run("wmsync S 0 prices.csv").err, "SCALE_CHARSET=cp850");
  CHECK_HAS(shop.run("wmbackup S 0 backup").err, "SCALE_CHARSET=cp850");
  shop.append("PARGAT.INI", "SCALE_CHARSET=cp850\n");
  CHECK(count_of(shop.run("wmbackup S 0 backup").err, "SCALE_CHARSET=cp850") == 0);
}

TEST_CASE("ingredients that go on beyond INGREDIENTS draw a warning") {
  sim::ShopOptions options = with_plus(20);
  options.scale.model.ingredient_lines = 42;
  options.habits.has_long_text = true;
  const HookedShop shop(options);
  shop.write("prices.csv", "plu;name;price;ingredients\n1;Ham;8,95;Pork\n");
  shop.ok("wmplw -", plu_line(0, 1, "Ham", 895));
  CHECK_HAS(shop.run("wmplir S 0 1 1 -").err, "INGREDIENTS");
  CHECK_HAS(shop.run("wmsync S 0 prices.csv").err, "INGREDIENTS");
}

TEST_CASE("prices that are all ten times off point at DECIMALS, and a single one does not") {
  const HookedShop shop(with_plus(20));
  shop.append("PARGAT.INI", "MAX_PRICE_FACTOR=5\n");
  shop.ok("wmplw -", plu_line(0, 1, "Ham", 8950) + plu_line(0, 2, "Lamb", 16'900) + plu_line(0, 3, "Eggs", 2100));
  shop.write("prices.csv", "plu;name;price\n1;Ham;8,95\n2;Lamb;17,50\n3;Eggs;2,10\n");
  const std::string refusal = shop.fails(4, "wmsync S 0 prices.csv");
  CHECK_HAS(refusal, "DECIMALS=3");
  CHECK(count_of(refusal, "pass --force") == 0);
  shop.write("prices.csv", "plu;name;price\n1;Ham;8,95\n2;Lamb;169,00\n3;Eggs;21,00\n");
  CHECK(count_of(shop.fails(4, "wmsync S 0 prices.csv"), "DECIMALS") == 0);
}

TEST_CASE("a PLU that is too short is named with both lengths, and PLU_LENGTH lets it be read") {
  HookedShop shop(with_plus(20));
  let_it_give(shop, "08 80 00 4B 01", hex_of(pad_end("Ham", 24)) + " 00 08 95" + repeat(" 00", 30));
  const std::string failure = shop.fails(8, "wmplr S 0 1 1 -");
  CHECK_HAS(failure, "57 bytes, and 66 are needed");
  CHECK_HAS(failure, "PLU_LENGTH=57");
  shop.append("PARGAT.INI", "PLU_LENGTH=57\n");
  CHECK_HAS(shop.ok("wmplr S 0 1 1 - --format csv"), "Ham,895");
}

TEST_CASE("a dry run of the close, and a read of a few lines, notice another ticket layout") {
  sim::ShopOptions options = with_plus(20);
  options.habits.tells_other_version = true;
  HookedShop shop(options);
  shop.tell("sell 9");
  CHECK_HAS(shop.run("wmtotik S 0 0 9 - 0").err, "TICKET_VERSION=110");
  CHECK_HAS(shop.fails(7, "wmclose S 0 closes --dry-run"), "TICKET_VERSION=110");
  for (const std::string& request : shop.scale.take_requests()) CHECK(request.starts_with("08 80 00 4B"));
  shop.set_hooks([](const std::string&) { return false; });
  const Result unreachable = shop.run("wmclose S 0 closes --dry-run --timeout 0.05");
  CHECK(unreachable.code == 0);
  CHECK_HAS(unreachable.err, "could not be checked");
}

TEST_CASE("a scale that refuses only its version is told TICKET_VERSION") {
  HookedShop shop;
  shop.set_hooks({}, [](const std::string& asked, Strings& replies) {
    if (asked.starts_with("08 80 00 4B 3C")) replies = {refusal_of(asked)};
  });
  const std::string failure = shop.fails(6, "wmtotik S 0 0 9 - 0");
  CHECK_HAS(failure, "TICKET_VERSION");
  CHECK(count_of(failure, "PASSWORD") == 0);
}

TEST_CASE("vendors that tickets number from 1 are named by the close, and FIRST_VENDOR gives them their names") {
  const SimulatedShop shop("--plus 20 --deviate vendors-from-one --sell 30");
  shop.ok("wmvnw -", "S 00 00 Ana\nS 00 01 Bel\nS 00 02 Cai\nS 00 03 Dan\n");
  CHECK_HAS(shop.run("wmclose S 0 early").err, "FIRST_VENDOR=1");
  shop.append("PARGAT.INI", "FIRST_VENDOR=1\n");
  CHECK_HAS(shop.ok("wmreport early --by vendor --format csv"), "0,1,Ana,");
  shop.tell("sell 30");
  CHECK(shop.run("wmclose S 0 later").err == "");
  shop.write("PARGAT.INI", "");
  CHECK_HAS(shop.ok("wmreport later --by vendor --format csv"), "0,4,Dan,");
}

TEST_CASE("a PLU that no ticket can name draws a warning when it is loaded") {
  const HookedShop shop;
  CHECK_HAS(shop.run("wmplw -", plu_line(0, 12'345, "Ham", 895)).err, "plu 2345");
  shop.write("prices.csv", "plu;name;price\n1;Ham;8,95\n22345;Lamb;17,50\n");
  CHECK_HAS(shop.run("wmsync S 0 prices.csv").err, "plu 2345");
  CHECK(shop.run("wmsync S 0 prices.csv --full").err.find("warning") == std::string::npos);
}

TEST_CASE("a clock that is far off is named by the close, and by the job that sets it") {
  HookedShop shop(with_plus(20));
  shop.ok("wmrelw -", "S 00 00 00 00 01 01 2000\n");
  shop.tell("sell 3");
  CHECK_HAS(shop.run("wmclose S 0 closes").err, "clock says 2000-01-01");
  CHECK_HAS(shop.run("wmrelw S 0 --now").err, "clock said 2000-01-01");
  CHECK(shop.run("wmrelw S 0 --now").err == "");
}

std::unique_ptr<sim::Sysnet> terminal_with_scans(bool basic = false) {
  sim::SysnetOptions options;
  options.addresses = {1};
  options.records = 3;
  options.device.basic = basic;
  return std::make_unique<sim::Sysnet>(options);
}

TEST_CASE("formula-find lists a terminal that answers only the request for its model") {
  const HookedLine line("formula", terminal_with_scans(true));
  const Result found = line.run("formula-find --id 1 --timeout 0.3");
  CHECK_HAS(found.out, "F734");
  CHECK_HAS(found.err, "RESET_INDEX=0");
}

TEST_CASE("a Formula frame that is still coming when the time is over points at TIMEOUT") {
  const HookedLine line("formula", terminal_with_scans(),
                        [](const std::string&, const auto& model) { return Strings{join(model(), "").substr(0, 6)}; });
  CHECK_HAS(line.fails(8, "formula-cmd --id 1 state --timeout 0.3"), "raise TIMEOUT");
}

TEST_CASE("a NAME that the terminal does not have is reported with the file that it has") {
  const HookedLine line("formula", terminal_with_scans());
  line.append("PARGAT.INI", "[terminal 1]\nNAME=stock\n");
  CHECK_HAS(line.fails(6, "formula-poll --once"), "NAME=STOCK");
  line.append("PARGAT.INI", "NAME=STOK\n");
  CHECK_HAS(line.run("formula-poll --once").err, "NAME=STOCK");
}

TEST_CASE("clean text that is no record of the indicator is shown, and the line's settings are not blamed") {
  Wire wire;
  const auto job = wire.start("indicator-read --port line");
  for (int request = 0; request < 3; ++request) {
    wire.expect("24");
    wire.say("ST,GS,+  1.250kg\r\n");
  }
  const Result result = job->wait();
  CHECK(result.code == 8);
  CHECK_HAS(result.err, "ST,GS,+  1.250kg");
  CHECK(count_of(result.err, "9600") == 0);
}

}  // namespace first_contact
}  // namespace
}  // namespace shopwire::test
