#include <algorithm>
#include <csignal>
#include <utility>

#include "support/closing_shop.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("a close has the files that the single drivers write, and prints nothing") {
  ClosingShop shop;
  shop.tell("sell 9");
  const Strings reads{"wmtotik S 0 0 20000", "wmacvnr S 0 0 99", "wmacplr S 0 0 9999", "wmchor S 0 0 31",
                      "wmcdir S 0 0 31"};
  for (const std::string& read : reads) shop.ok(read);
  const Result result = shop.run(close_command);
  CHECK(result.code == 0);
  CHECK(result.out + result.err == "");
  shop.check_all_closed(1);
  const std::string close = closes_in(shop).at(0);
  CHECK(close == strf("closes/{}-S00-000", DateTime::now().date()));
  for (const char* file : {"TOTIK.ASC", "ACVNR.ASC", "ACPLR.ASC", "CHOR.ASC", "CDIR.ASC"})
    CHECK(shop.read(close + '/' + file) == shop.read(file));
  CHECK(decode_file(shop.read(close + "/PLR.ASC")) == plu_line(0, 1, "JAMÓN", 1890) + plu_line(0, 7, "QUESO", 1250));
  CHECK_HAS(shop.read(close + "/VNR.ASC"), "S 00 01 Dos");
  CHECK_FALSE(shop.exists("ORDENES.ERR"));
}

TEST_CASE("a killed close is finished by the next, also if staff have unblocked the scale and sold") {
  for (const auto& [request, carried_out, closes] : {std::tuple(block_frame, true, 1U),
                                                     {erase_frame, false, 1U},
                                                     {erase_frame, true, 1U},
                                                     {grand_total_frame, false, 1U},
                                                     {grand_total_frame, true, 2U}}) {
    const std::string label = strf("{} {}", request, carried_out);
    INFO(label);
    ClosingShop shop;
    shop.tell("sell 3");
    shop.end_close_at(request, carried_out);
    CHECK(closes_in(shop).empty());
    shop.tell("unblock");
    shop.tell("sell 2");
    CHECK(shop.run(close_command).err == "");
    shop.check_all_closed(closes);
  }
}

TEST_CASE("a saved line is known again, although its reply now lacks the bytes that no column shows") {
  ClosingShop shop;
  shop.tell("sell 3");
  shop.end_close_at(erase_frame, false);
  shop.set_hooks({}, [](const std::string& request, Strings& replies) {
    constexpr std::size_t header_and_columns = 8 + 36;
    if (request.starts_with("08 80 00 4B 3D")) replies[0] = replies[0].substr(0, 3 * header_and_columns - 1);
  });
  CHECK(shop.run(close_command).err == "");
  shop.check_all_closed(1);
}

TEST_CASE("a grand total that staff make after a kill ends that close, and its tickets do not come again") {
  ClosingShop shop;
  shop.tell("sell 3");
  shop.end_close_at(erase_frame, false);
  shop.ok("wmclrgt S 0 3");
  SUBCASE("with later sales") {
    shop.tell("sell 2");
    shop.ok("wmclose S 0 closes --finish");
    CHECK(shop.run(close_command).err == "");
    shop.check_all_closed(2);
  }
  SUBCASE("without") {
    CHECK(shop.run(close_command).err == "");
    shop.check_all_closed(1);
  }
}

TEST_CASE("a counter that also counts an unblocking does not make a close's totals count twice") {
  ClosingShop shop;
  shop.tell("sell 3");
  shop.end_close_at(erase_frame, false);
  shop.ok("wmclrgt S 0 8");
  shop.tell("sell 1");
  shop.ok(close_command);
  CHECK(difference_from_ledger(shop, shop.ledger) == "");
}

TEST_CASE("a killed close is finished when the scale has another address, or the job another state folder") {
  ClosingShop shop;
  shop.tell("sell 3");
  shop.end_close_at(erase_frame, true);
  shop.tell("unblock");
  shop.tell("sell 2");
  MockScale moved([&](const std::string& request) { return Strings{to_hex(shop.shop.answer(hex(request)).value())}; },
                  3);
  shop.write("PARGAT.INI", scale_ini(moved.endpoint()) + "STATE_DIR=other\n");
  CHECK(shop.run(close_command).err == "");
  shop.check_all_closed(1);
}

TEST_CASE("a saved close that has gone with its folder is named in a warning") {
  ClosingShop shop;
  shop.tell("sell 3");
  shop.end_close_at(grand_total_frame, true);
  std::filesystem::rename(shop.path("closes"), shop.path("closes-moved"));
  CHECK_HAS(shop.run(close_command).err, "is gone");
  shop.ok("wmclose S 0 closes-moved --finish");
  CHECK(difference_from_ledger(shop, shop.ledger) == "");
}

TEST_CASE("SIGTERM unblocks the section, and clears nothing") {
  ClosingShop shop;
  shop.tell("sell 3");
  CHECK(shop.end_close_at("08 80 00 4B 08 05", false, SIGTERM).code == 130);
  CHECK(shop.tell("status") == "S 0: selling, has tickets, 0 grand totals");
}

TEST_CASE("--finish completes a close that died, and begins none") {
  ClosingShop shop;
  shop.tell("sell 3");
  shop.ok("wmbloq S 0");
  shop.ok("wmclose S 0 closes --finish");
  CHECK(shop.tell("status") == "S 0: selling, has tickets, 0 grand totals");
  shop.end_close_at("08 80 00 4B 07", false);
  shop.ok("wmclose S 0 closes --finish");
  shop.check_all_closed(1);
}

