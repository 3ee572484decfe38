#include "report/report.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "base/format.hpp"
#include "maxima/grand_total.hpp"

namespace shopwire::sales {
namespace {

constexpr std::size_t most_tickets_shown = 20;
/// A collected ticket belongs to the next close only if that follows within this time.
constexpr auto longest_trading_day = std::chrono::days(7);

std::optional<DateTime> parsed_time(const std::string& text) {
  return result_or({}, [&] { return std::optional(DateTime::require(text)); });
}

/// Whether a run of these tickets has that worth. It must begin at `start` and finish at `end`, to the minute.
bool has_run_worth(std::span<const std::pair<Minute, Money>> tickets, std::optional<Minute> start, Minute end,
                   Money worth) {
  const auto minute_in = &std::pair<Minute, Money>::first;
  std::set<Money> before_start;
  Money sum = 0;
  auto ticket = std::ranges::lower_bound(tickets, start.value_or(0), {}, minute_in);
  for (bool may_begin = true; ticket != tickets.end() && ticket->first <= end; ++ticket) {
    if (may_begin) before_start.insert(sum);
    may_begin = !start || ticket->first == *start;
    sum += ticket->second;
    const bool may_finish = ticket + 1 == tickets.end() || (ticket + 1)->first >= end;
    if (may_finish && before_start.contains(sum - worth)) return true;
  }
  return false;
}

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

void Takings::add(const Takings& more) {
  tickets += more.tickets;
  amount += more.amount;
}

VatSplit::VatSplit(Money amount, int rate) {
  constexpr Money whole = 10'000;
  const Money size = std::abs(amount);
  // In two steps, so that no amount is too large for the product.
  const Money rounded =
      size / (whole + rate) * whole + (size % (whole + rate) * whole * 2 + whole + rate) / (2 * (whole + rate));
  net = amount < 0 ? -rounded : rounded;
  vat = amount - net;
}

Minute CloseResult::end() const {
  const auto time = parsed_time(summary.scale_time);
  return minute_of(time ? *time : at_place(name, [&] { return DateTime::require(summary.time); }));
}

bool CloseResult::has_wrong_clock() const {
  const auto made = DateTime::require(summary.time).epoch();
  if (const auto time = parsed_time(summary.scale_time)) return std::chrono::abs(time->epoch() - made) > 1h;
  return last_sale && (!time_of(*last_sale).valid() ||
                       std::chrono::abs(time_of(*last_sale).epoch() - made) > 4 * longest_trading_day);
}

bool CloseResult::is_far_from(const DateTime& time) const {
  if (!time.valid()) return true;
  const auto age = DateTime::require(summary.time).epoch() - time.epoch();
  return age < -24h || age > std::chrono::days(300);
}

std::string CloseResult::differences(int decimals) const {
  if (read.amount != summary.tickets_total || read.tickets != static_cast<std::int64_t>(summary.tickets)) {
    return strf("{} has been changed: it held {} for {}, and now holds {} for {}", tickets_file,
                counted(summary.tickets, "ticket"), amount_text(summary.tickets_total, decimals), read.tickets,
                amount_text(read.amount, decimals));
  }
  if (is_completed) return {};
  if (summary.collected == 0 || summary.collected != summary.shortfall()) return summary.differences;
  return strf("wmtotik had collected tickets for {} before it, which this report lacks; give it that file too",
              amount_text(summary.collected, decimals));
}

void Report::begin_input(Goods goods, int shop, std::optional<CloseResult> close) {
  const int input = static_cast<int>(inputs_.size());
  for (const auto& [history, names] :
       {std::pair(&plu_names_, &goods.plus), {&vendor_names_, &goods.vendors}, {&family_names_, &goods.families}}) {
    for (auto& [member, name] : *names) {
      auto& known = (*history)[member];
      if (known.empty() || known.back().second != name) known.emplace_back(input, std::move(name));
    }
  }
  if (!std::ranges::is_sorted(goods.groups, {}, &Goods::Groups::plu))
    std::ranges::stable_sort(goods.groups, {}, &Goods::Groups::plu);
  if (close) close->is_made_in_period = period.holds(minute_of(DateTime::require(close->summary.time)));
  if (close)
    closes_at_[{maxima::Destination{.number = close->summary.section}.byte(), 0, shop}].emplace(close->end(), input);
  inputs_.push_back({shop, std::move(goods.groups), std::move(goods.rates), std::move(close)});
}

void Report::set_contents(const Takings& read) {
  inputs_.back().close.value().read = read;
  inputs_.back().has_own_count = true;
}

const std::string& Report::name_at(const NameHistory& history, Member member, int input) {
  static const std::string none;
  const auto names = history.find(member);
  if (names == history.end()) return none;
  const auto later = std::ranges::upper_bound(names->second, input, {}, &std::pair<int, std::string>::first);
  return later == names->second.begin() ? later->second : std::prev(later)->second;
}

int Report::goods_for(const Ticket& ticket, Member place, Minute minute) const {
  const auto closes_there = closes_at_.find(place);
  if (inputs_[static_cast<std::size_t>(ticket.input)].close || closes_there == closes_at_.end() || !ticket.time.valid())
    return ticket.input;
  const auto next = closes_there->second.lower_bound(minute);
  const bool follows =
      next != closes_there->second.end() && time_of(next->first).epoch() - ticket.time.epoch() <= longest_trading_day;
  return follows ? next->second : ticket.input;
}

void Report::add(const Ticket& ticket) {
  Input& input = inputs_.at(static_cast<std::size_t>(ticket.input));
  const Minute minute = minute_of(ticket.time);
  const Member place{ticket.from.byte(), 0, input.shop};
  if (!ticket.time.valid()) ++impossible_times;
  if (input.close) {
    if (!input.has_own_count) input.close->read.add({1, ticket.total});
    if (period.holds(minute)) {
      input.close->in_period.add({1, ticket.total});
    } else {
      input.close->outside_period += ticket.total;
      if (input.close->is_made_in_period && input.close->is_far_from(ticket.time)) input.close->far_off += ticket.total;
    }
    input.close->last_sale = std::max(input.close->last_sale.value_or(minute), minute);
  } else if (closes_at_.contains(place)) {
    loose_[place].emplace_back(minute, ticket.total);
  }
  if (!period.holds(minute)) return;
  places.insert(place);
  count_ticket(ticket, {place.destination, ticket.vendor, place.shop}, minute);
  const int goods = goods_for(ticket, place, minute);
  std::optional<int> only_rate;
  for (const Sale& sale : ticket.sales) {
    const int rate = add_sale(ticket, sale, goods);
    only_rate = rate >= 0 && only_rate.value_or(rate) == rate ? rate : on_no_line;
  }
  // A discount lowers the VAT. Where a ticket has several rates, nothing says how the scale has shared it out.
  if (const Money rest = ticket.unexplained(); rest != 0)
    add_sale(ticket, {.plu = not_known, .amount = rest}, goods, rest < 0 ? only_rate.value_or(on_no_line) : on_no_line);
  if (!ticket.adds_up() && ++not_adding_up <= most_tickets_shown) first_not_adding_up.push_back(ticket);
}

void Report::count_ticket(const Ticket& ticket, Member vendor, Minute minute) {
  const int payment = ticket.payment.value_or(not_known);
  int& last_input = last_input_of_vendor_[vendor];
  last_input = std::max(last_input, ticket.input);
  const auto [entry, is_first] = cash_ups.try_emplace({minute / minutes_to_day, vendor, payment});
  CashUp& cash = entry->second;
  const std::pair when(minute, ticket.number);
  cash.first = is_first ? when : std::min(cash.first, when);
  cash.last = std::max(cash.last, when);
  cash.refunds += ticket.refunds;
  cash.cancelled += ticket.cancelled;
  if (ticket.is_void) return;
  const auto& close = inputs_[static_cast<std::size_t>(ticket.input)].close;
  const bool is_nameless =
      close ? close->summary.shop.empty() : shops[static_cast<std::size_t>(vendor.shop)].name.empty();
  for (Takings* takings :
       {&all, &cash.takings, &by_day[minute / minutes_to_day], &by_hour[ticket.time.hour], &by_payment[payment],
        &by_vendor[vendor], &by_terminal[{vendor.destination, ticket.terminal, vendor.shop}],
        &by_shop[{vendor.shop, is_nameless}]})
    takings->add({1, ticket.total});
}

int Report::add_sale(const Ticket& ticket, const Sale& sale, int goods, int rate_if_no_line) {
  const Input& known = inputs_[static_cast<std::size_t>(goods)];
  const Member plu{ticket.from.byte(), sale.plu, known.shop};
  int family = sale.plu == not_known ? on_no_line : sale.plu == 0 ? without_plu : not_known;
  int rate = sale.plu == not_known ? rate_if_no_line : family;
  const auto groups = std::ranges::lower_bound(known.groups, plu, {}, &Goods::Groups::plu);
  if (sale.plu > 0 && groups != known.groups.end() && groups->plu == plu) {
    family = groups->family;
    if (const auto found = known.rates.find({plu.destination, groups->vat, plu.shop}); found != known.rates.end())
      rate = found->second;
    if (known.close && goods == ticket.input) {
      const auto& all_earlier = known.close->summary.earlier_rates;
      const auto earlier = all_earlier.upper_bound(ticket.position);
      if (earlier != all_earlier.end() && earlier->second.contains(groups->vat)) rate = earlier->second.at(groups->vat);
    }
  }
  by_rate[rate] += sale.amount;
  for (const auto& [sold, input] :
       {std::pair(&by_plu[plu], ticket.input), {&by_family[{plu.destination, family, plu.shop}], goods}}) {
    ++sold->sales;
    sold->last_input = std::max(sold->last_input, input);
    sold->grams += sale.unit == Unit::grams ? sale.quantity : 0;
    sold->pieces += sale.unit == Unit::pieces ? sale.quantity : 0;
    sold->amount += sale.amount;
  }
  if (!keep_sales_) return rate;
  sales.push_back({minute_of(ticket.time), sale, ticket.input, ticket.number, ticket.from.byte(),
                   low_byte(ticket.terminal), low_byte(ticket.vendor),
                   static_cast<std::int8_t>(ticket.payment.value_or(not_known))});
  return rate;
}

void Report::complete_closes() {
  for (auto& [place, tickets] : loose_) {
    std::ranges::stable_sort(tickets, {}, &std::pair<Minute, Money>::first);
    std::optional<Minute> start;
    for (const auto& [end, input] : closes_at_.at(place)) {
      CloseResult& close = inputs_[static_cast<std::size_t>(input)].close.value();
      close.is_completed =
          close.summary.shortfall() != 0 && has_run_worth(tickets, start, end, close.summary.shortfall());
      if (close.is_completed && !period.holds(end)) close.outside_period += close.summary.shortfall();
      start = end;
    }
  }
}

void Report::find_gaps() {
  std::map<std::pair<int, int>, const CloseResult*> latest;
  for (const Input& input : inputs_) {
    if (!input.close) continue;
    const CloseResult& close = *input.close;
    const CloseResult* const before = std::exchange(latest[{close.shop, close.summary.section}], &close);
    if (before == nullptr || maxima::is_next_count(before->summary.grand_totals, close.summary.grand_totals)) continue;
    const Minute first = minute_of(DateTime::require(before->summary.time));
    const Minute last = minute_of(DateTime::require(close.summary.time));
    if (first <= period.to.value_or(first) && last >= period.from.value_or(last))
      gaps.emplace_back(before->name, close.name);
  }
}

void Report::finish() {
  if (!std::ranges::is_sorted(sales, {}, &SaleRow::minute)) std::ranges::stable_sort(sales, {}, &SaleRow::minute);
  complete_closes();
  find_gaps();
  for (Input& input : inputs_) {
    if (!input.close) continue;
    CloseResult& close = *input.close;
    // A close without tickets, or whose tickets have wrong times, has only its own time to go by.
    if (close.in_period.tickets > 0 || (close.is_made_in_period && close.read.tickets == 0) || close.misdated() != 0)
      closes.push_back(close);
  }
}

const std::string& Report::plu_name(Member plu, int input) const {
  static const std::string rest = "(not on any line)";
  return plu.number == not_known ? rest : name_at(plu_names_, plu, input);
}

const std::string& Report::vendor_name(Member vendor, int input) const { return name_at(vendor_names_, vendor, input); }

const std::string& Report::family_name(Member family) const {
  return name_at(family_names_, family, by_family.at(family).last_input);
}

bool Report::has_several_shops() const {
  // Folders without names that have no section in common may well be one shop's.
  const auto is_named = [&](Member place) { return !shops[static_cast<std::size_t>(place.shop)].name.empty(); };
  return std::ranges::adjacent_find(places, [&](Member a, Member b) {
           return a.shop != b.shop && (a.destination == b.destination || (is_named(a) && is_named(b)));
         }) != places.end();
}

}  // namespace shopwire::sales
