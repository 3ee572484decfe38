#include "close/day_reading.hpp"

#include <utility>

#include "base/format.hpp"
#include "maxima/grand_total.hpp"

namespace shopwire::sales {
namespace {

using namespace maxima;
using End = TicketReading::End;

/// A scale that refuses because it is busy gets this long to recover.
constexpr Duration longest_pause = 250ms;
/// A ticket shows PLU 12345 as 2345.
constexpr int plus_in_a_ticket = last_plu_of_tickets + 1;

/// The day and hour of an hourly total or of a ticket line, as one number that grows with time.
std::int64_t hour_of(const RecordType& type, ByteView data) {
  std::int64_t hour = 0;
  for (const char* name : {"year", "month", "day", "hour"}) hour = hour * 100 + number_in(type.field(name), data) % 100;
  return hour;
}

}  // namespace

DayReading::DayReading(TicketFile& tickets, Reporter& reporter, OnMisreading on_misreading)
    : tickets_(tickets),
      exchange_(tickets.exchange()),
      reporter_(reporter),
      on_misreading_(std::move(on_misreading)),
      lines_(tickets, {0, last_register - 1}, reporter) {}

bool DayReading::Balance::plus_agree_since(const Balance& then) const {
  const Money missing = not_in_plus - then.not_in_plus;
  const Money new_keyed = keyed - then.keyed;
  const Money new_discounts = discounts - then.discounts;
  return missing == 0 || missing == new_keyed || missing == -new_discounts || missing == new_keyed - new_discounts;
}

DayReading::Balance DayReading::balance() const {
  TicketSums sold = sums();
  const Money vendors = sum_of(day_.vendor_totals.column("total"));
  return {vendors - sum_of(sold.by_vendor), vendors - sum_of(day_.plu_totals.column("amount")), sold.by_plu[0],
          sum_of(sold.by_plu) - sum_of(sold.by_vendor)};
}

void DayReading::check(const std::optional<Misreading>& misreading) const {
  if (misreading) on_misreading_(*misreading);
}

void DayReading::read_list_of(Registers& totals, int last, const std::set<int>& needed, Duration pause) {
  const std::size_t before = day_.ticket_lines.size();
  totals.records.clear();
  read_list(exchange_, tickets_.source(), ScaleFile::of(totals.type),
            {.range = {0, last}, .needed = needed, .pause = pause, .overlaps = true}, [&](const Record& record) {
              totals.records.push_back(record);
              if (totals.type.is_by_plu())
                reporter_.progress(before + static_cast<std::size_t>(record.reg),
                                   before + static_cast<std::size_t>(last));
            });
  if (totals.records.empty()) fail_refused(tickets_.source(), strf("to give its {}", totals.type.title));
  check(totals.misreading());
}

void DayReading::read_plus(Duration pause) {
  read_list_of(day_.plu_totals, std::min(last_plu_of_tickets, exchange_.network().last_plu.value_or(last_register)),
               sums().plus, pause);
  last_plu_read_ = day_.plu_totals.records.back().reg;
}

/// The grand total also clears PLUs that no ticket can name, and those above a LAST_PLU that is too low.
void DayReading::read_high_plus(Duration pause) {
  const std::optional<int> last_plu = exchange_.network().last_plu;
  if (last_plu_read_ != std::min(last_plu_of_tickets, last_plu.value_or(last_register))) return;
  const int last = std::max(last_plu_of_tickets, last_plu.value_or(last_register));
  const RecordType& type = day_.plu_totals.type;
  read_list(exchange_, tickets_.source(), ScaleFile::of(type),
            {.range = {last_plu_read_ + 1, last}, .pause = pause, .overlaps = true}, [&](const Record& record) {
              last_plu_read_ = record.reg;
              reporter_.progress(static_cast<std::size_t>(record.reg), static_cast<std::size_t>(last));
              if (is_in_use(type, record.data)) day_.plu_totals.set(record);
            });
}

std::set<int> DayReading::read_again(Registers& totals, const std::set<int>& registers) {
  std::set<int> unchanged;
  std::set<int> not_given = registers;
  for (Record& now : read_each(exchange_, tickets_.source(), ScaleFile::of(totals.type), registers)) {
    not_given.erase(now.reg);
    const Record* before = totals.find(now.reg);
    if (before != nullptr && sales_counted(totals.type, now.data) < sales_counted(totals.type, before->data))
      is_disturbed_ = true;
    if (before != nullptr ? have_same_columns(totals.type, *before, now) : !is_in_use(totals.type, now.data)) {
      unchanged.insert(now.reg);
    } else {
      totals.set(std::move(now));
    }
  }
  if (!not_given.empty() && *not_given.begin() <= totals.records.back().reg) is_disturbed_ = true;
  return unchanged;
}

/// A ticket that does not add up may have a discount. It may also have a line that was misread, so we look again.
void DayReading::check_odd_tickets(std::size_t first) {
  constexpr std::size_t most_read_twice = 100;
  const Records& all = day_.ticket_lines;
  for (std::size_t end = first + 1; first < all.size() && lines_read_twice_ < most_read_twice; first = end++) {
    while (end < all.size() && !tickets_.types().is_header(all[end].data)) ++end;
    const auto ticket = std::span(all).subspan(first, end - first);
    if (TicketSums({ticket.begin(), ticket.end()}, tickets_).not_adding_up == 0) continue;
    const std::size_t count = std::min(ticket.size(), most_read_twice - lines_read_twice_);
    lines_read_twice_ += count;
    if (!lines_.reads_the_same(first, count)) is_disturbed_ = true;
  }
}

void DayReading::follow(const Records& new_lines) {
  std::set<int> vendors;
  std::set<int> plus;
  const TicketSums sold(new_lines, tickets_);
  for (const int vendor : sold.vendors) {
    // With its neighbours, in case FIRST_VENDOR is wrong.
    for (const int reg : {vendor - 1, vendor, vendor + 1}) {
      if (day_.vendor_totals.find(reg) != nullptr) vendors.insert(reg);
    }
  }
  for (const Record& line : last_plu_read_ < 0 ? Records() : new_lines) {
    if (!tickets_.fits_columns(line) || tickets_.types().is_header(line.data)) continue;
    const int named = static_cast<int>(TicketLine::of(line, tickets_.types()).plu);
    if (named != 0 || day_.plu_totals.find(0) != nullptr) plus.insert(named);
    for (int plu = named + plus_in_a_ticket; plu <= last_plu_read_; plu += plus_in_a_ticket) plus.insert(plu);
  }
  // An answer without a change may be a late copy of the earlier one.
  std::set<int> unchanged = read_again(day_.vendor_totals, vendors);
  std::erase_if(unchanged, [&](int vendor) { return !sold.vendors.contains(vendor); });
  read_again(day_.vendor_totals, unchanged);
  if (!plus.empty()) read_again(day_.plu_totals, read_again(day_.plu_totals, plus));
}

void DayReading::catch_up(End end, Duration pause) {
  constexpr int most_passes = 30;
  for (int pass = 0; pass < most_passes && !is_disturbed_; ++pass) {
    const std::size_t known = day_.ticket_lines.size();
    is_disturbed_ = !lines_.read_on(end, pause) || is_outrun();
    if (is_disturbed_ || lines_.lines().size() == known) return;
    day_.ticket_lines = lines_.lines();
    check_odd_tickets(known);
    follow({day_.ticket_lines.begin() + static_cast<std::ptrdiff_t>(known), day_.ticket_lines.end()});
    end = End::likely;
  }
}

/// A busy scale may have refused a register, or sent zeros for it. So whatever could explain a difference is read
/// again.
void DayReading::settle_differences() {
  const Duration pause = std::min(longest_pause, exchange_.network().timeout);
  const bool has_keyed = sums().by_plu.contains(0);
  if (has_keyed && last_plu_read_ == last_plu_of_tickets && balance().not_in_plus != 0) {
    // A ticket cannot tell these from a keyed price.
    std::set<int> round_plus;
    for (int plu = plus_in_a_ticket; plu <= exchange_.network().last_plu.value_or(last_register);
         plu += plus_in_a_ticket)
      round_plus.insert(plu);
    read_again(day_.plu_totals, round_plus);
  }
  if (day_.differences(sums(), 0).empty() && balance().plus_agree_since({})) return;
  exchange_.discard(pause);
  catch_up(End::certain, pause);
  read_list_of(day_.vendor_totals, last_vendor, sums().vendors, pause);
  std::set<int> plus = day_.differing_plus(sums());
  std::erase_if(plus, [&](int plu) { return day_.plu_totals.find(plu) == nullptr; });
  read_again(day_.plu_totals, plus);
  catch_up(End::likely);
  if (balance().plus_agree_since({})) return;
  read_high_plus(pause);
  catch_up(End::likely);
  if (balance().plus_agree_since({}) || is_disturbed_) return;
  // Money is still missing among the PLUs, and no ticket says where.
  const Records known = day_.plu_totals.records;
  const int last_read = last_plu_read_;
  read_plus(pause);
  for (const Record& record : known) {
    if (record.reg > last_plu_read_) day_.plu_totals.set(record);
  }
  last_plu_read_ = std::max(last_plu_read_, last_read);
  catch_up(End::likely);
}

void DayReading::read() {
  lines_.read_on();
  is_disturbed_ = is_outrun();
  if (is_disturbed_) return;
  day_.ticket_lines = lines_.lines();
  check(misreading_of(day_.ticket_lines, tickets_.types()));
  check_odd_tickets(0);
  read_list_of(day_.vendor_totals, last_vendor, sums().vendors, {});
  catch_up(End::likely);
  check(misplaced_totals(day_.vendor_totals, sums()));
  const Money not_in_tickets = balance().not_in_tickets;
  if (!is_disturbed_) read_plus({});
  catch_up(End::likely);
  if (!is_disturbed_) settle_differences();
  if (is_disturbed_) return;
  settled_ = balance();
  settled_.not_in_tickets = not_in_tickets;
  read_history(day_.days, tickets_);
  read_history(day_.vat_rates, tickets_);
  read_names();
  catch_up(End::likely);
  read_names();
  lines_in_hours_ = day_.ticket_lines.size();
  read_history(day_.hours, tickets_);
  catch_up(End::likely);
  read_names();
}

/// Mostly the new sales are all of the hour that the latest entry is for.
void DayReading::update_hours(std::span<const Record> new_lines) {
  Registers& hours = day_.hours;
  if (new_lines.empty() || hours.records.empty()) return;
  const auto hour_in = [&](const Record& entry) { return hour_of(hours.type, entry.data); };
  const Record latest = *std::ranges::max_element(hours.records, {}, hour_in);
  const auto is_of_that_hour = [&](const Record& line) {
    return hour_of(tickets_.types().operation, line.data) == hour_in(latest);
  };
  const Records now = std::ranges::all_of(new_lines, is_of_that_hour)
                          ? read_each(exchange_, tickets_.source(), ScaleFile::of(hours.type), {latest.reg})
                          : Records();
  if (now.empty() || hour_in(now.front()) != hour_in(latest)) return read_history(hours, tickets_);
  hours.set(now.front());
}

bool DayReading::update() {
  catch_up(End::certain);
  if (is_disturbed_) return false;
  check(misreading_of(day_.ticket_lines, tickets_.types()));
  read_again(day_.vendor_totals, day_.vendor_totals.in_use());
  // If the PLUs alone were cleared while they were being read, those that were read first show it.
  std::set<int> first_plus = day_.plu_totals.in_use();
  while (first_plus.size() > 2) first_plus.erase(std::prev(first_plus.end()));
  const bool plus_are_as_read = read_again(day_.plu_totals, first_plus) == first_plus;
  const Balance now = balance();
  if (is_disturbed_ || !plus_are_as_read || now.not_in_tickets != settled_.not_in_tickets ||
      !now.plus_agree_since(settled_))
    return false;
  update_hours(std::span(day_.ticket_lines).subspan(lines_in_hours_));
  read_names();
  const bool lacks_tickets = now.not_in_tickets > 0 && lines_.next() >= exchange_.network().ticket_memory;
  day_.has_wrapped =
      lines_.dropped() > 0 || lacks_tickets ||
      (now.not_in_tickets > 0 && !day_.ticket_lines.empty() && !tickets_.types().is_header(day_.ticket_lines[0].data));
  return true;
}

void DayReading::read_names() {
  TicketSums sold = sums();
  sold.vendors.merge(day_.vendor_totals.in_use());
  sold.plus.merge(day_.plu_totals.in_use());
  read_names(sold.vendors, sold.plus);
}

void DayReading::read_names(const std::set<int>& vendors, const std::set<int>& plus) {
  const auto read_new = [&](Registers& names, std::set<int> wanted) {
    std::erase_if(wanted, [&](int reg) { return !names_asked_[&names].insert(reg).second; });
    for (Record& name : read_each(exchange_, tickets_.source(), ScaleFile::of(names.type), wanted))
      names.set(std::move(name));
  };
  read_new(day_.vendor_names, vendors);
  read_new(day_.plus, plus);
  std::set<int> families;
  for (const Record& plu : day_.plus.records)
    families.insert(static_cast<int>(number_in(day_.plus.type.field("family"), plu.data)));
  read_new(day_.families, families);
}

bool DayReading::totals_changed() {
  // A scale has names for 30 vendors. One that answers for more is asked for those only if they have sold.
  const Registers& then = day_.vendor_totals;
  std::set<int> vendors = then.in_use();
  for (const Record& record : then.records) {
    if (record.reg <= day_.vendor_names.type.key.largest()) vendors.insert(record.reg);
  }
  const Records now = read_each(exchange_, tickets_.source(), ScaleFile::of(then.type), vendors);
  return now.size() != vendors.size() || std::ranges::any_of(now, [&](const Record& each) {
           return !have_same_columns(then.type, each, *then.find(each.reg));
         });
}

void sample_sales(TicketFile& tickets, const OnMisreading& on_misreading) {
  constexpr int enough_lines = 50;
  const Records lines = read_list(tickets.exchange(), tickets.source(), tickets.file(), {{0, enough_lines - 1}});
  Registers vendors("acvn");
  read_history(vendors, tickets);
  if (vendors.records.empty()) fail_refused(tickets.source(), strf("to give its {}", vendors.type.title));
  for (const auto& misreading :
       {misreading_of(lines, tickets.types()), vendors.misreading(), misplaced_totals(vendors, {lines, tickets})}) {
    if (misreading) return on_misreading(*misreading);
  }
}

void read_history(Registers& history, TicketFile& tickets) {
  history.records = read_list(tickets.exchange(), tickets.source(), ScaleFile::of(history.type),
                              {.range = history.type.defaults, .overlaps = true});
}

}  // namespace shopwire::sales
