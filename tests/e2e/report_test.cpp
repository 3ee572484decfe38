#include <algorithm>

#include "support/closes.hpp"

namespace shopwire::test {
namespace {

/// Two tickets on two days: 1.250 kg and 2 pieces, and then 0.500 kg.
struct Sold : Sandbox {
  Sold() {
    const TicketText first{.number = 41};
    const TicketText second{.number = 42, .time = "05 17 21 12 26", .vendor = 3};
    write("TOTIK.ASC", first.header(1359, 0, 2) + first.operation(7, 1250, 895, 1119) +
                           first.operation(8, 2, 120, 240, 2) + second.header(448, 0, 1, 0) +
                           second.operation(7, 500, 895, 448));
    write("PLR.ASC", encode_text(plu_line(0, 7, "AÑOJO", 895), Charset::windows1252));
    write("VNR.ASC", "S 00 03 Obrador\r\n");
  }

  std::string csv(std::string_view options) const { return ok(strf("wmreport TOTIK.ASC --format csv {}", options)); }
};

TEST_CASE("a sale's row has its time, article, quantity and amount") {
  CHECK(Sold().csv("--by sale") ==
        "time,section,terminal,ticket,vendor,vendor_name,payment,plu,name,quantity,unit,price,amount\n"
        "2026-12-20T10:30:00,0,1,41,0,,1,7,AÑOJO,1.250,kg,8.95,11.19\n"
        "2026-12-20T10:30:00,0,1,41,0,,1,8,,2,piece,1.20,2.40\n"
        "2026-12-21T17:05:00,0,1,42,3,Obrador,0,7,AÑOJO,0.500,kg,8.95,4.48\n");
}

TEST_CASE("each view groups the sales, and needs no PARGAT.INI") {
  const Sold box;
  CHECK(box.csv("--by plu") ==
        "section,plu,name,sales,kg,pieces,amount\n0,7,AÑOJO,2,1.750,0,15.67\n0,8,,1,0.000,2,2.40\n");
  CHECK(box.csv("--by vendor") ==
        "section,vendor,name,tickets,average,amount\n0,0,,1,13.59,13.59\n0,3,Obrador,1,4.48,4.48\n");
  CHECK(box.csv("--by hour") == "hour,tickets,average,amount\n10,1,13.59,13.59\n17,1,4.48,4.48\n");
  CHECK(box.ok("wmreport TOTIK.ASC") ==
        "day         tickets  average  amount\n"
        "----------  -------  -------  ------\n"
        "2026-12-20        1    13.59   13.59\n"
        "2026-12-21        1     4.48    4.48\n"
        "----------  -------  -------  ------\n"
        "total                          18.07\n");
  box.write("PARGAT.INI", "PAYMENT_NAMES=Cash, Card\nDECIMALS=0\n");
  CHECK(lines_of(box.ok("wmreport . --by payment --format json")).at(1) ==
        R"({"payment":1,"name":"Card","tickets":1,"average":1359,"amount":1359})");
}

TEST_CASE("--from and --to include their own day or minute") {
  const Sold box;
  CHECK(lines_of(box.csv("--to 2026-12-20")).size() == 2);
  CHECK(lines_of(box.csv("--from 2026-12-20T10:30 --to 2026-12-21T17:05")).size() == 3);
  CHECK(lines_of(box.csv("--from 2026-12-20T10:31 --to 2026-12-21T17:04")).size() == 1);
  CHECK_HAS(box.fails(4, "wmreport TOTIK.ASC --from 20/12/2026"), "like 2026-12-20");
  box.fails(4, "wmreport TOTIK.ASC --from 2026-12-21 --to 2026-12-20");
}

TEST_CASE("a cancelled line does not count, and a line that the header takes away is negative") {
  const Sandbox box;
  const TicketText ticket;
  box.write("t", ticket.header(1000, 5, 3) + ticket.operation(1, 1, 1000, 1000) +
                     ticket.operation(2, 1, 300, 300, 1, 1) + ticket.operation(3, 1, 5, 5, 9));
  const Result result = box.run("wmreport t --by plu --format csv");
  CHECK(result.out == "section,plu,name,sales,kg,pieces,amount\n0,1,,1,0.000,1,10.00\n0,3,,1,0.000,-1,-0.05\n");
  CHECK(result.err == "");
}

TEST_CASE("a ticket is worth its header, and one whose lines differ is counted and shown") {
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
  CHECK_HAS(box.ok("wmreport t --html -"), "the header says 9.00");
}

TEST_CASE("tickets in any of the formats give the same report, and those that two inputs hold count once") {
  const SimulatedShop shop("--sell 30 --plus 3");
  for (const char* file : {"t.asc", "t.csv", "t.jsonl"}) shop.ok(strf("wmtotik S 0 0 20000 {}", file));
  shop.write("saved.txt",
             "\xEF\xBB\xBFSales\r\n" + replace_all(replace_all(shop.read("t.csv"), ",", ";"), "\n", "\r\n"));
  shop.ok("wmclose S 0 closes");
  const std::string expected = shop.ok("wmreport closes --by sale");
  CHECK(lines_of(expected).size() > 30);
  for (const char* inputs : {"t.asc", "t.csv", "t.jsonl", "saved.txt", "closes closes t.csv t.asc"})
    CHECK(shop.ok(strf("wmreport {} --by sale", inputs)) == expected);
  CHECK(shop.ok("wmreport - --by sale", shop.read("t.jsonl")) == expected);
  CHECK_HAS(shop.run("wmreport closes t.csv").err, "holds 30 tickets more than once");
}

TEST_CASE("a ticket that comes in parts, or in another order, is counted once") {
  const SimulatedShop shop("--sell 5 --plus 3");
  for (const char* read :
       {"S 0 0 99 all.csv 0", "S 0 0 99 headers 3", "S 0 0 1 begin 0", "S 0 2 99 rest 0", "T 1 0 99 terminal 0"})
    shop.ok(strf("wmtotik {}", read));
  Strings rows = shop.lines("all.csv");
  std::reverse(rows.begin() + 1, rows.end());
  shop.write("sorted.txt", replace_all(join(rows, "\n"), ",", "\t"));
  const std::string expected = shop.ok("wmreport all.csv --by plu");
  for (const char* inputs : {"headers all.csv", "all.csv begin", "rest all.csv", "begin rest", "rest headers begin",
                             "sorted.txt", "all.csv terminal"}) {
    const Result result = shop.run(strf("wmreport {} --by plu", inputs));
    CHECK_MESSAGE(result.out == expected, std::string(inputs));
    CHECK(count_of(result.err, "do not add up") == 0);
  }
}

TEST_CASE("in an exchange at the same price, other tickets show which line is the return") {
  const Sandbox box;
  const TicketText exchange{1};
  const TicketText refund{2};
  box.write("t", exchange.header(50, 50, 2) + exchange.operation(1, 1, 50, 50, 0) +
                     exchange.operation(2, 1, 50, 50, 2) + refund.header(0, 50, 1) + refund.operation(2, 1, 50, 50, 2));
  CHECK_HAS(box.ok("wmreport t --by plu --format csv"), "0,1,,1,0.000,1,0.50\n0,2,,2,0.000,-2,-1.00\n");
}

TEST_CASE("the page replaces no input") {
  const Sold box;
  CHECK_HAS(box.fails(4, "wmreport . --html TOTIK.ASC"), "is an input");
  CHECK(box.lines("TOTIK.ASC").size() == 5);
}

TEST_CASE("a file that is longer than the pieces in which it is read loses no line") {
  const Sandbox box;
  std::string lines;
  for (int number = 1; number <= 4000; ++number)
    lines += TicketText{number}.header(100, 0, 1) + TicketText{number}.operation(1, 1, 100, 100);
  for (const char* line_end : {"\r\n", "\n", "\r"}) {
    box.write("t", replace_all(lines, "\r\n", line_end));
    CHECK_HAS(box.ok("wmreport t --format csv"), "2026-12-20,4000,1.00,4000.00");
  }
}

TEST_CASE("a damaged line is refused with its place, but a last line that was cut short is only left out") {
  const Sold box;
  const std::string whole = box.read("TOTIK.ASC");
  box.write("cut", whole + whole.substr(0, 50));
  CHECK_HAS(box.run("wmreport cut").err, "the last line is cut short");
  box.write("bad", replace_all(whole, "0000000240", "00000002x0"));
  CHECK_HAS(box.fails(4, "wmreport bad"), "bad, line 3: field amount");
  box.write("prices.csv", "plu,price\n1,2\n");
  CHECK_HAS(box.fails(4, "wmreport prices.csv"), "not ticket lines");
  box.fails(2, "wmreport missing");
}

TEST_CASE("a sale keeps the name of its own close, and a changed close is noticed") {
  const SimulatedShop shop("--plus 3");
  for (const char* name : {"FIRST", "SECOND"}) {
    shop.ok("wmplw -", plu_line(0, 1, name, 100));
    shop.tell("sell 1");
    shop.ok("wmclose S 0 closes");
  }
  const Strings sales = lines_of(shop.ok("wmreport closes --by sale --format csv"));
  CHECK(count_of(sales.at(1), "FIRST") == 1);
  CHECK(count_of(sales.back(), "SECOND") == 1);
  shop.write(closes_in(shop).at(0) + "/TOTIK.ASC", "");
  CHECK_HAS(shop.run("wmreport closes").err, "TOTIK.ASC has been changed");
  CHECK_HAS(shop.ok("wmreport closes --html -"), "1 of 2 closes did not agree");
}

TEST_CASE("the sums of a past period have the names of that period") {
  const SimulatedShop shop("--plus 3");
  for (const auto& [name, day] : {std::pair("FIRST", 21), {"SECOND", 22}}) {
    shop.ok("wmplw -", plu_line(0, 1, name, 100));
    shop.ok("wmvnw -", strf("S 00 00 {0}\nS 00 01 {0}\nS 00 02 {0}\nS 00 03 {0}\n", name));
    shop.ok("wmrelw -", strf("S 00 00 00 10 {} 12 2025\n", day));
    shop.tell("sell 20");
    shop.ok("wmclose S 0 closes");
  }
  for (const char* view : {"--by plu", "--by vendor", "--html -"}) {
    CHECK(count_of(shop.ok(strf("wmreport closes {} --to 2025-12-21", view)), "SECOND") == 0);
    CHECK(count_of(shop.ok(strf("wmreport closes {}", view)), "FIRST") == 0);
  }
}

TEST_CASE("the page loads nothing, and text from a scale stays text") {
  const Sold box;
  box.write("PLR.ASC", plu_line(0, 7, "<script>a&b</script>", 895) + plu_line(0, 8, "=1+1", 120));
  box.write("VNR.ASC", "S 00 03 \"><img src=x>\x1B[2J\r\n");
  CHECK(box.ok("wmreport TOTIK.ASC --html page.html") == "");
  const std::string page = box.read("page.html");
  CHECK_HAS(page, "&lt;script&gt;a&amp;b&lt;/script&gt;");
  CHECK_HAS(page, "<b>18.07</b>");
  for (const char* part : {"<script", "<img", "href", "url(", "http:", "https:", "\x1B"})
    CHECK(count_of(page, part) == 0);
  CHECK_HAS(box.csv("--by plu"), ",'=1+1,");
  CHECK(count_of(box.ok("wmreport TOTIK.ASC --by vendor"), "\x1B") == 0);
}

TEST_CASE("a report without sales, or with an impossible date, still has a page") {
  const Sandbox box;
  make_folder(box.path("closes"));
  CHECK_HAS(box.ok("wmreport closes --html -"), "No sales");
  const TicketText ticket{.time = "99 99 00 00 00"};
  box.write("t", ticket.header(100, 0, 1) + ticket.operation(1, 1, 100, 100) + TicketText{}.header(0, 50, 0));
  CHECK_HAS(box.ok("wmreport t --html -"), "2000-00-00");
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
