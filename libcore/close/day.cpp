#include "close/day.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "maxima/grand_total.hpp"

namespace shopwire::sales {
namespace {

using namespace maxima;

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

const Record* Registers::find(int reg) const {
  const auto found = std::ranges::lower_bound(records, reg, {}, &Record::reg);
  return found == records.end() || found->reg != reg ? nullptr : &*found;
}

void Registers::set(Record record) {
  const auto place = std::ranges::lower_bound(records, record.reg, {}, &Record::reg);
  if (place == records.end() || place->reg != record.reg)
    records.insert(place, std::move(record));
  else
    *place = std::move(record);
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

std::set<int> Day::differing_plus(const TicketSums& sums) const {
  Amounts gaps = plu_totals.column("amount");
  // A price that is keyed in has PLU 0, and whether a scale counts it there is not known.
  const bool counts_keyed = gaps.contains(0);
  for (const auto& [plu, sold] : sums.by_plu) gaps[plu] -= sold;
  std::set<int> found;
  for (const auto& [plu, gap] : gaps) {
    if (gap != 0 && (plu != 0 || counts_keyed) && !sums.unsure_plus.contains(plu)) found.insert(plu);
  }
  return found;
}

Strings Day::differences(const TicketSums& sums, int decimals) const {
  const Amounts totals = vendor_totals.column("total");
  if (const Money sold = sum_of(sums.by_vendor); sold != sum_of(totals)) {
    const char* const cause = sold > sum_of(totals) ? "as after a grand total at the keyboard"
                              : has_wrapped ? "because the ticket memory has wrapped and lost its oldest tickets; "
                                              "collect them with wmtotik during the day"
                                            : "so some tickets were collected or erased earlier, or the ticket memory "
                                              "has wrapped, which a wmtotik during the day prevents";
    return {strf("the tickets add up to {} and the vendors' totals to {}, {}", amount_text(sold, decimals),
                 amount_text(sum_of(totals), decimals), cause)};
  }
  if (const auto first = sums.other_first_vendor(totals))
    return {strf("the tickets number the vendors from {0}, which needs FIRST_VENDOR={0}", *first)};
  Strings found = differing(sums.by_vendor, totals, "vendor", decimals);
  const std::set<int> unequal = differing_plus(sums);
  if (sums.not_adding_up > 0 && !unequal.empty()) {
    // A scale may share a discount out among the PLUs, so their differences say nothing more.
    found.push_back(strf("in {}, the lines do not add up to the header", counted(sums.not_adding_up, "ticket")));
    return found;
  }
  Amounts sold = sums.by_plu;
  Amounts counted_by_scale = plu_totals.column("amount");
  for (Amounts* amounts : {&sold, &counted_by_scale})
    std::erase_if(*amounts, [&](const auto& entry) { return !unequal.contains(entry.first); });
  for (std::string& each : differing(sold, counted_by_scale, "PLU", decimals)) found.push_back(std::move(each));
  return found;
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

}  // namespace shopwire::sales
