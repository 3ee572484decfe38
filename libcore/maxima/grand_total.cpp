#include "maxima/grand_total.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "maxima/register_list.hpp"

namespace shopwire::maxima {
namespace {

/// In either layout, so many bytes hold a ticket line's time and the end of its number.
constexpr std::size_t ticket_fields_size = 32;

/// A ticket line's layout does not matter for telling whether it is still there.
ScaleFile any_ticket_lines() {
  return {ticket_file, "ticket line", [](ByteView data) { return data.size() >= ticket_fields_size; }, true};
}

/// Each grand total adds an entry to the daily totals, with the scale's date.
bool had_grand_total_today(Exchange& exchange, Destination from) {
  const RecordType clock = record_type("rel");
  const RecordType days = record_type("cdi");
  const auto time = read_list(exchange, from, ScaleFile::of(clock), {{0, 0}});
  if (time.empty() || !clock.is_valid(time[0].data)) return false;
  const DateTime today = clock_time(time[0].data);
  return std::ranges::any_of(read_list(exchange, from, ScaleFile::of(days), {days.defaults}), [&](const Record& day) {
    return number_in(days.field("day"), day.data) == today.day &&
           number_in(days.field("month"), day.data) == today.month;
  });
}

[[noreturn]] void fail_unknown(const std::string& cause) {
  fail(
      Exit::unknown_outcome, "the grand total was sent, and whether it happened is unknown: " + cause,
      "Look for its entry with wmcdir before repeating it. If it is there, wmclrgt with option 0 unblocks the section");
}

class GrandTotal {
 public:
  GrandTotal(Exchange& exchange, Destination to, int option, std::optional<int> counter_before, Samples samples,
             Reporter& reporter)
      : exchange_(exchange),
        to_(to),
        option_(option),
        counter_before_(counter_before),
        samples_(std::move(samples)),
        reporter_(reporter) {}

  void make() {
    exchange_.admit(to_);
    const Erased result = send_and_check();
    const Uninterruptible see_it_through;
    if (stage_ == Stage::answered && result != Erased::yes) fail_not_cleared(to_);
    if (stage_ == Stage::answered) return;
    // The section was blocked again for the look, and the shop may be open by now.
    at_place(strf("the grand total {}, but the section is still blocked",
                  result == Erased::yes ? "happened" : "may have happened"),
             [&] { unblock(exchange_, to_); });
    if (result != Erased::yes) fail_unknown(strf("the totals of {} do not show it; it is unblocked", to_));
  }

 private:
  enum class Stage { not_sent, unanswered, not_taken, answered };

  Erased send_and_check() {
    const Erasure erasure{.look = [this] { return look(); },
                          .send_once = [this] { send(); },
                          .tries = exchange_.network().retries,
                          .time_to_erase = exchange_.network().timeout};
    try {
      return erase_and_check(erasure, exchange_.clock());
    } catch (const Error& error) {
      if (stage_ == Stage::not_sent || stage_ == Stage::answered || error.code == Exit::unknown_outcome) throw;
      if (stage_ == Stage::unanswered) fail_unknown(error.cause);
      fail(Exit::silent, strf("{} did not take the grand total, and is still blocked", to_),
           "Sending it again is safe");
    }
  }

  void send() {
    try {
      exchange_.demand(to_, {.request = Request::grand_total(option_), .resend = Resend::never}, "the grand total");
    } catch (const Error& error) {
      stage_ = error.code == Exit::refused || error.code == Exit::usage ? Stage::not_sent : Stage::unanswered;
      no_answer_ = error.cause;
      throw;
    }
    stage_ = Stage::answered;
  }

  Contents look() {
    if (stage_ == Stage::not_sent) return Contents::as_read;
    if (stage_ == Stage::answered) return samples_.look_after_acknowledgement(reporter_);
    if (!counter_before_) fail_unknown(no_answer_);
    const int counter = block(exchange_, to_).grand_totals;
    if (samples_.size() == 0 && is_next_count(*counter_before_, counter)) return Contents::gone;
    if (const Contents now = samples_.look(); samples_.size() > 0 && now != Contents::as_read) return now;
    // The samples alone could be matched by a new sale that is just like the old ones.
    Samples fresh(exchange_, to_);
    fresh.add_from_scale(option_);
    if (counter != *counter_before_ || fresh.size() != samples_.size() || fresh.has_blind_spots() ||
        had_grand_total_today(exchange_, to_))
      return Contents::different;
    stage_ = Stage::not_taken;
    return Contents::as_read;
  }

