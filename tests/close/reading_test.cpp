#include "close/modelled_day.hpp"

// A close reads while the shop sells, and blocks it only for what has changed since.

namespace shopwire::test {
namespace {

bool is_erase(const std::string& request) { return request.starts_with(erase_frame); }

TEST_CASE("a large day blocks the shop for under 100 requests, whatever its tickets have") {
  constexpr int plus = 3000;
  sim::ShopOptions options = with_plus(plus);
  SUBCASE("plain sales") {}
  SUBCASE("discounts") { options.habits.discount = 5; }
  ModelledDay day(options);
  SUBCASE("a keyed price") {
    day.shop = sim::ScaleShop(day.options);
    day.shop.sell(1);
    day.load("pl", plu_line(0, 1, "JAMÓN", 1890));
  }
  day.shop.sell(400);
  day.close();
  CHECK(day.sent_while_blocked() <= 100);
  CHECK(day.sent.size() <= (day.ledger.size() + plus) * 11 / 10);
  CHECK(as_ledger(lines_of_closes(day, "TOTIK.ASC")) == day.ledger);
}

TEST_CASE("what is sold during the reading is in the close, with any WINDOW") {
  for (int seed = 1; seed <= 10; ++seed) {
    INFO("seed ", seed);
    sim::ShopOptions options = with_plus(300);
    options.seed = static_cast<std::uint64_t>(seed);
    ModelledDay day(options);
    day.network.window = seed % 2 == 0 ? 8 : 1;
    day.shop.sell(50);
    const std::ptrdiff_t lines_before = std::ssize(day.ledger);
    day.intercept = [&, requests = 0, is_over = false](const std::string& request) mutable {
      is_over = is_over || request == grand_total_frame;
      if (!is_over && ++requests % (20 + seed) == 0) day.shop.sell(1);
      return false;
    };
    CHECK(day.close() == "");
    CHECK(day.sent_while_blocked() <= 100 + std::ssize(day.ledger) - lines_before);
    check_closes(day, day.ledger, day.shop.control("status"), 1);
  }
}

TEST_CASE("a grand total or an erase at the keyboard during the reading leaves no stale figure in the close") {
  for (const int option : {1, 2, 3, 4, 7}) {
    for (const int moment : {5, 25, 60, 100, 125}) {
      INFO("option ", option, " at request ", moment);
      ModelledDay day;
      day.shop.sell(6);
      const std::int64_t before = ledger_total(day.ledger);
      bool has_happened = false;
      day.intercept = [&, requests = 0](const std::string&) mutable {
        if (++requests != moment || day.sent_while_blocked() > 0) return false;
        day.shop.control(strf("clear {}", option));
        has_happened = day.shop.sell(2) == 2;
        return false;
      };
      day.close();
      const auto kept = [&](int bit) {
        return ledger_total(day.ledger) - (has_happened && (option & bit) != 0 ? before : 0);
      };
      CHECK(field_sum(lines_of_closes(day, "ACVNR.ASC"), 8) == kept(1));
      CHECK(field_sum(lines_of_closes(day, "ACPLR.ASC"), 4) == kept(2));
      CHECK(ledger_total(as_ledger(lines_of_closes(day, "TOTIK.ASC"))) == kept(4));
    }
  }
}

TEST_CASE("a memory that has wrapped is named with its cure, and sales that move its lines spoil none") {
  sim::ShopOptions options = with_plus(12);
  options.ticket_lines = 600;
  ModelledDay day(options);
  day.shop.sell(250);
  day.intercept = [&, requests = 0](const std::string&) mutable {
    if (++requests % 150 == 0 && day.sent_while_blocked() == 0) day.shop.sell(1);
    return false;
  };
  const std::string said = day.close();
  CHECK_HAS(said, "has wrapped");
  CHECK_HAS(said, "Collect with 'wmtotik S 0");
  const Strings saved = as_ledger(lines_of_closes(day, "TOTIK.ASC"));
  REQUIRE(saved.size() >= 600);
  CHECK(saved == Strings(day.ledger.end() - std::ssize(saved), day.ledger.end()));
  CHECK(field_sum(lines_of_closes(day, "ACVNR.ASC"), 8) == ledger_total(day.ledger));
}

TEST_CASE("if sales move a wrapped memory as fast as it is read, the close blocks the vendors and ends") {
  sim::ShopOptions options = with_plus(12);
  options.ticket_lines = 2000;
  ModelledDay day(options);
  day.shop.sell(700);
  day.intercept = [&, requests = 0, is_blocked = false](const std::string& request) mutable {
    is_blocked = request == block_frame || (is_blocked && !request.starts_with("08 80 00 4A"));
    if (++requests % 18 == 0 && !is_blocked) day.shop.sell(1);
    if (requests == 20'000) FAIL("the close does not end");
    return false;
  };
  CHECK_HAS(day.close(), "has wrapped");
  CHECK(field_sum(lines_of_closes(day, "ACVNR.ASC"), 8) == ledger_total(day.ledger));
}

TEST_CASE_FIXTURE(ModelledDay, "a memory that is nearly full, and a wrong clock, draw warnings") {
  network.ticket_memory = 100;
  load("rel", "S 00 00 00 10 01 01 2000\n");
  while (ledger.size() < 95) shop.sell(1);
  const std::string said = close();
  CHECK_HAS(said, "may be nearly full");
  CHECK_HAS(said, "its clock says 2000-01-01");
  CHECK_HAS(read(closes_in(*this).at(0) + "/close.txt"), "2000-01-01T10:");
}

TEST_CASE("--finish lets the shop sell before it reads") {
  ModelledDay day(2000);
  day.shop.sell(100);
  REQUIRE(day.close_until(is_erase));
  day.closing.only_finish = true;
  day.close();
  const auto unblock = std::ranges::find(day.sent, "08 80 00 4A C1 04 00 00");
  CHECK(unblock - day.sent.begin() < 5);
  CHECK(day.sent_while_blocked() <= 100);
  check_closes(day, day.ledger, day.shop.control("status"), 1);
}

}  // namespace
}  // namespace shopwire::test
