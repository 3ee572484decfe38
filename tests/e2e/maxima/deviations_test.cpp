#include "sim/deviation.hpp"
#include "support/closing_shop.hpp"

// What the tools do with a scale that differs from our assumptions. tests/deviations tries all the combinations.

namespace shopwire::test {
namespace {

sim::ShopOptions scale_that(const std::string& deviation, int plus = 12) {
  sim::ShopOptions options;
  options.scale.plus = plus;
  if (!deviation.empty()) deviate(options, sim::scale_deviations(), {&deviation, 1});
  return options;
}

constexpr const char* collect_command = "wmtotik S 0 0 20000 TOTIK.ASC 1";
constexpr const char* impatient = "TIMEOUT=0.3 REINTENTS=1\n";

TEST_CASE("tickets that make no sense are neither saved nor erased, and the shop can sell") {
  for (const char* deviation : {"other-ticket-layout", "shifted-tickets", "short-tickets", "undated-tickets"}) {
    for (const char* command : {collect_command, "wmclose S 0 closes --copy-to ."}) {
      INFO(std::string(deviation));
      HookedShop shop(scale_that(deviation));
      shop.tell("sell 3");
      CHECK_HAS(shop.fails(7, command), "TICKET_VERSION");
      CHECK(shop.tell("status") == "S 0: selling, has tickets, 0 grand totals");
      CHECK(shop.lines_of_all("TOTIK").empty());
      CHECK(closes_in(shop).empty());
    }
  }
}

TEST_CASE("the TICKET_VERSION that is advised makes the close right") {
  ClosingShop shop(scale_that("other-ticket-layout"));
  shop.tell("sell 3");
  CHECK_HAS(shop.fails(7, close_command), "Set TICKET_VERSION=110");
  shop.append("PARGAT.INI", "TICKET_VERSION=110\n");
  shop.ok(close_command);
  shop.check_all_closed(1);
}

TEST_CASE("--force keeps the bytes of every ticket line, and goes on") {
  for (const char* command : {collect_command, close_command}) {
    HookedShop shop(scale_that("undated-tickets"));
    shop.tell("sell 3");
    CHECK_HAS(shop.fails(0, strf("{} --force", command)), "impossible dates");
    const std::string folder = command == collect_command ? "." : closes_in(shop).at(0);
    CHECK(shop.lines(folder + "/TOTIK.ASC.hex").size() == shop.ledger.size());
    CHECK(as_ledger(shop.lines(folder + "/TOTIK.ASC")) == shop.ledger);
    CHECK_HAS(shop.tell("status"), "selling, no tickets");
  }
}

TEST_CASE("a scale that acknowledges the erase and keeps its tickets is a failure, and doubles nothing") {
  for (const char* command : {collect_command, "wmclose S 0 closes --copy-to ."}) {
    HookedShop shop(scale_that("keeps-tickets"));
    shop.append("PARGAT.INI", "TIMEOUT=1\n");
    for (int day = 0; day < 2; ++day) {
      shop.tell("sell 2");
      CHECK_HAS(shop.fails(7, command), "still has its tickets");
      CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
    }
  }
}

TEST_CASE("a grand total whose answer is lost is not sent again over new sales, although the counter stands still") {
  HookedShop shop(scale_that("counter-stands-still"));
  shop.append("PARGAT.INI", impatient);
  shop.append("PARGAT.INI", "REINTENTS=2\n");
  shop.tell("sell 9");
  shop.ok("wmbloq S 0");
  const std::int64_t before = ledger_total(shop.ledger);
  shop.set_hooks({}, [&, first = true](const std::string& request, Strings& replies) mutable {
    if (request != grand_total_frame || !std::exchange(first, false)) return;
    replies.clear();
    shop.shop.sell(1);
  });
  shop.ok("wmclrgt S 0 3");
  CHECK(field_sum(lines_of(shop.ok("wmacvnr -")), 8) == ledger_total(shop.ledger) - before);
  CHECK(shop.tell("status") == "S 0: selling, has tickets, 1 grand total");
}

TEST_CASE("totals that staff clear in part during an unfinished close are in the closes once") {
  for (const char* instruction : {"clear 1", "clear 2", "clear 4"}) {
    ClosingShop shop;
    shop.tell("sell 2");
    shop.end_close_at(grand_total_frame, false);
    shop.tell(instruction);
    shop.tell("sell 1");
    CHECK(shop.run(close_command).err == "");
    CHECK(difference_from_ledger(shop, shop.ledger) == "");
  }
}

TEST_CASE("a close that release 1.1.0 left unfinished is finished, whatever has been cleared since") {
  for (const char* instruction : {"clear 4", "clear 6", "clear 7"}) {
    HookedShop shop(scale_that("", 3));
    std::filesystem::copy(source_path("tests/data/release-1.1/closes"), shop.path("closes"),
                          std::filesystem::copy_options::recursive);
    shop.tell("sell 3");
    shop.tell(instruction);
    shop.tell("sell 2");
    CHECK(shop.run(close_command).err == "");
    CHECK(difference_from_ledger(shop, shop.ledger) == "");
  }
}

TEST_CASE("a late acknowledgement of one section does not count for another's write") {
  sim::ShopOptions options = scale_that("", 30);
  options.scales = {{0, 1}, {1, 2}};
  HookedShop shop(options);
  shop.append("PARGAT.INI",
              strf("{0}[table]\nSEC1=0 TERM1=1 MASTER1=1 IPASIG1={1}\nSEC2=1 TERM2=2 MASTER2=1 IPASIG2={1}\n",
                   impatient, own_address(2)));
  shop.set_hooks({}, [](const std::string& request, Strings& replies) {
    if (request.starts_with("08 81 00 4C 01 14")) replies = {"08 00 01 CC 01 14 00 00"};
  });
  std::string list = "plu;name;price\n";
  for (int plu = 1; plu <= 20; ++plu) list += strf("{};HAM;1,00\n", plu);
  const Result result = shop.run("wmsync all -", list);
  CHECK(result.code == 3);
  CHECK_HAS(result.out, "19 sent");
}

struct FullShop : ClosingShop {
  explicit FullShop(sim::ShopOptions options = scale_that("", 60)) : ClosingShop(std::move(options)) {
    std::string list = "plu;name;price;ingredients\n";
    for (int plu = 1; plu <= 50; ++plu) list += strf("{0};HAM;1,00;TEXT {0}\n", plu);
    ok("wmsync S 0 -", list);
  }
};

TEST_CASE("a stray refusal ends neither a backup nor a range read") {
  FullShop shop;
  for (const char* refused : {"08 80 00 4B 01 14 00 00", "08 80 00 4B 01 14 00 01", "08 80 00 4B 01 14 00 05"}) {
    shop.refuse(refused, 1);
    shop.ok("wmbackup S 0 backup");
    CHECK(shop.lines("backup/pl.csv").size() == 51);
    CHECK(shop.lines("backup/pli.csv").size() == 51);
    shop.refuse(refused, 1);
    CHECK(lines_of(shop.ok("wmplr S 0 0 99 -")).size() + lines_of(shop.ok("wmplir S 0 0 99 -")).size() == 120);
  }
}

TEST_CASE("a backup does not take stray zeros for an empty PLU") {
  FullShop shop;
  shop.set_hooks({}, [left = 2](const std::string& request, Strings& replies) mutable {
    if (request.starts_with("08 80 00 4B 01") && hex(request)[5] >= 20 && left-- > 0)
      replies[0] = replies[0].substr(0, 23) + repeat(" 00", 69);
  });
  shop.ok("wmbackup S 0 backup");
  CHECK(shop.lines("backup/pl.csv").size() == 51);
}

TEST_CASE(
    "a gap of several PLUs, or of several lines of ingredients, fails a backup and does not advise a smaller scale") {
  FullShop shop;
  for (const std::size_t place : {5U, 7U}) {
    shop.set_hooks({}, [place](const std::string& request, Strings& replies) {
      const Bytes bytes = hex(request);
      if (bytes[4] == 1 && (bytes[place] == 5 || bytes[place] == 6)) replies = {"08 00 01 15" + request.substr(11)};
    });
    const Result result = shop.run("wmbackup S 0 backup");
    CHECK(result.code != 0);
    CHECK(count_of(result.err, "INGREDIENTS") == 0);
  }
}

TEST_CASE("--prune deletes no PLU beyond where the scale's list ended for the backup") {
  FullShop shop;
  shop.set_hooks({}, [](const std::string& request, Strings& replies) {
    if (request.starts_with("08 80 00 4B 01") && hex(request)[5] >= 20) replies = {"08 00 01 15" + request.substr(11)};
  });
  shop.ok("wmbackup S 0 backup");
  shop.set_hooks({});
  shop.ok("wmrestore S 0 backup --prune");
  CHECK(count_of(shop.ok("wmplr S 0 0 99 -"), "HAM") == 50);
}

TEST_CASE("a scale that sends zeros or nothing past the end is closed and backed up") {
  for (const char* deviation : {"zeros-past-end", "silent-past-end"}) {
    ClosingShop shop(scale_that(deviation));
    shop.append("PARGAT.INI", "RESEND=adaptive TIMEOUT=0.1 REINTENTS=2 LAST_PLU=11\n");
    shop.tell("sell 3");
    CHECK(shop.run(close_command).err == "");
    shop.check_all_closed(1);
    if (deviation != std::string_view("zeros-past-end")) continue;
    CHECK(shop.run("wmbackup S 0 backup").err == "");
    CHECK(shop.lines("backup/pl.csv").size() == 4);
    CHECK(shop.scale.take_requests().size() < 3000);
  }
}

TEST_CASE("a PLU that the scale acknowledges and does not keep does not count as sent") {
  HookedShop shop(scale_that("zeros-past-end"));
  CHECK_HAS(shop.fails(7, "wmplw -", plu_line(0, 1, "HAM", 1) + plu_line(0, 40, "EGGS", 2)), "LAST_PLU");
  const Result sync = shop.run("wmsync S 0 -", "plu;name;price\n2;MILK;1,00\n40;EGGS;2,00\n41;SALT;2,00\n");
  CHECK(sync.code == 7);
  CHECK_HAS(sync.out, "1 sent");
  shop.append("PARGAT.INI", "LAST_PLU=11\n");
  shop.scale.take_requests();
  for (const char* command : {"wmplw -", "wmsync S 0 -"})
    CHECK_HAS(shop.fails(4, command, plu_line(0, 40, "EGGS", 2)), "above LAST_PLU");
  CHECK(shop.scale.take_requests().empty());
}

TEST_CASE("a LAST_PLU that is too low costs a close no totals") {
  ClosingShop shop;
  shop.append("PARGAT.INI", "LAST_PLU=3\n");
  shop.tell("sell 9");
  shop.ok(close_command);
  shop.check_all_closed(1);
}

TEST_CASE("ingredients that need more lines than the scale has are not begun") {
  const std::string list =
      "plu;name;price;ingredients\n1;CAKE;1,00;" + repeat("HARINA, ", 29) + "ALERGENOS: CACAHUETES\n";
  const HookedShop source(scale_that(""));
  source.ok("wmsync S 0 -", list);
  source.ok("wmbackup S 0 backup");
  for (const auto& [deviation, code] : {std::pair("ten-lines", 6), {"drops-lines", 7}}) {
    for (const std::string& command :
         {std::string("wmsync S 0 -"), strf("wmrestore S 0 \"{}\"", show(source.path("backup")))}) {
      const HookedShop shop(scale_that(deviation));
      CHECK_HAS(shop.fails(code, command, list), "INGREDIENTS");
      CHECK(count_of(shop.ok("wmplr S 0 1 1 -"), "CAKE") == 0);
      shop.append("PARGAT.INI", "INGREDIENTS=10\n");
      CHECK(count_of(shop.ok("wmplir S 0 1 1 -"), "HARINA") == 0);
    }
  }
}

TEST_CASE("a backup keeps the lines beyond INGREDIENTS, and its short texts restore onto a smaller scale") {
  const HookedShop shop(scale_that("long-ingredients"));
  shop.ok("wmplw -", plu_line(0, 1, "CAKE", 1));
  CHECK_HAS(shop.fails(0, "wmbackup S 0 backup"), "INGREDIENTS=43");
  CHECK_HAS(shop.read("backup/pli.csv"), "CONTAINS PEANUTS");
  shop.write("backup/pli.csv", "plu,ingredients\n1,SHORT\n");
  const HookedShop smaller(scale_that(""));
  smaller.ok(strf("wmrestore S 0 \"{}\"", show(shop.path("backup"))));
  CHECK_HAS(smaller.ok("wmplir S 0 1 1 -"), "SHORT");
}

}  // namespace
}  // namespace shopwire::test
