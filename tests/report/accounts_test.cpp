#include "close/modelled_day.hpp"
#include "report/report_on.hpp"

// What an accountant asks of the report: VAT, families, several shops, and the page in the shop's language.

namespace shopwire::test {
namespace {
namespace accounts {

using sales::Grouping;

std::string article(int plu, std::string_view name, int price, int family, int vat) {
  constexpr std::size_t family_column = 79;
  std::string line = plu_line(0, plu, std::string(24, 'x'), price);
  line.replace(family_column, 4, strf("{:02} {}", family, vat));
  return replace_all(line, std::string(24, 'x'), pad_end(name, 24));
}

/// All that it sells is of family 3, and has one VAT rate.
struct Business : ModelledDay {
  Business(const std::string& name, const std::string& goods, int rate, sim::ShopOptions chosen = with_plus(12))
      : ModelledDay(std::move(chosen)) {
    closing.style.shop = name;
    load("pl", article(1, goods, 1890, 3, 1) + article(7, goods + " EXTRA", 1250, 3, 1));
    load("fam", strf("S 00 03 ALL {}\n", goods));
    set_rate(rate);
  }

  void set_rate(int rate) { load("iva", strf("S 00 01 {:04}\n", rate)); }
  void set_day(const DateTime& day) {
    load("rel", strf("S 00 00 00 10 {:02} {:02} {}\n", day.day, day.month, day.year));
  }
  std::string closes() const { return show(path("closes")); }
};

/// The last column of a view, added up by its first.
std::map<std::string, std::int64_t> amounts_of(const ReportOn& sold, Grouping grouping) {
  std::map<std::string, std::int64_t> sums;
  sales::view_of(sold.report, grouping, sold.style).each_row([&](const Row& row) {
    sums[row.front()] += parse_integer(replace_all(row.back(), ".", "")).value();
  });
  return sums;
}

/// Sales go on during the reading. On some days the close is killed, staff sell, and it is run again.
void trade_for_a_day(Business& business, int day) {
  business.shop.sell(3 + day % 4);
  business.alter = [&business, day, requests = 0](const std::string&, std::string&) mutable {
    if (++requests == 10 + day % 60) business.shop.sell(1);
  };
  const auto is_last = [day, requests = 0](const std::string& request) mutable {
    return day % 9 == 0   ? request.starts_with(erase_frame)
           : day % 9 == 3 ? request == grand_total_frame
                          : ++requests == 2 * day;
  };
  if (day % 3 == 0 && business.close_until(is_last)) {
    business.shop.control("unblock");
    business.shop.sell(1);
  }
  business.close();
  business.alter = {};
}

TEST_CASE("a quarter of two shops adds up to the ledger in every view") {
  Business butcher("Centre", "HAM", 1000);
  Business grocer("Harbour", "APPLES", 400);
  std::map<std::string, std::map<std::string, std::int64_t>> wanted;
  for (int day = 0; day < 90; ++day) {
    const DateTime date = DateTime::from_epoch(DateTime{2025, 1, 1}.epoch() + day * 24h);
    if (day == 45) butcher.set_rate(2100);
    for (Business* business : {&butcher, &grocer}) {
      const std::int64_t before = ledger_total(business->ledger);
      business->set_day(date);
      trade_for_a_day(*business, day);
      const std::int64_t taken = ledger_total(business->ledger) - before;
      wanted["vat"][business == &grocer ? "4.00" : day < 45 ? "10.00" : "21.00"] += taken;
      wanted["day"][date.date()] += taken;
      wanted["month"][date.date().substr(0, 7)] += taken;
      wanted["shop"][business->closing.style.shop] += taken;
    }
  }
  const ReportOn sold(butcher, butcher.closes() + ' ' + grocer.closes());
  CHECK(sold.warnings.text == "");
  CHECK(sold.report.has_several_shops());
  for (const auto& [grouping, kind] : {std::pair(Grouping::vat, "vat"),
                                       {Grouping::day, "day"},
                                       {Grouping::cashup, "day"},
                                       {Grouping::month, "month"},
                                       {Grouping::shop, "shop"},
                                       {Grouping::family, "shop"},
                                       {Grouping::terminal, "shop"}})
    CHECK(amounts_of(sold, grouping) == wanted[kind]);
  for (const Grouping grouping : {Grouping::sale, Grouping::plu, Grouping::vendor, Grouping::hour, Grouping::payment}) {
    std::int64_t total = 0;
    for (const auto& [label, amount] : amounts_of(sold, grouping)) total += amount;
    CHECK(total == ledger_total(butcher.ledger) + ledger_total(grocer.ledger));
  }
  for (const char* row : {"0,7,HAM EXTRA,", "0,7,APPLES EXTRA,"}) CHECK_HAS(sold.csv(Grouping::plu), row);
  CHECK_HAS(sold.csv(Grouping::family), "Harbour,0,3,ALL APPLES,");
  for (const sales::CloseResult& close : sold.report.closes) CHECK(close.differences(2) == "");
}

TEST_CASE("two shops without a name that sell the very same tickets stay apart, and a copy of a close does not") {
  Business one("", "HAM", 1000);
  Business other("", "APPLES", 400);
  for (Business* business : {&one, &other}) {
    business->set_day({2025, 3, 1});
    business->shop.sell(4);
    business->close();
  }
  REQUIRE(one.ledger == other.ledger);
  const ReportOn both(one, one.closes() + ' ' + other.closes());
  CHECK(both.report.all.amount == 2 * ledger_total(one.ledger));
  CHECK(both.report.has_several_shops());
  std::filesystem::copy(one.path("closes"), one.path("backup"), std::filesystem::copy_options::recursive);
  CHECK(ReportOn(one, "closes backup").report.all.amount == ledger_total(one.ledger));
}

TEST_CASE("a scale with a dead clock, whose numbers restart, has like tickets in two closes, and both count") {
  Business business("", "HAM", 1000);
  for (int day = 0; day < 2; ++day) {
    business.shop = sim::ScaleShop(business.options);
    business.set_day({2000, 1, 1});
    business.shop.sell(3);
    business.close();
  }
  CHECK(ReportOn(business, "closes").report.all.amount == ledger_total(business.ledger));
  const ReportOn recent(business, "closes", {2020'01'01'0000, {}});
  CHECK(recent.report.closes.at(0).misdated() == ledger_total(business.ledger) / 2);
}

TEST_CASE("the tickets of a killed close keep their rate if it changes before the close is finished") {
  Business business("", "HAM", 1000);
  business.shop.sell(3);
  const std::int64_t earlier = ledger_total(business.ledger);
  REQUIRE(business.close_until([](const std::string& request) { return request == grand_total_frame; }));
  business.shop.control("unblock");
  business.set_rate(2100);
  business.shop.sell(2);
  business.close();
  CHECK(amounts_of({business, "closes"}, Grouping::vat) ==
        std::map<std::string, std::int64_t>{{"10.00", earlier}, {"21.00", ledger_total(business.ledger) - earlier}});
}

TEST_CASE_FIXTURE(Sandbox, "VAT is split from each rate's sum, and sales without a rate have rows of their own") {
  const TicketText ticket;
  write("TOTIK.ASC", ticket.header(2800, 0, 5) + ticket.operation(1, 1, 1100, 1100) + ticket.operation(2, 1, 13, 13) +
                         ticket.operation(0, 1, 500, 500) + ticket.operation(9, 1, 200, 200) +
                         ticket.operation(3, 1, 1000, 1000));
  write("PLR.ASC", article(1, "HAM", 1100, 1, 1) + article(2, "BAG", 13, 1, 0) + article(3, "WINE", 1000, 2, 2));
  write("IVAR.ASC", "S 00 00 0400\nS 00 01 1000\nS 00 02 2100\n");
  // 0.13 / 1.04 is 0.125 exactly, and 10.00 / 1.21 is 8.264.
  CHECK(ReportOn(*this, "TOTIK.ASC").csv(Grouping::vat) ==
        "rate,net,vat,amount\n4.00,0.13,0.00,0.13\n10.00,10.00,1.00,11.00\n21.00,8.26,1.74,10.00\n"
        "no line,,,-0.13\nno PLU,,,5.00\nunknown,,,2.00\n");
  CHECK(sales::VatSplit(-13, 400).net == -13);
}

TEST_CASE_FIXTURE(Sandbox, "a close of release 1.1.0 opens, with its shop unknown") {
  // Finishing it would only have renamed this folder.
  make_folder(path("closes"));
  std::filesystem::copy(source_path("tests/data/release-1.1/closes/.unfinished-S00/files-85f1fa6c40fca8ce"),
                        path("closes/2026-12-20-S00-000"));
  const ReportOn sold(*this, "closes");
  const std::int64_t total = field_sum(lines_of_closes(*this, "ACVNR.ASC"), 8);
  CHECK(amounts_of(sold, Grouping::vat) == std::map<std::string, std::int64_t>{{"no PLU", total}});
  CHECK(amounts_of(sold, Grouping::shop) == std::map<std::string, std::int64_t>{{"(unknown)", total}});
  CHECK(sold.report.closes.at(0).differences(2) == "");
}

TEST_CASE("a close without the rates, as those of release 1.1.0 are, does not borrow the next one's") {
  Business business("", "HAM", 1000);
  business.shop.sell(3);
  business.close();
  const std::int64_t earlier = ledger_total(business.ledger);
  remove_file(business.path(closes_in(business).at(0) + "/IVAR.ASC"));
  business.shop.sell(3);
  business.close();
  CHECK(amounts_of({business, "closes"}, Grouping::vat).at("unknown") == earlier);
}

TEST_CASE_FIXTURE(Sandbox, "lines that do not repeat their header's number belong to it by their place") {
  std::string text = TicketText{0}.operation(1, 1, 5, 5);  // A full memory begins in the middle of a ticket.
  for (int number = 1; number <= 3; ++number)
    text += TicketText{number}.header(300, 0, 2) + TicketText{0}.operation(1, 1, 100, 100) +
            TicketText{77}.operation(2, 1, 200, 200);
  write("t", text);
  CHECK(ReportOn(*this, "t").report.all.amount == 905);
}

TEST_CASE_FIXTURE(Sandbox,
                  "the cash-up has refunds and cancellations, and a ticket with nothing left is in no average") {
  const TicketText sale{7, "00 09 20 12 26"};
  const TicketText refund{8};
  const TicketText nothing{9, "59 13 20 12 26"};
  write("t", sale.header(1000, 0, 1) + sale.operation(1, 1, 1000, 1000) + refund.header(0, 200, 1) +
                 refund.operation(1, 1, 200, 200, 3) + nothing.header(0, 0, 1) +
                 nothing.operation(1, 1, 450, 450, 1, 1));
  const ReportOn sold(*this, "t");
  CHECK_HAS(sold.csv(Grouping::cashup), ",0,0,,1,,2,7,9,2.00,4.50,8.00\n");
  CHECK_HAS(sold.csv(Grouping::day), "2026-12-20,2,4.00,8.00");
}

TEST_CASE("an exchange at the same price is no difference from the scale's totals") {
  const TicketText ticket;
  const maxima::TicketTypes types(maxima::newer_version);
  const auto record_of = [](const maxima::RecordType& type, const std::string& line) {
    return maxima::parse_records(type, {"line", replace_all(line, "\r", "")}, Format::fixed, {}, {}).at(0);
  };
  sales::Day day;
  day.ticket_lines = {record_of(types.header, ticket.header(50, 50, 2)),
                      record_of(types.operation, ticket.operation(1, 1, 50, 50, 0)),
                      record_of(types.operation, ticket.operation(2, 1, 50, 50, 2))};
  CHECK(day.differences({day.ticket_lines, types, 0}, 2) == Strings{});
}

TEST_CASE("a discount is no difference from the scale's totals, and lowers the VAT of a ticket that has one rate") {
  sim::ShopOptions options = with_plus(12);
  options.habits.discount = 10;
  Business business("", "HAM", 1000, options);
  business.shop.sell(5);
  CHECK(business.close() == "");
  const ReportOn sold(business, "closes");
  CHECK(sold.report.not_adding_up == 5);
  CHECK(amounts_of(sold, Grouping::vat) ==
        std::map<std::string, std::int64_t>{{"10.00", field_sum(lines_of_closes(business, "ACVNR.ASC"), 8)}});
}

TEST_CASE_FIXTURE(Sandbox, "a refund stays one on a ticket that also has a discount") {
  const TicketText ticket;
  write("t", ticket.header(4500, 2000, 2) + ticket.operation(1, 1, 5000, 5000) + ticket.operation(2, 1, 2000, 2000, 2));
  const std::string rows = ReportOn(*this, "t").csv(Grouping::plu);
  CHECK_HAS(rows, "0,2,,1,0.000,-1,-20.00\n");
  CHECK_HAS(rows, "(not on any line),1,0.000,0,-5.00\n");
}

TEST_CASE("sales from before the clock was set are named as missing from the period") {
  Business business("", "HAM", 1000);
  business.set_day({2000, 1, 1});
  business.shop.sell(3);
  const std::int64_t earlier = ledger_total(business.ledger);
  const maxima::Record now = maxima::clock_record({}, DateTime::now());
  business.in_job([&](maxima::Exchange& link) { write_records(link, maxima::record_type("rel"), {&now, 1}); });
  business.shop.sell(1);
  business.close();
  CHECK(ReportOn(business, "closes", {2020'01'01'0000, {}}).report.closes.at(0).misdated() == earlier);
}

TEST_CASE("a PLU that was deleted before the close has no rate, and not that of group 0") {
  Business business("", "HAM", 1000);
  business.shop.sell(3);
  business.load("pl", plu_line(0, 1, "", 0) + plu_line(0, 7, "", 0));
  business.close();
  CHECK(amounts_of({business, "closes"}, Grouping::vat) ==
        std::map<std::string, std::int64_t>{{"unknown", ledger_total(business.ledger)}});
}

TEST_CASE("a close that is missing or not finished is named, on the page too") {
  Business business("", "HAM", 1000);
  for (int day = 0; day < 3; ++day) {
    business.shop.sell(2);
    business.close();
  }
  CHECK(ReportOn(business, "closes").warnings.text == "");
  std::filesystem::remove_all(business.path(closes_in(business).at(1)));
  business.shop.sell(2);
  REQUIRE(business.close_until([](const std::string& request) { return request == grand_total_frame; }));
  const ReportOn sold(business, "closes");
  CHECK_HAS(sold.warnings.text, "-S00-002 is not the next after");
  CHECK_HAS(sold.page(), "A close may be missing between");
  CHECK_HAS(sold.page(), "A close is not finished");
  CHECK(ReportOn(business, "closes", {{}, 2020'01'01'0000}).report.gaps.empty());
}

TEST_CASE("a ticket file that lies as near to one shop as to another draws a warning") {
  Business one("North", "HAM", 1000);
  Business other("South", "APPLES", 400);
  for (Business* business : {&one, &other}) {
    business->shop.sell(1);
    business->close();
  }
  const Sandbox inbox;
  write_two_tickets(inbox);
  CHECK_HAS(ReportOn(inbox, strf("{} {} TOTIK.ASC", one.closes(), other.closes())).warnings.text,
            "nothing shows which shop");
}

TEST_CASE("the page has each country's words, dates and numbers") {
  Business business("Centre", "HAM", 1000);
  business.set_day({2025, 3, 1});
  business.shop.sell(200);
  business.close();
  const TicketText odd{.number = 999, .time = "30 10 02 03 25"};
  business.write("TOTIK.ASC",
                 odd.header(900, 0, 1) + odd.operation(1, 1, 1000, 1000) + TicketText{998}.operation(0, 1, 5, 5));
  ReportOn sold(business, "closes TOTIK.ASC");
  const std::string total = amount_text(sold.report.all.amount, 2);
  REQUIRE(total.size() == 7);
  using enum sales::Language;
  for (const auto& [language, words, day, marks] : {std::tuple(english, "VAT", "Sat 1 Mar 2025", ",|."),
                                                    {spanish, "IVA", "sáb, 1 mar 2025", ".|,"},
                                                    {catalan, "Famílies", "ds. 1 març 2025", ".|,"},
                                                    {italian, "Incasso", "sab 1 mar 2025", ".|,"},
                                                    {portuguese, "Receita", "01/03/2025", "\u00A0|,"}}) {
    sold.style.language = language;
    const std::string page = sold.page();
    const Strings mark = split(marks, '|');
    for (const std::string& part :
         Strings{words, day, "ALL HAM", total.substr(0, 1) + mark[0] + total.substr(1, 3) + mark[1] + total.substr(5)})
      CHECK_HAS(page, part);
  }
}

}  // namespace accounts
}  // namespace
}  // namespace shopwire::test
