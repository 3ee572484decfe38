#include "sales/day.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "maxima/register_list.hpp"
#include "records/amount.hpp"
#include "sales/ticket_builder.hpp"

namespace shopwire::sales {
namespace {

using namespace maxima;

/// A ticket line has four digits for the PLU.
constexpr int last_plu_of_tickets = 9999;
constexpr int last_vendor = 99;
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

/// The grand total also clears PLUs that no ticket can name. They are many, so we look there only if money is missing.
void read_high_plus(Day& day, TicketFile& tickets, Duration pause) {
  if (day.plu_totals.records.back().reg != last_plu_of_tickets) return;
  if (sum_of(day.plu_totals.column("amount")) == sum_of(day.vendor_totals.column("total"))) return;
  Registers high("acpl");
  high.records = read_list(tickets.exchange(), tickets.source(), ScaleFile::of(high.type),
                           {.range = {last_plu_of_tickets + 1, last_register}, .pause = pause});
  const std::set<int> in_use = high.in_use();
  for (Record& record : high.records) {
    if (in_use.contains(record.reg)) day.plu_totals.records.push_back(std::move(record));
  }
}

Day read_once(TicketFile& tickets, Duration pause) {
  Day day;
  day.ticket_lines = read_list(tickets.exchange(), tickets.source(), tickets.file(),
                               {.range = {0, last_register - 1}, .all_needed = true, .pause = pause});
  const TicketSums sums(day.ticket_lines, tickets.types());
  read_totals(day.vendor_totals, tickets, {.range = {0, last_vendor}, .needed = sums.vendors, .pause = pause});
  read_totals(day.plu_totals, tickets, {.range = {0, last_plu_of_tickets}, .needed = sums.plus, .pause = pause});
  read_high_plus(day, tickets, pause);
  return day;
}

void read_names(Registers& names, std::set<int> wanted, const Registers& totals, TicketFile& tickets) {
  wanted.merge(totals.in_use());
  const ScaleFile file = ScaleFile::of(names.type);
  for (const int reg : wanted) {
    auto record = read_register(tickets.exchange(), tickets.source(), file, reg);
    if (!record) record = read_register(tickets.exchange(), tickets.source(), file, reg);
    if (record) names.records.push_back(std::move(*record));
  }
}

}  // namespace

Money sum_of(const Amounts& amounts) {
  Money sum = 0;
  for (const auto& [key, amount] : amounts) sum += amount;
  return sum;
}

TicketSums::TicketSums(const Records& lines, const TicketTypes& types) {
  TicketBuilder builder([&](const Ticket& ticket) {
    ++tickets;
    not_adding_up += ticket.adds_up() ? 0 : 1;
    vendors.insert(ticket.vendor);
    by_vendor[ticket.vendor] += ticket.total;
    for (const Sale& sale : ticket.sales) {
      plus.insert(sale.plu);
      by_plu[sale.plu] += sale.amount;
    }
  });
  for (const Record& line : lines) {
    if (types.is_valid(line.data)) builder.add(TicketLine::of(line, types));
  }
  builder.finish();
  for (Amounts* amounts : {&by_vendor, &by_plu})
    std::erase_if(*amounts, [](const auto& entry) { return entry.second == 0; });
}

Amounts Registers::column(std::string_view name) const {
  const Field& field = type.field(name);
  Amounts values;
  for (const Record& record : records) {
    const bool has_field = record.data.size() >= field.wire.offset + field.wire.size;
    if (const Money value = has_field ? read_number(field, record.data).value_or(0) : 0; value != 0)
      values[record.reg] = value;
  }
  return values;
}

std::set<int> Registers::in_use() const {
  std::set<int> registers;
  for (const Field& field : type.fields) {
    if (field.wire.coding == Coding::absent || field.column.name == "stock") continue;
    for (const auto& [reg, value] : column(field.column.name)) registers.insert(reg);
  }
  return registers;
}

Strings Day::differences(const TicketSums& sums, int decimals) const {
  const Amounts totals = vendor_totals.column("total");
  if (sum_of(sums.by_vendor) != sum_of(totals)) {
    return {strf("the tickets add up to {} and the vendors' totals to {}",
                 amount_text(sum_of(sums.by_vendor), decimals), amount_text(sum_of(totals), decimals))};
  }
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

Day read_sales(TicketFile& tickets) {
  Day last = read_once(tickets, {});
  if (last.differences({last.ticket_lines, tickets.types()}, 0).empty()) return last;
  const Duration pause = std::min(longest_pause, tickets.exchange().network().timeout);
  for (int pass = 2; pass <= most_passes; ++pass) {
    Day day = read_once(tickets, pause);
    const bool same = same_records(day.ticket_lines, last.ticket_lines) &&
                      same_records(day.vendor_totals.records, last.vendor_totals.records) &&
                      same_records(day.plu_totals.records, last.plu_totals.records);
    if (same || day.differences({day.ticket_lines, tickets.types()}, 0).empty()) return day;
    last = std::move(day);
  }
  fail(Exit::no_result,
       strf("the tickets and totals of {} were different each time that they were read", tickets.source().str()),
       "Make sure that nobody unblocks it and sells during the close");
}

void read_the_rest(Day& day, const TicketSums& sums, TicketFile& tickets) {
  for (Registers* history : {&day.hours, &day.days}) {
    history->records =
        read_list(tickets.exchange(), tickets.source(), ScaleFile::of(history->type), {history->type.defaults});
  }
  read_names(day.plus, sums.plus, day.plu_totals, tickets);
  read_names(day.vendor_names, sums.vendors, day.vendor_totals, tickets);
}

bool totals_changed(const Day& day, TicketFile& tickets) {
  const ScaleFile file = ScaleFile::of(day.vendor_totals.type);
  return std::ranges::any_of(day.vendor_totals.records, [&](const Record& then) {
    const auto now = read_register(tickets.exchange(), tickets.source(), file, then.reg);
    return !now || now->data != then.data;
  });
}

bool tickets_changed(const Records& lines, TicketFile& tickets) {
  const int end = static_cast<int>(lines.size());
  // A ticket has at least two lines. Asking for both keeps a late copy of an earlier refusal from hiding it.
  for (const int line : {end, end + 1}) {
    if (line < last_register && tickets.read(line)) return true;
  }
  if (lines.empty()) return false;
  const auto first = tickets.read(0);
  return !first || tickets.identity(*first, tickets.source()) != tickets.identity(lines.front(), tickets.source());
}

}  // namespace shopwire::sales
