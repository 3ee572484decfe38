#include "support/closes.hpp"

namespace shopwire::test {
namespace {

struct Sold : Sandbox {
  Sold() { write_two_tickets(*this); }

  std::string csv(std::string_view options) const { return ok(strf("wmreport TOTIK.ASC --format csv {}", options)); }
};

TEST_CASE("without options and without PARGAT.INI, the report is a table of days") {
  const Sold box;
  CHECK(box.ok("wmreport TOTIK.ASC") ==
        "day         tickets  average  amount\n"
        "----------  -------  -------  ------\n"
        "2026-12-20        1    13.59   13.59\n"
        "2026-12-21        1     4.48    4.48\n"
        "----------  -------  -------  ------\n"
        "total                          18.07\n");
}

TEST_CASE("PARGAT.INI names the payment modes, and says how many decimals there are") {
  const Sold box;
  box.write("PARGAT.INI", "PAYMENT_NAMES=Cash, Card\nDECIMALS=0\n");
  CHECK(lines_of(box.ok("wmreport . --by payment --format json")).at(1) ==
        R"({"payment":1,"name":"Card","tickets":1,"average":1359,"amount":1359})");
}

TEST_CASE("--by chooses the view") {
  const Sold box;
  for (const auto& [view, columns] :
       {std::pair("sale", "time,"), {"plu", "section,plu,"}, {"vendor", "section,vendor,"}, {"hour", "hour,"}})
    CHECK(box.csv(strf("--by {}", view)).starts_with(columns));
}

TEST_CASE("tickets may come from standard input") {
  const Sold box;
  CHECK(box.ok("wmreport - --format csv", box.read("TOTIK.ASC")) == box.csv(""));
}

TEST_CASE("standard input may be in JSON") {
  const SimulatedShop shop("--sell 30 --plus 3");
  shop.ok("wmtotik S 0 0 20000 t.jsonl");
  shop.ok("wmclose S 0 closes");
  CHECK(shop.ok("wmreport - --by sale", shop.read("t.jsonl")) == shop.ok("wmreport closes --by sale"));
}

TEST_CASE("a close whose tickets have been changed draws a warning") {
  const SimulatedShop shop("--sell 1 --plus 3");
  shop.ok("wmclose S 0 closes");
  shop.write(closes_in(shop).at(0) + "/TOTIK.ASC", "");
  CHECK_HAS(shop.run("wmreport closes").err, "TOTIK.ASC has been changed");
}

TEST_CASE("--html writes the page, and prints nothing") {
  const Sold box;
  CHECK(box.ok("wmreport TOTIK.ASC --html page.html") == "");
  CHECK_HAS(box.read("page.html"), "<b>18.07</b>");
}

TEST_CASE("a scale's text is no formula in CSV, and no escape sequence on the terminal") {
  const Sold box;
  box.write("PLR.ASC", plu_line(0, 8, "=1+1", 120));
  box.write("VNR.ASC", "S 00 03 \x1B[2J\r\n");
  CHECK_HAS(box.csv("--by plu"), ",'=1+1,");
  CHECK(count_of(box.ok("wmreport TOTIK.ASC --by vendor"), "\x1B") == 0);
}

TEST_CASE("--from and --to include their own day or minute") {
  const Sold box;
  CHECK(lines_of(box.csv("--to 2026-12-20")).size() == 2);
  CHECK(lines_of(box.csv("--from 2026-12-20T10:30 --to 2026-12-21T17:05")).size() == 3);
  CHECK(lines_of(box.csv("--from 2026-12-20T10:31 --to 2026-12-21T17:04")).size() == 1);
  CHECK_HAS(box.fails(4, "wmreport TOTIK.ASC --from 20/12/2026"), "like 2026-12-20");
  box.fails(4, "wmreport TOTIK.ASC --from 2026-12-21 --to 2026-12-20");
}

TEST_CASE("tickets whose lines do not add up are counted, and named in a warning") {
  const Sandbox box;
  const TicketText ticket{.number = 5};
  box.write("t", TicketText{.number = 4}.operation(1, 1, 70, 70) + ticket.header(900, 0, 1) +
                     ticket.operation(1, 1, 1000, 1000));
  const Result result = box.run("wmreport t --by plu --format csv");
  CHECK(result.code == 0);
  CHECK_HAS(result.out, "0,1,,2,0.000,2,10.70\n0,,(not on any line),1,0.000,0,-1.00\n");
  CHECK_HAS(result.err, "in 2 tickets, the lines do not add up");
  CHECK_HAS(result.err, "ticket 4 of 2026-12-20 10:30: there is no header");
  CHECK_HAS(result.err, "ticket 5 of 2026-12-20 10:30: the header says 9.00, and the lines 10.00");
}

TEST_CASE("the page replaces no input") {
  const Sold box;
  CHECK_HAS(box.fails(4, "wmreport . --html TOTIK.ASC"), "is an input");
  CHECK(box.lines("TOTIK.ASC").size() == 5);
}

TEST_CASE("the page replaces only an earlier page, and somebody's close.txt is no close") {
  const Sold box;
  box.write("close.txt", "Closed on Sundays\n");
  CHECK_HAS(box.fails(4, "wmreport . --html close.txt"), "no page of wmreport's");
  box.write("index.html", "<p>Welcome");
  CHECK_HAS(box.run("wmreport . --html index.html").err, "and is now index.html.");
  CHECK(box.run("wmreport . --html index.html").err == "");
  CHECK(box.read("close.txt") == "Closed on Sundays\n");
}

TEST_CASE("a ticket with an impossible time draws a warning, also if the period leaves it out") {
  const Sandbox box;
  const TicketText ticket{.time = "61 25 30 02 26"};
  box.write("t", ticket.header(100, 0, 1) + ticket.operation(1, 1, 100, 100));
  for (const char* command : {"wmreport t", "wmreport t --from 2026-12-01"})
    CHECK_HAS(box.run(command).err, "1 ticket with an impossible date or time");
}

}  // namespace
}  // namespace shopwire::test
