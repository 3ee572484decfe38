#include "close/close_draft.hpp"

#include <algorithm>

#include "close/day_reading.hpp"
#include "maxima/grand_total.hpp"

namespace shopwire::sales {
namespace {

using namespace maxima;

enum class Verdict {
  nothing_to_clear,
  kept,
  cleared,
  fewer_sales,  ///< Some register counts less than it did. They were cleared, or this is another scale.
  open,
};

bool counts_less(const Registers& then, const Registers& now) {
  return std::ranges::any_of(then.records, [&](const Record& old) {
    if (!is_in_use(then.type, old.data)) return false;
    const Record* found = now.find(old.reg);
    return found == nullptr || !is_in_use(now.type, found->data) ||
           sales_counted(now.type, found->data) < sales_counted(then.type, old.data);
  });
}

/// `since` is what the tickets that the draft lacks add up to, and `named` are the registers that they name.
Verdict compare_totals(const Registers& then, const Registers& now, std::string_view column, const Amounts& since,
                       const std::set<int>& named) {
  if (then.in_use().empty()) return Verdict::nothing_to_clear;
  const Amounts before = then.column(column);
  Amounts both = before;
  for (const auto& [key, amount] : since) both[key] += amount;
  std::erase_if(both, [](const auto& entry) { return entry.second == 0; });
  const Amounts totals = now.column(column);
  if (!before.empty() && totals == both) return Verdict::kept;
  // A sale and its refund also leave a total of zero, but not an unused register.
  if (!before.empty() && totals == since && std::ranges::includes(named, now.in_use())) return Verdict::cleared;
  return counts_less(then, now) ? Verdict::fewer_sales : Verdict::open;
}

/// Each grand total adds an entry to the daily totals, which says what it has cleared. Only a scale without that list
/// is judged by its counter.
Cleared according_to_daily_totals(const CloseDraft& draft, int counter, TicketFile& tickets) {
  Registers now("cdi");
  read_history(now, tickets);
  if (now.records.empty()) return {counter != draft.scale().grand_totals, counter != draft.scale().grand_totals};
  Records known = read_registers(draft.files(), "cdi").records;
  Cleared cleared;
  for (const Record& entry : now.records) {
    const auto same =
        std::ranges::find_if(known, [&](const Record& old) { return have_same_columns(now.type, old, entry); });
    if (same != known.end()) {
      known.erase(same);
    } else if (now.type.is_valid(entry.data)) {
      cleared.vendors = cleared.vendors || number_in(now.type.field("vendors_cleared"), entry.data) == 1;
      cleared.plus = cleared.plus || number_in(now.type.field("plus_cleared"), entry.data) == 1;
    }
  }
  return cleared;
}

}  // namespace

std::optional<Cleared> find_what_was_cleared(const CloseDraft& draft, const Day& day, const CloseDraft::Scale& scale,
                                             TicketFile& tickets) {
  const Records unsaved = draft.unsaved(day.ticket_lines, tickets);
  const TicketSums since(unsaved, tickets);
  Registers vendors_then = read_registers(draft.files(), "acvn");
  Registers plus_then = read_registers(draft.files(), "acpl");
  vendors_then.add(draft.scale().cleared_vendors, -1);
  plus_then.add(draft.scale().cleared_plus, -1);
  const Verdict vendors = compare_totals(vendors_then, day.vendor_totals, "total", since.by_vendor, since.vendors);
  const Verdict plus = compare_totals(plus_then, day.plu_totals, "amount", since.by_plu, since.plus);

  const bool adds_up = vendors == Verdict::kept || vendors == Verdict::cleared;
  if (draft.scale().address != scale.address && !adds_up && unsaved.size() == day.ticket_lines.size()) return {};

  std::optional<Cleared> recorded;
  const auto was_cleared = [&](Verdict own, Verdict other, bool Cleared::*part) {
    // Totals that had nothing to lose go with the others.
    const Verdict verdict = own == Verdict::nothing_to_clear ? other : own;
    if (verdict != Verdict::open && verdict != Verdict::nothing_to_clear) return verdict != Verdict::kept;
    if (!recorded) recorded = according_to_daily_totals(draft, scale.grand_totals, tickets);
    return (*recorded).*part;
  };
  return Cleared{was_cleared(vendors, plus, &Cleared::vendors), was_cleared(plus, vendors, &Cleared::plus)};
}

}  // namespace shopwire::sales