TEST_CASE("--finish unblocks the section whatever is wrong with the files") {
  for (const char* obstacle : {"shopwire-state", "TOTIK.ASC/x"}) {
    ClosingShop shop;
    shop.shop.answer(hex(block_frame));
    std::filesystem::remove_all(shop.path("shopwire-state"));
    shop.write(obstacle, "");
    CHECK(shop.run("wmclose S 0 closes --copy-to . --finish").code != 0);
    CHECK_HAS(shop.tell("status"), "selling");
  }
}

TEST_CASE("a difference between the tickets and the totals draws a warning, and the day is closed") {
  ClosingShop shop;
  shop.tell("sell 2");
  shop.tell("clear 4");
  shop.tell("sell 1");
  const Result result = shop.run(close_command);
  CHECK(result.code == 0);
  CHECK_HAS(result.err, strf("and the vendors' totals to {}.{:02}", ledger_total(shop.ledger) / 100,
                             ledger_total(shop.ledger) % 100));
  CHECK_HAS(shop.tell("status"), "S 0: selling, no tickets");
  CHECK_HAS(shop.run("wmreport closes").err, "does not agree with the scale");
  CHECK(shop.exists(closes_in(shop).at(0) + "/ACVNR.ASC.hex"));
}

TEST_CASE("tickets that wmtotik took at noon draw no warning, unless the report lacks their file") {
  ClosingShop shop;
  shop.tell("sell 2");
  shop.ok("wmtotik S 0 0 20000 NOON.ASC 1");
  shop.tell("sell 1");
  CHECK(shop.run(close_command).err == "");
  const Result whole = shop.run("wmreport closes NOON.ASC");
  CHECK_HAS(whole.out, amount_text(ledger_total(shop.ledger), 2));
  CHECK(whole.err == "");
  CHECK_HAS(shop.run("wmreport closes").err, "give it that file too");
}

TEST_CASE("one dead section does not stop the others") {
  sim::ShopOptions options = with_plus(12);
  options.scales = {{0, 1}, {2, 2}};
  ClosingShop shop(options);
  shop.append("PARGAT.INI", "TIMEOUT=0.3 REINTENTS=1\n[table]\n");
  for (const int section : {0, 1, 2})
    shop.append("PARGAT.INI", strf("SEC{0}={1} TERM{0}={0} MASTER{0}=1 IPASIG{0}={2}\n", section + 1, section,
                                   own_address(section == 1 ? 9 : 2)));
  shop.tell("sell 2");
  CHECK_HAS(shop.fails(3, "wmclose all closes"), "S 1 at");
  CHECK(closes_in(shop).size() == 2);
  CHECK(difference_from_ledger(shop, shop.ledger) == "");
}

TEST_CASE("a dry run only reads, and nothing is sent for wrong arguments or if the folder cannot be made") {
  ClosingShop shop;
  shop.ok("wmclose S 0 closes --dry-run");
  for (const std::string& request : shop.scale.take_requests()) CHECK(request.starts_with("08 80 00 4B"));
  shop.fails(4, "wmclose T 1 closes");
  shop.fails(4, "wmclose S 0");
  shop.fails(5, "wmclose S 0 PLW.ASC");
  CHECK(shop.scale.take_requests().empty());
  CHECK_FALSE(shop.exists("closes"));
}

/// The sum of the last column of a report in CSV.
std::int64_t report_total(const Sandbox& box, std::string_view options) {
  const Strings rows = lines_of(box.ok(strf("wmreport closes --format csv {}", options)));
  std::int64_t cents = 0;
  for (const std::string& row : std::span(rows).subspan(1))
    cents += parse_integer(replace_all(split(row, ',').back(), ".", "")).value();
  return cents;
}

TEST_CASE("a week of closes, some killed, adds up to the ledger in every view and on every day") {
  ClosingShop shop;
  const std::vector<std::pair<std::string, bool>> kills{{"", false}, {block_frame, true},       {erase_frame, true},
                                                        {"", false}, {grand_total_frame, true}, {erase_frame, false},
                                                        {"", false}};
  std::map<int, std::int64_t> takings;
  int day = 7;
  for (const auto& [request, carried_out] : kills) {
    const std::int64_t before = ledger_total(shop.ledger);
    shop.tell("unblock");
    for (const int hour : {9, 13, 18}) {
      shop.ok("wmrelw -", strf("S 00 00 00 {:02} {:02} 12 2026\n", hour, day));
      shop.tell("sell 7");
    }
    takings[day++] = ledger_total(shop.ledger) - before;
    shop.ok("wmrelw S 0 --now");
    if (request.empty()) CHECK(shop.run(close_command).err == "");
    if (!request.empty()) shop.end_close_at(request, carried_out);
  }
  shop.check_all_closed(4);
  for (const char* view : {"sale", "plu", "vendor", "hour", "day", "payment"})
    CHECK(report_total(shop, strf("--by {}", view)) == ledger_total(shop.ledger));
  for (const auto& [date, amount] : takings)
    CHECK(report_total(shop, strf("--by plu --from 2026-12-{0:02} --to 2026-12-{0:02}", date)) == amount);
  CHECK_HAS(shop.ok("wmreport closes --by plu"), "JAMÓN");
  CHECK_HAS(shop.ok("wmreport closes --html -"), "All 4 closes agreed");
}

}  // namespace
}  // namespace shopwire::test
