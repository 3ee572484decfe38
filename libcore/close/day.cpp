#include "close/day.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "maxima/grand_total.hpp"

namespace shopwire::sales {
namespace {

using namespace maxima;

constexpr int most_passes = 5;
/// A scale that refuses because it is busy gets this long to recover.
constexpr Duration longest_pause = 250ms;

/// The keys whose amounts differ, with both amounts.
Strings differing(const Amounts& in_tickets, const Amounts& in_totals, std::string_view noun, int decimals) {
  std::map<int, std::pair<Money, Money>> both;
  for (const auto& [key, amount] : in_tickets) both[key].first = amount;
  for (const auto& [key, amount] : in_totals) both[key].second = amount;
  Strings found;
  for (const auto& [key, amounts] : both) {
    if (amounts.first == amounts.second) continue;
    found.push_back(strf("{} {} has {} in the tickets and {} in the totals", noun, key,
                         amount_text(amounts.first, decimals), amount_text(amounts.second, decimals)));
  }
  constexpr std::size_t most_named = 3;
  if (const std::size_t count = found.size(); count > most_named) {
    found.resize(most_named);
    found.push_back(strf("{} differ in all", counted(count, noun)));
  }
  return found;
}

bool same_records(const Records& a, const Records& b) {
  return std::ranges::equal(a, b, [](const Record& x, const Record& y) { return x.reg == y.reg && x.data == y.data; });
}

void read_totals(Registers& totals, TicketFile& tickets, const ListOptions& options) {
  totals.records = read_list(tickets.exchange(), tickets.source(), ScaleFile::of(totals.type), options);
  if (totals.records.empty()) fail_refused(tickets.source(), strf("to give its {}", totals.type.title));
}

/// The grand total also clears PLUs that no ticket can name, and those above a LAST_PLU that is too low. They are many,
/// so we look there only if money is missing.
void read_high_plus(Day& day, TicketFile& tickets, int last_read, Duration pause) {
  if (day.plu_totals.records.back().reg != last_read) return;
  if (sum_of(day.plu_totals.column("amount")) == sum_of(day.vendor_totals.column("total"))) return;
  const int last = std::max(last_plu_of_tickets, tickets.exchange().network().last_plu.value_or(last_register));
  const RecordType& type = day.plu_totals.type;
  read_list(tickets.exchange(), tickets.source(), ScaleFile::of(type), {.range = {last_read + 1, last}, .pause = pause},
            [&](const Record& record) {
              if (is_in_use(type, record.data)) day.plu_totals.records.push_back(record);
            });
}

Day read_once(TicketFile& tickets, Duration pause, const OnMisreading& on_misreading) {
  const auto check = [&](const std::optional<Misreading>& misreading) {
    if (misreading) on_misreading(*misreading);
  };
  Day day;
  day.ticket_lines =
      read_list(tickets.exchange(), tickets.source(), tickets.file(),
                {.range = {0, last_register - 1}, .all_needed = true, .pause = pause, .rules = {.looks_ahead = true}});
  check(misreading_of(day.ticket_lines, tickets.types()));
  const TicketSums sums(day.ticket_lines, tickets);
  read_totals(day.vendor_totals, tickets, {.range = {0, last_vendor}, .needed = sums.vendors, .pause = pause});
  check(day.vendor_totals.misreading());
  check(misplaced_totals(day.vendor_totals, sums));
  const int last_plu = std::min(last_plu_of_tickets, tickets.exchange().network().last_plu.value_or(last_register));
  read_totals(day.plu_totals, tickets, {.range = {0, last_plu}, .needed = sums.plus, .pause = pause});
  check(day.plu_totals.misreading());
  read_high_plus(day, tickets, last_plu, pause);
  return day;
}

void read_names(Registers& names, std::set<int> wanted, const Registers& totals, TicketFile& tickets) {
  wanted.merge(totals.in_use());
  for (const int reg : wanted) {
    read_list(tickets.exchange(), tickets.source(), ScaleFile::of(names.type), {{reg, reg}},
              [&](const Record& record) { names.records.push_back(record); });
  }
}

}  // namespace

Amounts Registers::column(std::string_view name) const {
  const Field& field = type.field(name);
  Amounts values;
  for (const Record& record : records) {
    if (const Money value = number_in(field, record.data); value != 0) values[record.reg] = value;
  }
  return values;
}

std::set<int> Registers::in_use() const {
  std::set<int> registers;
  for (const Record& record : records) {
    if (is_in_use(type, record.data)) registers.insert(record.reg);
  }
  return registers;
}

void Registers::add(const Records& other, int sign) {
  for (const Record& more : other) {
    auto own = std::ranges::lower_bound(records, more.reg, {}, &Record::reg);
    if (own == records.end() || own->reg != more.reg) own = records.insert(own, {more.to, more.reg, {}});
    own->data.resize(std::max(own->data.size(), more.data.size()));
    for (const Field& field : type.fields) {
      if (const Money value = is_a_sum(field) ? number_in(field, more.data) : 0; value != 0)
        write_number(field, number_in(field, own->data) + sign * value, own->data);
    }
  }
}

std::optional<Misreading> Registers::misreading() const {
  const auto unfit = std::ranges::count_if(records, [&](const Record& record) { return !type.is_valid(record.data); });
  if (!mostly(static_cast<std::size_t>(unfit), records.size())) return {};
  return Misreading{
      strf("{} of its {} {} are too short for the columns, or hold no numbers", unfit, records.size(), type.title),
      strf("Check DIALECT, and look at them with wm{}r --trace FILE", type.name)};
}

Strings Day::differences(const TicketSums& sums, int decimals) const {
  const Amounts totals = vendor_totals.column("total");
  if (sum_of(sums.by_vendor) != sum_of(totals)) {
    return {strf("the tickets add up to {} and the vendors' totals to {}",
                 amount_text(sum_of(sums.by_vendor), decimals), amount_text(sum_of(totals), decimals))};
  }
  if (const auto first = sums.other_first_vendor(totals))
    return {strf("the tickets number the vendors from {0}, which needs FIRST_VENDOR={0}", *first)};
  Strings found = differing(sums.by_vendor, totals, "vendor", decimals);
  if (sums.not_adding_up > 0) {
    // Such lines cannot be compared with the PLUs' totals.
    found.push_back(strf("in {}, the lines do not add up to the header", counted(sums.not_adding_up, "ticket")));
    return found;
  }
  // A price that is keyed in has PLU 0, and whether a scale counts it there is not known.
  Amounts sold = sums.by_plu;
  Amounts counted_by_scale = plu_totals.column("amount");
  if (!counted_by_scale.contains(0)) sold.erase(0);
  for (std::string& each : differing(sold, counted_by_scale, "PLU", decimals)) found.push_back(std::move(each));
  return found;
}

Day read_sales(TicketFile& tickets, const OnMisreading& on_misreading) {
  Day last = read_once(tickets, {}, on_misreading);
  if (last.differences({last.ticket_lines, tickets}, 0).empty()) return last;
  const Duration pause = std::min(longest_pause, tickets.exchange().network().timeout);
  for (int pass = 2; pass <= most_passes; ++pass) {
    Day day = read_once(tickets, pause, on_misreading);
    const bool same = same_records(day.ticket_lines, last.ticket_lines) &&
                      same_records(day.vendor_totals.records, last.vendor_totals.records) &&
                      same_records(day.plu_totals.records, last.plu_totals.records);
    if (same || day.differences({day.ticket_lines, tickets}, 0).empty()) return day;
    last = std::move(day);
  }
  fail(Exit::no_result,
       strf("the tickets and totals of {} were different each time that they were read", tickets.source()),
       "Make sure that nobody unblocks it and sells during the close");
}

std::optional<Misreading> misplaced_totals(const Registers& vendors, const TicketSums& sums) {
  constexpr Money too_many_to_cancel_out = 50;
  Amounts totals = vendors.column("total");
  Amounts clients = vendors.column("clients");
  const auto is_absurd = [&](const auto& sold) {
    const auto& [vendor, amount] = sold;
    return totals[vendor] == 0 ? clients[vendor] >= too_many_to_cancel_out
                               : clients[vendor] == 0 && totals[vendor] > 1000 * amount;
  };
  if (!mostly(static_cast<std::size_t>(std::ranges::count_if(sums.by_vendor, is_absurd)), sums.by_vendor.size()))
    return {};
  return Misreading{"its vendors' totals have clients without money, or money without clients",
                    "Compare what wmacvnr reads with the scale's own report, and check DIALECT"};
}

void sample_sales(TicketFile& tickets, const OnMisreading& on_misreading) {
  constexpr int enough_lines = 50;
  const Records lines = read_list(tickets.exchange(), tickets.source(), tickets.file(), {{0, enough_lines - 1}});
  Registers vendors("acvn");
  read_totals(vendors, tickets, {{0, last_vendor}});
  for (const auto& misreading :
       {misreading_of(lines, tickets.types()), vendors.misreading(), misplaced_totals(vendors, {lines, tickets})}) {
    if (misreading) return on_misreading(*misreading);
  }
}

void read_history(Registers& history, TicketFile& tickets) {
  history.records =
      read_list(tickets.exchange(), tickets.source(), ScaleFile::of(history.type), {history.type.defaults});
}

void read_the_rest(Day& day, const TicketSums& sums, TicketFile& tickets) {
  read_history(day.hours, tickets);
  read_history(day.days, tickets);
  read_names(day.plus, sums.plus, day.plu_totals, tickets);
  read_names(day.vendor_names, sums.vendors, day.vendor_totals, tickets);
}

bool totals_changed(const Day& day, TicketFile& tickets) {
  const Registers& then = day.vendor_totals;
  const Records now =
      read_list(tickets.exchange(), tickets.source(), ScaleFile::of(then.type), {{0, then.records.back().reg}});
  return !std::ranges::equal(now, then.records,
                             [&](const Record& a, const Record& b) { return have_same_columns(then.type, a, b); });
}

}  // namespace shopwire::sales
