#include "report/report.hpp"
#include "close/modelled_day.hpp"
#include "maxima/tickets.hpp"
#include "report/report_on.hpp"

namespace shopwire::test {
namespace {

using sales::Grouping;

struct TwoTickets : Sandbox {
  TwoTickets() { write_two_tickets(*this); }
};

struct ReportedShop : ModelledDay {
  void read_tickets(const std::string& file, Format format, maxima::Range range = {0, 20000}, bool headers_only = false,
                    maxima::Destination from = {}) {
    in_job([&](maxima::Exchange& link) {
      maxima::TicketFile tickets(link, from);
      Output output(show(path(file)));
      maxima::copy_tickets(tickets, output, {file, {format, Charset::utf8, "\n"}, range, headers_only}, warnings);
    });
  }

  /// A day on which the one article and all vendors have this name.
  void sell_and_close(const char* name, int day) {
    load("pl", plu_line(0, 1, name, 100) + plu_line(0, 7, "", 0));
    load("vn", strf("S 00 00 {0}\nS 00 01 {0}\nS 00 02 {0}\nS 00 03 {0}\n", name));
    load("rel", strf("S 00 00 00 10 {} 12 2025\n", day));
    shop.sell(20);
    close();
  }
};

struct TwoCloses : ReportedShop {
  TwoCloses() {
    sell_and_close("FIRST", 21);
    sell_and_close("SECOND", 22);
  }
};

TEST_CASE_FIXTURE(TwoTickets, "a sale's row has its time, article, quantity and amount") {
  CHECK(ReportOn(*this, "TOTIK.ASC").csv(Grouping::sale) ==
        "time,section,terminal,ticket,vendor,vendor_name,payment,plu,name,quantity,unit,price,amount\n"
        "2026-12-20T10:30:00,0,1,41,0,,1,7,AÑOJO,1.250,kg,8.95,11.19\n"
        "2026-12-20T10:30:00,0,1,41,0,,1,8,,2,piece,1.20,2.40\n"
        "2026-12-21T17:05:00,0,1,42,3,Obrador,0,7,AÑOJO,0.500,kg,8.95,4.48\n");
}

TEST_CASE_FIXTURE(TwoTickets, "each view groups the sales") {
  const ReportOn sold(*this, "TOTIK.ASC");
  CHECK(sold.csv(Grouping::plu) ==
        "section,plu,name,sales,kg,pieces,amount\n0,7,AÑOJO,2,1.750,0,15.67\n0,8,,1,0.000,2,2.40\n");
  CHECK(sold.csv(Grouping::vendor) ==
        "section,vendor,name,tickets,average,amount\n0,0,,1,13.59,13.59\n0,3,Obrador,1,4.48,4.48\n");
  CHECK(sold.csv(Grouping::hour) == "hour,tickets,average,amount\n10,1,13.59,13.59\n17,1,4.48,4.48\n");
}

TEST_CASE_FIXTURE(Sandbox, "a cancelled line does not count, and a line that the header takes away is negative") {
  const TicketText ticket;
  write("t", ticket.header(1000, 5, 3) + ticket.operation(1, 1, 1000, 1000) + ticket.operation(2, 1, 300, 300, 1, 1) +
                 ticket.operation(3, 1, 5, 5, 9));
  const ReportOn sold(*this, "t");
  CHECK(sold.csv(Grouping::plu) ==
        "section,plu,name,sales,kg,pieces,amount\n0,1,,1,0.000,1,10.00\n0,3,,1,0.000,-1,-0.05\n");
  CHECK(sold.warnings.text == "");
  CHECK(sold.report.not_adding_up == 0);
}

TEST_CASE_FIXTURE(Sandbox, "a ticket is worth its header, and what its lines do not explain has a row of its own") {
  const TicketText ticket;
  write("t", ticket.header(900, 0, 1) + ticket.operation(1, 1, 1000, 1000));
  const ReportOn sold(*this, "t");
  CHECK_HAS(sold.csv(Grouping::plu), "0,1,,1,0.000,1,10.00\n0,,(not on any line),1,0.000,0,-1.00\n");
  CHECK_HAS(sold.page(), "the header says 9.00");
}

TEST_CASE_FIXTURE(Sandbox, "in an exchange at the same price, other tickets show which line is the return") {
  const TicketText exchange{1};
  const TicketText refund{2};
  write("t", exchange.header(50, 50, 2) + exchange.operation(1, 1, 50, 50, 0) + exchange.operation(2, 1, 50, 50, 2) +
                 refund.header(0, 50, 1) + refund.operation(2, 1, 50, 50, 2));
  CHECK_HAS(ReportOn(*this, "t").csv(Grouping::plu), "0,1,,1,0.000,1,0.50\n0,2,,2,0.000,-2,-1.00\n");
}

TEST_CASE_FIXTURE(ReportedShop, "tickets in any of the formats give the same report") {
  shop = sim::ScaleShop(options);  // Without names, which only a close would have.
  shop.sell(30);
  read_tickets("t.asc", Format::fixed);
  read_tickets("t.csv", Format::csv);
  read_tickets("t.jsonl", Format::json);
  write("saved.txt", "\xEF\xBB\xBFSales\r\n" + replace_all(replace_all(read("t.csv"), ",", ";"), "\n", "\r\n"));
  const std::string expected = ReportOn(*this, "t.asc").csv(Grouping::sale);
  CHECK(lines_of(expected).size() > 30);
  close();
  for (const char* input : {"t.csv", "t.jsonl", "saved.txt", "closes", "closes closes t.csv t.asc"})
    CHECK(ReportOn(*this, input).csv(Grouping::sale) == expected);
}

TEST_CASE_FIXTURE(ReportedShop, "tickets that two inputs hold count once, with a warning") {
  shop.sell(30);
  read_tickets("t.csv", Format::csv);
  close();
  const ReportOn twice(*this, "closes closes t.csv");
  CHECK(twice.report.all.amount == ledger_total(ledger));
  CHECK_HAS(twice.warnings.text, "holds 30 tickets more than once");
}

TEST_CASE_FIXTURE(ReportedShop, "a ticket that comes in parts, or in another order, is counted once") {
  shop.sell(5);
  read_tickets("all.csv", Format::csv);
  read_tickets("headers", Format::fixed, {0, 99}, true);
  read_tickets("begin", Format::fixed, {0, 1});
  read_tickets("rest", Format::fixed, {2, 99});
  read_tickets("terminal", Format::fixed, {0, 99}, false, {maxima::Destination::Type::terminal, 1});
  Strings rows = lines("all.csv");
  std::reverse(rows.begin() + 1, rows.end());
  write("sorted.txt", replace_all(join(rows, "\n"), ",", "\t"));
  const std::string expected = ReportOn(*this, "all.csv").csv(Grouping::plu);
  for (const std::string inputs : {"headers all.csv", "all.csv begin", "rest all.csv", "begin rest",
                                   "rest headers begin", "sorted.txt", "all.csv terminal"}) {
    INFO(inputs);
    const ReportOn parts(*this, inputs);
    CHECK(parts.csv(Grouping::plu) == expected);
    CHECK(parts.report.not_adding_up == 0);
  }
}

TEST_CASE_FIXTURE(Sandbox, "a file that is longer than the pieces in which it is read loses no line") {
  std::string text;
  for (int number = 1; number <= 4000; ++number)
    text += TicketText{number}.header(100, 0, 1) + TicketText{number}.operation(1, 1, 100, 100);
  for (const char* line_end : {"\r\n", "\n", "\r"}) {
    write("t", replace_all(text, "\r\n", line_end));
    CHECK_HAS(ReportOn(*this, "t").csv(Grouping::day), "2026-12-20,4000,1.00,4000.00");
  }
}

TEST_CASE_FIXTURE(TwoTickets, "a last line that was cut short is left out, with a warning") {
  append("TOTIK.ASC", read("TOTIK.ASC").substr(0, 50));
  const ReportOn cut(*this, "TOTIK.ASC");
  CHECK(cut.report.all.tickets == 2);
  CHECK_HAS(cut.warnings.text, "the last line is cut short");
}

TEST_CASE_FIXTURE(TwoTickets, "a damaged line is refused with its place") {
  write("bad", replace_all(read("TOTIK.ASC"), "0000000240", "00000002x0"));
  CHECK_FAILS(ReportOn(*this, "bad"), Exit::usage, "bad, line 3: field amount");
}

TEST_CASE_FIXTURE(Sandbox, "an input that holds no tickets, or is missing, is refused") {
  write("prices.csv", "plu,price\n1,2\n");
  CHECK_FAILS(ReportOn(*this, "prices.csv"), Exit::usage, "not ticket lines");
  CHECK_FAILS(ReportOn(*this, "missing"), Exit::no_input, "missing");
}

TEST_CASE_FIXTURE(TwoCloses, "a sale keeps the name of its own close") {
  const Strings rows = lines_of(ReportOn(*this, "closes").csv(Grouping::sale));
  CHECK(count_of(rows.at(1), ",1,FIRST,") == 1);
  CHECK(count_of(rows.back(), ",1,SECOND,") == 1);
}

TEST_CASE_FIXTURE(TwoCloses, "the sums of a period have the names of its end") {
  const auto all_text = [](const ReportOn& sold) {
    return sold.csv(Grouping::plu) + sold.csv(Grouping::vendor) + sold.page();
  };
  const std::string first_day = all_text({*this, "closes", {{}, 2025'12'21'2359}});
  CHECK_HAS(first_day, "FIRST");
  CHECK(count_of(first_day, "SECOND") == 0);
  CHECK(count_of(all_text({*this, "closes"}), "FIRST") == 0);
}

TEST_CASE_FIXTURE(TwoCloses, "a close whose tickets have been changed is noticed") {
  write(closes_in(*this).at(0) + "/TOTIK.ASC", "");
  const ReportOn sold(*this, "closes");
  CHECK_HAS(sold.report.closes.at(0).differences(2), "TOTIK.ASC has been changed");
  CHECK_HAS(sold.page(), "1 of 2 closes did not agree");
}

TEST_CASE_FIXTURE(TwoTickets, "the page loads nothing, and text from a scale stays text") {
  write("PLR.ASC", plu_line(0, 7, "<script>a&b</script>", 895));
  write("VNR.ASC", "S 00 03 \"><img src=x>\x1B[2J\r\n");
  const std::string page = ReportOn(*this, "TOTIK.ASC").page();
  CHECK_HAS(page, "&lt;script&gt;a&amp;b&lt;/script&gt;");
  for (const char* part : {"<script", "<img", "href", "url(", "http:", "https:", "\x1B"})
    CHECK(count_of(page, part) == 0);
}

TEST_CASE_FIXTURE(Sandbox, "a report without sales has a page") {
  make_folder(path("closes"));
  CHECK_HAS(ReportOn(*this, "closes").page(), "No sales");
}

TEST_CASE_FIXTURE(Sandbox, "a report with an impossible date has a page") {
  const TicketText ticket{.time = "99 99 00 00 00"};
  write("t", ticket.header(100, 0, 1) + ticket.operation(1, 1, 100, 100) + TicketText{}.header(0, 50, 0));
  CHECK_HAS(ReportOn(*this, "t").page(), "2000-00-00");
}

}  // namespace
}  // namespace shopwire::test
