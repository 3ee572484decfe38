#include "support/closing_shop.hpp"

// wmclose --copy-to: the three files of a back office.

namespace shopwire::test {
namespace {

TEST_CASE("--copy-to warns before it replaces another section's totals") {
  ClosingShop shop;
  shop.tell("sell 1");
  shop.write("ACVNR.ASC", "S 04 00");
  CHECK_HAS(shop.run("wmclose S 0 closes --copy-to .").err, "has the totals of S 04");
}

TEST_CASE("a second close with --copy-to says that the copies of the totals are only its own") {
  ClosingShop shop;
  shop.tell("sell 3");
  CHECK(shop.run("wmclose S 0 closes --copy-to .").err == "");
  shop.tell("sell 1");
  CHECK_HAS(shop.run("wmclose S 0 closes --copy-to .").err, "get only its totals");
}

TEST_CASE("--copy-to and wmtotik share their memory, so neither repeats what the other has saved") {
  const std::string close = "wmclose S 0 closes --copy-to .";
  const std::string collect = "wmtotik S 0 0 20000 TOTIK.ASC 1";
  for (const bool close_first : {true, false}) {
    ClosingShop shop;
    shop.tell("sell 3");
    shop.end_close_at(erase_frame, false, SIGKILL, close_first ? close : collect);
    if (close_first) shop.ok(collect);
    shop.ok(close);
    shop.check_all_closed(1);
    CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
  }
}

TEST_CASE("--copy-to keeps the totals of a close just made, and gives zeros for a later day without sales") {
  ClosingShop shop;
  shop.tell("sell 3");
  for (int run = 0; run < 2; ++run) shop.ok("wmclose S 0 closes --copy-to .");
  CHECK(field_sum(shop.lines("ACVNR.ASC"), 8) == ledger_total(shop.ledger));
  for (const char* file : {"ACVNR.ASC", "ACPLR.ASC"})
    std::filesystem::last_write_time(shop.path(file), std::filesystem::last_write_time(shop.path(file)) - 24h);
  shop.ok("wmclose S 0 closes --copy-to .");
  CHECK(shop.lines("ACVNR.ASC").size() == 24);
  CHECK(field_sum(shop.lines("ACVNR.ASC"), 8) == 0);
  shop.check_all_closed(1);
}

TEST_CASE("a close that was begun with --copy-to makes its copies, also if the run that finishes it lacks the option") {
  for (const auto& [request, state_is_lost] :
       {std::pair(block_frame, false), {erase_frame, false}, {erase_frame, true}}) {
    for (const char* again : {"wmclose S 0 closes", "wmclose S 0 closes --finish"}) {
      ClosingShop shop;
      shop.tell("sell 3");
      shop.end_close_at(request, true, SIGKILL, "wmclose S 0 closes --copy-to office");
      shop.tell("unblock");
      shop.tell("sell 1");
      if (state_is_lost) std::filesystem::remove_all(shop.path("shopwire-state"));
      shop.ok(again);
      shop.check_all_closed(1);
      CHECK(as_ledger(shop.lines("office/TOTIK.ASC")) == shop.ledger);
      CHECK(field_sum(shop.lines("office/ACVNR.ASC"), 8) == ledger_total(shop.ledger));

      // The next close is on its own again.
      const std::string copied = shop.read("office/TOTIK.ASC");
      shop.tell("sell 1");
      shop.ok(close_command);
      CHECK(shop.read("office/TOTIK.ASC") == copied);
    }
  }
}

TEST_CASE("'all' finishes a section's close with its copies, and the next section does not get them") {
  sim::ShopOptions options = with_plus(12);
  options.scales = {{0, 1}, {2, 2}};
  ClosingShop shop(options);
  shop.append(
      "PARGAT.INI",
      strf("[table]\nSEC1=0 TERM1=1 MASTER1=1 IPASIG1={0}\nSEC2=2 TERM2=2 MASTER2=1 IPASIG2={0}\n", own_address(2)));
  shop.tell("sell 3");
  shop.end_close_at(erase_frame, true, SIGKILL, "wmclose S 0 closes --copy-to office");
  shop.ok("wmclose all closes");
  const Strings closes = closes_in(shop);
  REQUIRE(closes.size() == 2);
  for (const char* file : {"/TOTIK.ASC", "/ACVNR.ASC"})
    CHECK(shop.read(std::string("office") + file) == shop.read(closes.front() + file));
}

TEST_CASE("a close whose folder of copies has gone is finished without them, with a warning") {
  ClosingShop shop;
  shop.tell("sell 3");
  shop.end_close_at(erase_frame, true, SIGKILL, "wmclose S 0 closes --copy-to office");
  std::filesystem::remove_all(shop.path("office"));
  CHECK_HAS(shop.run(close_command).err, "office, which is gone");
  shop.check_all_closed(1);
  CHECK_FALSE(shop.exists("office"));
}

TEST_CASE("neither a close nor its copies go into a finished close") {
  ClosingShop shop;
  shop.tell("sell 1");
  shop.ok(close_command);
  const std::string close = closes_in(shop).at(0);
  const Strings files = list_folder(shop.path(close));
  shop.tell("sell 1");
  for (const std::string& arguments : {close, close + "/more", "closes --copy-to " + close})
    CHECK_HAS(shop.fails(4, "wmclose S 0 " + arguments), "inside a close");
  CHECK(list_folder(shop.path(close)) == files);
  // A file of the user's may have the name of a close's summary.
  shop.write("close.txt", "a log\n");
  shop.ok("wmclose S 0 closes --copy-to .");
  shop.check_all_closed(2);
}

}  // namespace
}  // namespace shopwire::test
