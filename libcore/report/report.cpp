#include "report/report.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/format.hpp"

namespace shopwire::sales {
namespace {

constexpr std::size_t most_tickets_shown = 20;

}  // namespace

Minute minute_of(const DateTime& time) {
  Minute minute = time.year;
  for (const int part : {time.month, time.day, time.hour, time.minute}) minute = minute * 100 + part;
  return minute;
}

DateTime time_of(Minute minute) {
  const auto pair = [&](Minute place) { return static_cast<int>(minute / place % 100); };
  return {static_cast<int>(minute / 100'000'000), pair(1'000'000), pair(10'000), pair(100), pair(1), 0};
}

Money Takings::average() const {
  if (tickets == 0) return 0;
  const Money rounded = (std::abs(amount) + tickets / 2) / tickets;
  return amount < 0 ? -rounded : rounded;
}

std::string CloseResult::differences(int decimals) const {
  if (read.amount == summary.tickets_total && read.tickets == static_cast<std::int64_t>(summary.tickets))
    return summary.differences;
  return strf("{} has been changed: it held {} for {}, and now holds {} for {}", tickets_file,
              counted(summary.tickets, "ticket"), amount_text(summary.tickets_total, decimals), read.tickets,
              amount_text(read.amount, decimals));
}

void Report::use_names(const Names& names) {
  ++input_;
  for (const auto& [plu, name] : names.plus) rename(plu_names_, plu, name);
  for (const auto& [vendor, name] : names.vendors) rename(vendor_names_, vendor, name);
}

void Report::rename(NameHistory& history, Member member, const std::string& name) const {
  auto& names = history[member];
  if (names.empty() || names.rbegin()->second != name) names[input_] = name;
}

std::string Report::name_at(const NameHistory& history, Member member, int input) {
  const auto names = history.find(member);
  if (names == history.end()) return {};
  const auto later = names->second.upper_bound(input);
  return later == names->second.begin() ? later->second : std::prev(later)->second;
}

void Report::add(const Ticket& ticket) {
  const Minute minute = minute_of(ticket.time);
  if (!ticket.time.valid()) ++impossible_times;
  if (!period.holds(minute)) return;
  last_input_of_vendor_[{ticket.from.byte(), ticket.vendor}] = input_;
  destinations.insert(ticket.from.byte());
  for (Takings* takings :
       {&all, &by_day[minute / minutes_to_day], &by_hour[ticket.time.hour],
        &by_payment[ticket.payment.value_or(not_known)], &by_vendor[{ticket.from.byte(), ticket.vendor}]}) {
    ++takings->tickets;
    takings->amount += ticket.total;
  }
  for (const Sale& sale : ticket.sales) add_sale(ticket, sale);
  if (const Money rest = ticket.unexplained(); rest != 0) add_sale(ticket, {.plu = not_known, .amount = rest});
  if (!ticket.adds_up() && ++not_adding_up <= most_tickets_shown) first_not_adding_up.push_back(ticket);
}

void Report::add_sale(const Ticket& ticket, const Sale& sale) {
  PluSales& sold = by_plu[{ticket.from.byte(), sale.plu}];
  ++sold.sales;
  sold.last_input = input_;
  sold.grams += sale.unit == Unit::grams ? sale.quantity : 0;
  sold.pieces += sale.unit == Unit::pieces ? sale.quantity : 0;
  sold.amount += sale.amount;
  if (!keep_sales_) return;
  sales.push_back({minute_of(ticket.time), sale, input_, ticket.number, ticket.from.byte(), low_byte(ticket.terminal),
                   low_byte(ticket.vendor), static_cast<std::int8_t>(ticket.payment.value_or(not_known))});
}

void Report::finish() {
  if (!std::ranges::is_sorted(sales, {}, &SaleRow::minute)) std::ranges::stable_sort(sales, {}, &SaleRow::minute);
}

std::string Report::plu_name(Member plu, int input) const {
  return plu.number == not_known ? "(not on any line)" : name_at(plu_names_, plu, input);
}

std::string Report::vendor_name(Member vendor, int input) const { return name_at(vendor_names_, vendor, input); }

}  // namespace shopwire::sales