  Exchange& exchange_;
  Destination to_;
  int option_;
  std::optional<int> counter_before_;
  Samples samples_;
  Reporter& reporter_;
  Stage stage_ = Stage::not_sent;
  std::string no_answer_;
};

}  // namespace

bool is_next_count(int before, int after) {
  const int decimal = before == 0x99 ? 0 : (before & 0x0F) == 9 ? before + 7 : before + 1;
  return after == ((before + 1) & 0xFF) || after == decimal;
}

std::int64_t number_in(const Field& field, ByteView data) {
  const bool is_there = field.wire.coding != Coding::absent && data.size() >= field.wire.offset + field.wire.size;
  return is_there ? read_number(field, data).value_or(0) : 0;
}

std::int64_t sales_counted(const RecordType& totals, ByteView data) {
  return number_in(totals.field(totals.name == "acvn" ? "clients" : "operations"), data);
}

bool is_a_sum(const Field& field) { return field.wire.coding != Coding::absent && field.column.name != "stock"; }

bool is_in_use(const RecordType& totals, ByteView data) {
  return std::ranges::any_of(totals.fields,
                             [&](const Field& field) { return is_a_sum(field) && number_in(field, data) != 0; });
}

bool have_same_columns(const RecordType& type, const Record& a, const Record& b) {
  if (!type.is_complete(a.data) || !type.is_complete(b.data)) return a.data == b.data;
  return type.to_row({{}, 0, a.data}, {}) == type.to_row({{}, 0, b.data}, {});
}

void Samples::add(const RecordType& totals, std::span<const Record> records) {
  // Other fields, such as a vendor's credits, may well outlast a grand total.
  const Field& money = totals.field(totals.name == "acvn" ? "total" : "amount");
  const auto weight = [&](const Record& record) {
    return std::pair(sales_counted(totals, record.data), number_in(money, record.data) != 0);
  };
  const auto busiest = std::ranges::max_element(records, {}, weight);
  if (busiest != records.end() && weight(*busiest) != std::pair(std::int64_t{0}, false))
    samples_.push_back({totals, *busiest});
}

void Samples::add_from_scale(int option) {
  for (const int bit : {clears_vendors, clears_plus}) {
    if ((option & bit) == 0) continue;
    const RecordType type = record_type(bit == clears_vendors ? "acvn" : "acpl");
    // The shop is blocked meanwhile, so we look far among the PLUs only where no vendor can be the sample.
    constexpr int first_few_plus = 19;
    const int last_plu = std::min((option & clears_vendors) != 0 ? first_few_plus : type.defaults.last,
                                  exchange_.network().last_plu.value_or(last_register));
    const auto take_first = [&, before = size()](const Record& record) {
      add(type, {&record, 1});
      has_blind_spots_ = has_blind_spots_ || !type.is_valid(record.data);
      return size() > before;
    };
    read_list(exchange_, from_, ScaleFile::of(type),
              {.range = {0, bit == clears_vendors ? last_vendor : last_plu}, .rules = {.stops_at = take_first}});
  }
  if ((option & clears_tickets) == 0) return;
  for (Record& line : read_list(exchange_, from_, any_ticket_lines(), {{0, 0}}))
    samples_.push_back({{}, std::move(line)});
}

Contents Samples::look_at(const Sample& sample) const {
  const Record& then = sample.record;
  const ScaleFile file = sample.totals ? ScaleFile::of(*sample.totals) : any_ticket_lines();
  const auto now = read_list(exchange_, from_, file, {.range = {then.reg, then.reg}, .all_needed = true});
  const auto fields_of = [](const Record& line) { return chars_of(line.data).substr(0, ticket_fields_size); };
  if (!sample.totals) return !now.empty() && fields_of(now[0]) == fields_of(then) ? Contents::as_read : Contents::gone;
  if (now.empty()) fail_refused(from_, strf("to give its {}", sample.totals->title));
  if (have_same_columns(*sample.totals, now[0], then)) return Contents::as_read;
  const bool has_grown = sales_counted(*sample.totals, now[0].data) > sales_counted(*sample.totals, then.data);
  return has_grown ? Contents::different : Contents::gone;
}

Contents Samples::look() const {
  std::optional<Contents> all;
  for (const Sample& sample : samples_) {
    const Contents each = look_at(sample);
    all = each == all.value_or(each) ? each : Contents::different;
  }
  return all.value_or(Contents::gone);
}

Contents Samples::look_after_acknowledgement(Reporter& reporter) const {
  try {
    const auto is_kept = [&](const Sample& sample) { return look_at(sample) != Contents::gone; };
    return std::ranges::any_of(samples_, is_kept) ? Contents::as_read : Contents::gone;
  } catch (const Error& error) {
    if (!concerns_one_device(error)) throw;
    reporter.warn("the grand total was acknowledged, and its result could not be checked: " + error.cause);
    return Contents::gone;
  }
}

void grand_total(Exchange& exchange, Destination to, int option, std::optional<int> counter_before) {
  if (option == 0) return unblock(exchange, to);
  Reporter nobody;
  GrandTotal(exchange, to, option, counter_before, {exchange, to}, nobody).make();
}

void checked_grand_total(Exchange& exchange, Destination to, int option, int counter_before, Reporter& reporter) {
  exchange.require_writable(to);
  Samples samples(exchange, to);
  samples.add_from_scale(option);
  GrandTotal(exchange, to, option, counter_before, std::move(samples), reporter).make();
}

void fail_not_cleared(Destination section) {
  fail(Exit::no_result, strf("{} acknowledged the grand total, and has not cleared all that it should", section),
       "If the scale only takes longer than TIMEOUT, raise that. Before you clear anything by hand, look with wmacvnr "
       "and wmacplr whether the totals are old ones or new sales");
}

}  // namespace shopwire::maxima
