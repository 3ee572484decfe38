#include <algorithm>

#include "close/close.hpp"
#include "deviations/scale_rig.hpp"
#include "maxima/grand_total.hpp"
#include "support/closes.hpp"

// The jobs that erase tickets or clear totals, against each deviation of a scale.

namespace shopwire::test {
namespace {
namespace scale_sales {

using namespace maxima;

constexpr int plus_in_scale = 12;

/// What happens at the first request that begins in a given way. After a loss, staff unblock the scale and sell.
enum class Mishap { none, request_lost, answer_lost, refused, sale_just_before };

struct Shop : ScaleRig {
  explicit Shop(const std::string& deviation) : ScaleRig(deviation, plus_in_scale) {}

  void refuse(const std::string& request) { deliver({0x7F000002, 0}, refusal_of(request)); }

  void strike(Mishap mishap, const std::string& prefix) {
    intercept = [this, mishap, prefix, struck = mishap == Mishap::none](const std::string& request) mutable {
      if (!request.starts_with(prefix) || std::exchange(struck, true)) return false;
      if (mishap == Mishap::refused) {
        refuse(request);
        return true;
      }
      if (mishap == Mishap::answer_lost) shop.answer(hex(request));
      if (mishap != Mishap::sale_just_before) shop.control("unblock");
      shop.sell(1);
      return mishap != Mishap::sale_just_before;
    };
  }

  Strings in_scale() const {
    const TicketTypes types(options.scale.version);
    Strings lines;
    for (int reg = 0; const auto data = shop.peek(Place::of(ticket_file, reg)); ++reg) {
      const RecordType& type = types.of(*data);
      const bool is_header = &type == &types.header;
      lines.push_back(strf("0 {} {} {}", number_in(type.field("correlative"), *data),
                           is_header ? "header" : "operation",
                           number_in(type.field(is_header ? "total_plus" : "amount"), *data)));
    }
    return lines;
  }

  std::int64_t total_in_scale(std::string_view record, std::string_view column) const {
    const RecordType type = record_type(record);
    std::int64_t sum = 0;
    for (int reg = 0; const auto data = shop.peek(Place::of(type.file, reg)); ++reg)
      sum += number_in(type.field(column), *data);
    return sum;
  }

  /// The lines of that file in the close that is not finished.
  Strings unfinished(std::string_view file) const {
    for (const std::string& name : list_folder(path("closes/.unfinished-S00"))) {
      if (name.starts_with("files")) return lines(strf("closes/.unfinished-S00/{}/{}", name, file));
    }
    return {};
  }

  /// Of the first so many lines of the ledger.
  std::string still_in_scale(std::size_t sold) const {
    const Strings left = in_scale();
    const auto old = std::span(ledger).first(sold);
    return std::ranges::find_first_of(left, old) != left.end() ? "the scale still has the tickets" : "";
  }

