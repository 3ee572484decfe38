#include "close/modelled_day.hpp"

// Closes that run to their end. Those that are killed need a process, and are in e2e/maxima.

namespace shopwire::test {
namespace {

struct ClosingDay : ModelledDay {
  using ModelledDay::ModelledDay;

  void staff_sell() {
    shop.control("unblock");
    shop.sell(1);
  }

  /// The first request that begins like this gets no answer, and staff sell meanwhile.
  void lose(const std::string& prefix, bool arrives) {
    intercept = [this, prefix, arrives, first = true](const std::string& request) mutable {
      if (!request.starts_with(prefix) || !std::exchange(first, false)) return false;
      if (arrives) shop.answer(hex(request));
      staff_sell();
      return true;
    };
  }

  void check_all_closed(std::size_t closes) { check_closes(*this, ledger, shop.control("status"), closes); }
};

TEST_CASE_FIXTURE(ClosingDay, "a close blocks after its reading, and ends with the erase and one grand total") {
  shop.sell(2);
  close();
  std::erase_if(sent, [](const std::string& request) { return request.starts_with("08 80 00 4B"); });
  CHECK(sent == Strings{block_frame, block_frame, erase_frame + repeat(" 00", 5) + " 54 D0 F0" + repeat(" 00", 48),
                        grand_total_frame});
}

TEST_CASE_FIXTURE(ClosingDay, "with no sale since the last close, there is no new close and no grand total") {
  shop.sell(2);
  close();
  CHECK(close() == "");
  check_all_closed(1);
}

TEST_CASE("a grand total whose request or answer is lost is made exactly once") {
  for (const bool arrives : {false, true}) {
    ClosingDay day;
    day.shop.sell(3);
    day.lose(grand_total_frame, arrives);
    day.close();
    CHECK(closes_in(day).size() == 1);
    day.close();
    day.check_all_closed(arrives ? 2 : 1);
  }
}

TEST_CASE("an erase without an answer is not sent again over a new sale") {
  for (const bool arrives : {false, true}) {
    ClosingDay day;
    day.shop.sell(3);
    day.lose(erase_frame, arrives);
    CHECK(day.close() == "");
    day.check_all_closed(1);
  }
}

TEST_CASE_FIXTURE(ClosingDay, "a sale in the very instant before the erase stays in the totals, and draws a warning") {
  shop.sell(3);
  intercept = [&](const std::string& request) {
    if (request.starts_with(erase_frame)) staff_sell();
    return false;
  };
  CHECK_HAS(close(), "the tickets differ from the scale's totals");
  CHECK(field_sum(lines_of_closes(*this, "ACVNR.ASC"), 8) == ledger_total(ledger));
}

TEST_CASE("sales that staff make in the middle of a close are not lost") {
  for (const char* moment : {"08 80 00 4B 07 03", "08 80 00 4B 09 03", "08 80 00 4B 23", erase_frame}) {
    ClosingDay day;
    day.shop.sell(3);
    bool first = true;
    day.alter = [&](const std::string& request, std::string&) {
      if (request.starts_with(moment) && std::exchange(first, false)) day.staff_sell();
    };
    CHECK(day.close() == "");
    CHECK_FALSE(first);
    day.check_all_closed(1);
  }
}

TEST_CASE("a list that ends early is read again") {
  for (const auto& [prefix, times] : {std::pair("08 80 00 4B 08 04", 1),
                                      {"08 80 00 4B 08 0B", 1},
                                      {"08 80 00 4B 07 00", 2},
                                      {"08 80 00 4B 3D 03", 2},
                                      {"08 80 00 4B 3D", 3}}) {
    const std::string label = prefix;
    INFO(label);
    ClosingDay day;
    day.shop.sell(6);
    day.refuse(prefix, times);
    CHECK(day.close() == "");
    day.check_all_closed(1);
    CHECK(lines_of_closes(day, "ACPLR.ASC").size() == 12);
  }
}

TEST_CASE_FIXTURE(ClosingDay, "a total that the scale keeps refusing is not cleared") {
  shop.sell(6);
  refuse("08 80 00 4B 08 01", 1000);
  CHECK_FAILS(close(), Exit::garbled, "refuses the running totals of PLUs, register 1");
  CHECK(shop.control("status") == "S 0: selling, has tickets, 0 grand totals");
}

TEST_CASE_FIXTURE(ClosingDay, "a refused total that no ticket names holds nothing back") {
  shop.sell(6);
  refuse("08 80 00 4B 08 02", 1000);
  close();
  check_all_closed(1);
}

TEST_CASE_FIXTURE(ClosingDay, "an odd total is kept in a hex file, and holds nothing back") {
  shop.sell(2);
  alter = [](const std::string& request, std::string& reply) {
    if (request.starts_with("08 80 00 4B 08 04")) reply.replace(reply.size() - 2, 2, "AB");
  };
  CHECK_HAS(close(), "running totals of PLUs, register 4");
  check_all_closed(1);
  CHECK_HAS(read(closes_in(*this).at(0) + "/ACPLR.ASC.hex"), "00 AB");
}

TEST_CASE("the totals of a PLU that no ticket can name are saved too") {
  ClosingDay day(10'002);
  day.shop.sell(9);
  day.alter = [&](const std::string& request, std::string& reply) {
    const auto data_of = [&](const char* reg) {
      return to_hex(day.shop.answer(hex(strf("08 80 00 4B 08 {} 00", reg))).value()).substr(23);
    };
    if (request.starts_with("08 80 00 4B 08 07 00")) reply.replace(23, std::string::npos, data_of("02 00"));
    if (request.starts_with("08 80 00 4B 08 11 27")) reply.replace(23, std::string::npos, data_of("07 00"));
  };
  day.close();
  day.check_all_closed(1);
  CHECK_HAS(lines_of_closes(day, "ACPLR.ASC").back(), "S 00 00010001");
}

}  // namespace
}  // namespace shopwire::test