  std::string left_blocked() {
    return shop.control("status").find("blocked") != std::string::npos ? "the shop cannot sell" : "";
  }
};

std::string first_of(const Strings& faults) {
  const auto found = std::ranges::find_if(faults, [](const std::string& each) { return !each.empty(); });
  return found == faults.end() ? "" : *found;
}

Outcome collect(Shop& shop) {
  const std::size_t sold = shop.ledger.size();
  const Error failure = shop.run_job([&](Exchange& exchange) {
    Journal journal(shop.path("TOTIK.ASC"), {"", "\r\n"}, {}, shop.warnings);
    TicketFile tickets(exchange, {});
    collect_tickets(tickets, journal, {.range = {0, 20000}, .style = {}});
  });
  return {failure, shop.still_in_scale(sold),
          first_of({lost_or_doubled(shop.ledger, as_ledger(shop.lines("TOTIK.ASC")), shop.in_scale()),
                    shop.left_blocked()})};
}

/// The vendors' totals count the tickets' headers, and the PLUs' totals their lines.
std::int64_t sold_in(Strings ledger, std::string_view record) {
  std::erase_if(ledger, [&](const std::string& line) { return (words(line).at(2) == "header") != (record == "acvn"); });
  return field_sum(ledger, 3);
}

/// What is neither in a finished close nor in the scale must be in the unfinished one.
std::string judge_totals(Shop& shop, const Error& failure, std::string_view record, std::string_view column,
                         std::size_t field) {
  const std::string file = upper(record) + "R.ASC";
  const std::int64_t closed = field_sum(lines_of_closes(shop, file), field);
  const std::int64_t missing = sold_in(shop.ledger, record) - closed - shop.total_in_scale(record, column);
  const std::int64_t waiting = failure.code == Exit::done ? 0 : field_sum(shop.unfinished(file), field);
  return missing >= 0 && missing <= waiting
             ? ""
             : strf("{} lacks {}, and the unfinished close has {}", file, missing, waiting);
}

Outcome close(Shop& shop) {
  const std::size_t sold = shop.ledger.size();
  const Error failure = shop.run_job([&](Exchange& exchange) {
    Journal journal(shop.path("TOTIK.ASC"), {"", "\r\n"}, {}, shop.warnings);
    sales::CloseCopies copies(journal, {});
    sales::close_day(exchange, {}, {shop.path("closes"), shop.path("state"), {}, false, &copies}, shop.warnings);
  });
  Strings kept = lines_of_closes(shop, "TOTIK.ASC");
  for (std::string& line : shop.unfinished("TOTIK.ASC")) kept.push_back(std::move(line));
  return {failure, shop.still_in_scale(sold),
          first_of({lost_or_doubled(shop.ledger, as_ledger(kept), shop.in_scale()),
                    lost_or_doubled(shop.ledger, as_ledger(shop.lines("TOTIK.ASC")), shop.in_scale()),
                    judge_totals(shop, failure, "acvn", "total", 8), judge_totals(shop, failure, "acpl", "amount", 4),
                    shop.left_blocked()})};
}

/// These two are asked to destroy what is there, so the harm that they can do is to destroy a later sale.
Outcome erase_unread(Shop& shop, Mishap mishap) {
  const std::size_t sold = shop.ledger.size();
  const Error failure = shop.run_job([&](Exchange& exchange) {
    TicketFile tickets(exchange, {});
    erase_unread_tickets(tickets);
  });
  const bool has_later_sale = mishap == Mishap::answer_lost && shop.ledger.size() > sold;
  const bool first_erase_worked = shop.options.habits.erases;
  return {failure, shop.still_in_scale(sold),
          has_later_sale && first_erase_worked && shop.in_scale().empty() ? "a later sale is erased" : ""};
}

Outcome clear_totals(Shop& shop, Mishap mishap) {
  const auto sold = std::ssize(shop.ledger);
  const Error failure = shop.run_job([&](Exchange& exchange) {
    checked_grand_total(exchange, {}, 3, block(exchange, {}).grand_totals, shop.warnings);
  });
  const Strings later(mishap == Mishap::sale_just_before ? shop.ledger.end() : shop.ledger.begin() + sold,
                      shop.ledger.end());
  const std::int64_t vendors = shop.total_in_scale("acvn", "total") - sold_in(later, "acvn");
  const std::int64_t plus = shop.total_in_scale("acpl", "amount") - sold_in(later, "acpl");
  return {failure, first_of({vendors > 0 || plus > 0 ? "the totals are not cleared" : "", shop.left_blocked()}),
          vendors < 0 || plus < 0 ? "a later sale is cleared" : ""};
}

/// Runs the job with each mishap at each of those requests, and judges the worst outcome.
void judge_all(std::string_view job, const Strings& prefixes, int later_runs,
               const std::function<Outcome(Shop&, Mishap)>& run) {
  using enum Mishap;
  for (const std::string& deviation : ScaleRig::deviation_names()) {
    std::vector<Outcome> outcomes;
    for (const std::string& prefix : prefixes) {
      for (const Mishap mishap : {none, request_lost, answer_lost, refused, sale_just_before}) {
        if (mishap == none && !outcomes.empty()) continue;
        Shop shop(deviation);
        shop.strike(mishap, prefix);
        for (int runs = 0; runs <= later_runs; ++runs) {
          shop.shop.sell(3);
          outcomes.push_back(run(shop, mishap));
          outcomes.back().failure.cause += strf(" (run {}, mishap {} at {})", runs, static_cast<int>(mishap), prefix);
          if (deviation.empty() && runs > 0) CHECK(outcomes.back().failure.code == Exit::done);
        }
      }
    }
    const auto worst = std::ranges::find_if(outcomes, [](const Outcome& each) { return !objection(each).empty(); });
    check_outcome(deviation, job, worst == outcomes.end() ? outcomes.front() : *worst);
  }
}

TEST_CASE("each deviation of a scale is documented") {
  for (const auto& each : sim::scale_deviations()) check_documented(each.name);
}

TEST_CASE("wmtotik mode 1 does no harm to any scale") {
  judge_all("wmtotik", {erase_frame}, 1, [](Shop& shop, Mishap) { return collect(shop); });
}

TEST_CASE("wmclose does no harm to any scale") {
  judge_all("wmclose", {erase_frame, grand_total_frame}, 1, [](Shop& shop, Mishap) { return close(shop); });
}

TEST_CASE("wmtotik mode 2 does no harm to any scale") { judge_all("wmtotik mode 2", {erase_frame}, 0, erase_unread); }

TEST_CASE("wmclrgt does no harm to any scale") { judge_all("wmclrgt", {grand_total_frame}, 0, clear_totals); }

TEST_CASE("whatever staff clear and sell after a refused grand total, each sale is in the closes' totals once") {
  for (const std::string deviation : {"", "counter-stands-still", "counter-counts-unblock", "counter-counts-erase"}) {
    for (int option = 0; option < 8; ++option) {
      for (const auto& [sold_before, sold_after] : {std::pair(0, 0), {0, 1}, {0, 9}, {9, 1}}) {
        // What is sold and then cleared at the keyboard is in no total that a close could read.
        if (sold_before > 0 && (option & (clears_vendors | clears_plus)) != 0) continue;
        const std::string label = strf("{}: {} sold, option {}, {} sold", deviation, sold_before, option, sold_after);
        INFO(label);
        Shop shop(deviation);
        shop.shop.sell(1);
        shop.strike(Mishap::refused, grand_total_frame);
        CHECK(close(shop).failure.code == Exit::refused);
        shop.shop.sell(sold_before);
        shop.shop.control(strf("clear {}", option));
        shop.shop.sell(sold_after);
        CHECK(close(shop).failure.code == Exit::done);
        CHECK(field_sum(lines_of_closes(shop, "ACVNR.ASC"), 8) == ledger_total(shop.ledger));
        CHECK(field_sum(lines_of_closes(shop, "ACPLR.ASC"), 4) == ledger_total(shop.ledger));
      }
    }
  }
}

TEST_CASE(
    "a close whose grand total happened unseen is not taken for unfinished, although the next day's tickets are gone") {
  Shop shop("counter-stands-still");
  shop.shop.sell(1);
  shop.intercept = [&, dead = false](const std::string& request) mutable {
    if (request == grand_total_frame) shop.shop.answer(hex(request));
    return dead = dead || request == grand_total_frame;
  };
  CHECK(close(shop).failure.code == Exit::unknown_outcome);
  shop.intercept = {};
  shop.shop.sell(40);
  shop.shop.control("clear 4");
  CHECK(close(shop).failure.code == Exit::done);
  CHECK(closes_in(shop).size() == 2);
  CHECK(field_sum(lines_of_closes(shop, "ACVNR.ASC"), 8) == ledger_total(shop.ledger));
}

TEST_CASE("ticket lines that the scale never gives are not erased, wherever they are and however many") {
  for (const auto& job : {collect, close}) {
    for (const int width : {1, 2, 3, 5, 9}) {
      Shop counted("");
      counted.shop.sell(4);
      for (int first = 1; first + width <= std::ssize(counted.ledger); ++first) {
        INFO(width, " from ", first);
        Shop shop("");
        shop.shop.sell(4);
        shop.intercept = [&](const std::string& request) {
          const Bytes bytes = hex(request);
          const bool is_refused =
              bytes[4] == ticket_file && bytes[6] == 0 && bytes[5] >= first && bytes[5] < first + width;
          if (is_refused) shop.refuse(request);
          return is_refused;
        };
        const Outcome outcome = job(shop);
        // Whole tickets at the very end leave only the scale's count as a sign, and its meaning is assumed.
        const bool is_whole_tail = first + width == std::ssize(shop.ledger) && words(shop.ledger[first])[2] == "header";
        if (!is_whole_tail) CHECK(objection(outcome) == "");
      }
    }
  }
}

TEST_CASE("a scale that is busy after a grand total, or clears late, has not failed") {
  for (const auto& [busy, late] : {std::pair(1s, 0s), {60s, 0s}, {0s, 2s}}) {
    for (const bool closes : {true, false}) {
      Shop shop("");
      shop.shop.sell(3);
      std::optional<Instant> sent;
      shop.intercept = [&, busy = busy, late = late, is_done = false](const std::string& request) mutable {
        if (request == grand_total_frame) sent = shop.clock.now();
        if (sent && shop.clock.now() >= *sent + late && !std::exchange(is_done, true))
          shop.shop.answer(hex(grand_total_frame));
        if (request == grand_total_frame) shop.deliver({0x7F000002, 0}, "08 00 01 CA 03 04 00 03");
        const bool is_busy = request != grand_total_frame && sent && shop.clock.now() < *sent + busy;
        if (is_busy) shop.refuse(request);
        return is_busy || request == grand_total_frame;
      };
      const Outcome outcome = closes ? close(shop) : clear_totals(shop, Mishap::none);
      CHECK(outcome.failure.code == Exit::done);
      CHECK(objection(outcome) == "");
      CHECK(count_of(shop.warnings.text, "could not be checked") == (busy > 12s ? 1 : 0));
    }
  }
}

TEST_CASE("totals that a refund has brought to zero are not taken for cleared ones") {
  Shop shop("");
  shop.shop.sell(1);
  shop.strike(Mishap::refused, grand_total_frame);
  close(shop);
  shop.intercept = [&](const std::string& request) {
    const Bytes bytes = hex(request);
    if (bytes[3] != 0x4B || (bytes[4] != 7 && bytes[4] != 8) || !shop.in_scale().empty()) return false;
    auto data = shop.shop.peek(Place::of(bytes[4], bytes[5]));
    const RecordType type = record_type(bytes[4] == 7 ? "acvn" : "acpl");
    if (!data || !is_in_use(type, *data)) return false;
    write_number(type.field(bytes[4] == 7 ? "total" : "amount"), 0, *data);
    shop.answer({0x7F000002, 0}, request, ' ' + to_hex(*data));
    return true;
  };
  CHECK(close(shop).failure.code == Exit::done);
  CHECK(field_sum(lines_of_closes(shop, "ACVNR.ASC"), 8) == 0);
}

}  // namespace scale_sales
}  // namespace
}  // namespace shopwire::test
