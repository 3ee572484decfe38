#include <algorithm>

#include "base/format.hpp"
#include "dct/collect_block.hpp"
#include "dct/files.hpp"

// The part of the Collector that finds out when each punch was made. dct/punch_time.hpp has the reasoning.
//
// A command makes a terminal forget that it waits for an ACK. So if the clock or the whole queue must be read, the
// block is left in the terminal, and polled again afterwards.

namespace shopwire::dct {
namespace {

constexpr Duration clock_reading_lasts = 1min;
/// A terminal that was empty so lately can only have punches of just now.
constexpr Duration just_now = 2min;

bool is_punch(const Transaction& transaction) { return transaction.type != Transaction::Type::validation; }

}  // namespace

bool Collector::wants_status(char address) const {
  return options_.shape.punch_time && !memory_->is_watched(address, now());
}

void Collector::note_clock(char address, std::optional<DateTime> shown) {
  if (!options_.shape.punch_time) return;
  memory_->note_clock(address, shown, now(), options_.clock_tolerance);
  watches_[address].clock_read_at = now();
}

/// Whether the stamps are of just now by a clock that is right, as it was when it was last read.
bool Collector::is_fresh(char address, std::span<const Transaction> transactions) const {
  const QueueHistory& history = memory_->history(address);
  if (!history.empty_at || now() - *history.empty_at > just_now || history.clock_offsets.empty()) return false;
  const QueueHistory::Offset offset = history.clock_offsets.back();
  const auto is_of_now = [&](const Transaction& each) {
    return std::chrono::abs(stamp_ahead(each.stamp, now()).value_or(0s)) <= options_.clock_tolerance;
  };
  return offset && std::chrono::abs(*offset - zone_offset(now())) <= options_.clock_tolerance &&
         std::ranges::all_of(transactions, is_of_now);
}

std::vector<PunchTime> Collector::times_of(char address, std::span<const Transaction> transactions) {
  if (transactions.empty()) return {};
  const Watch& watch = watches_[address];
  Strings stamps;
  for (const Transaction& transaction : transactions) stamps.push_back(transaction.stamp);
  const auto last = std::ranges::find_if(watch.queue, [&](const Transaction& each) {
    return each.stamp == stamps.back() && each.identity() == transactions.back().identity();
  });
  // Of a run of stamps that only rise, the last says all that the run can say about the earlier days.
  for (auto later = last; later != watch.queue.end(); ++later) {
    if (later == last || later + 1 == watch.queue.end() || (later + 1)->stamp < later->stamp ||
        later->stamp < (later - 1)->stamp)
      stamps.push_back(later->stamp);
  }
  const bool clock_is_known = (watch.clock_read_at && now() - *watch.clock_read_at <= 2 * clock_reading_lasts) ||
                              is_fresh(address, transactions);
  QueueHistory history = memory_->history(address);
  if (!options_.shape.punch_time) history.clock_offsets.clear();
  std::vector<PunchTime> times = date_punches(stamps, history, now(), options_.clock_tolerance, clock_is_known);
  times.resize(transactions.size());
  return times;
}

bool Collector::needs_clock(char address, std::span<const Transaction> transactions) {
  if (is_fresh(address, transactions)) return false;
  const auto read_at = watches_[address].clock_read_at;
  if (!read_at || now() - *read_at > clock_reading_lasts) return true;
  const auto empty_at = memory_->history(address).empty_at;
  // These punches are younger than that reading, and their stamps are not of now.
  if (empty_at >= read_at) return true;
  return empty_at &&
         std::ranges::any_of(times_of(address, transactions), [](const PunchTime& made) { return !made.earliest; });
}

/// Returns the records, as a block has them.
std::string Collector::read_ahead(char address) {
  Watch& watch = watches_[address];
  watch.has_read_ahead = true;
  const Strings records = result_or(
      {}, [&] { return read_records(exchange_, address, '9', no_reporter()); }, concerns_one_device);
  std::string block = records.empty() ? "" : join(records, {&rs, 1}) + rs;
  watch.queue = parse_block(block, options_.shape);
  return block;
}

Heard Collector::poll_to_date(char address, Heard heard) {
  if (heard.kind != Heard::Kind::data || !options_.shape.punch_time) return heard;
  std::vector<Transaction> punches = parse_block(heard.text, options_.shape);
  std::erase_if(punches, [&](const Transaction& each) { return !is_punch(each) || !stamp_ahead(each.stamp, now()); });
  if (punches.empty()) return heard;
  const bool reads_clock = needs_clock(address, punches);
  const auto needs_queue = [&] {
    // A terminal that waits for an answer has no time for that.
    return may_read_ahead_ && !watches_[address].has_read_ahead &&
           punches.front().type == Transaction::Type::buffered && !is_fresh(address, punches) &&
           !times_of(address, punches).front().fits_one_day;
  };
  if (!reads_clock && !needs_queue()) return heard;
  exchange_.leave_block();
  if (const auto clock = reads_clock ? read_clock(exchange_, address) : std::nullopt) note_clock(address, *clock);
  const std::string queue = needs_queue() ? read_ahead(address) : "";
  heard = exchange_.poll(address);
  // That reading File 9 leaves it as it is, is assumed.
  if (heard.kind == Heard::Kind::refused && !queue.empty() && !exchange_.status(address).transactions_wait())
    save_block(address, {Heard::Kind::data, queue}, parse_block(queue, options_.shape));
  return heard;
}

/// Each day's rows go to that day's file, with a state that has only the marks up to them.
void Collector::commit_by_day(char address, const Sorted& sorted, Journal::Batch batch, const TerminalState& state) {
  const auto file_of = [&](const Sorted::Entry& entry) { return journal_.name().at(entry.made.time); };
  const std::string device = journal_name(address);
  for (auto entry = sorted.entries.begin(); entry != sorted.entries.end(); ++entry) {
    batch.records += options_.style.record(layout_, entry->row);
    if (!options_.shape.punch_time) continue;
    batch.day = entry->made.time;
    if (entry + 1 == sorted.entries.end() || file_of(*entry) == file_of(*(entry + 1))) continue;
    TerminalState so_far = state;
    so_far.block.resize(std::min(so_far.block.size(), entry->marks));
    so_far.last_number.reset();
    journal_.commit(device, std::exchange(batch, {}), so_far.stored());
  }
  journal_.commit(device, batch, state.stored());
}

void Collector::note_times(char address, const Sorted& sorted) {
  Watch& watch = watches_[address];
  const std::optional<Second> empty_at = memory_->history(address).empty_at;
  const std::string today = DateTime::local(now()).date();
  const auto is_today = [&](Second time) { return DateTime::local(time).date() >= today; };
  for (const Sorted::Entry& entry : sorted.entries) {
    const PunchTime& made = entry.made;
    const auto ahead = stamp_ahead(entry.transaction.stamp, now());
    if (ahead && empty_at && now() - *empty_at <= just_now &&
        std::chrono::abs(*ahead - std::exchange(watch.stamps_ahead, *ahead)) > options_.clock_tolerance)
      watch.suspects_clock = true;
    memory_->note_punch(address, entry.transaction.type == Transaction::Type::buffered ? made.earliest : std::nullopt);
    const bool may_be_older = !(empty_at && is_today(*empty_at)) && !is_today(made.earliest.value_or(made.time));
    if (options_.shape.punch_time || !may_be_older || std::exchange(watch.has_warned_of_days, true)) continue;
    reporter_.warn(
        strf("{} had punches that may be from before midnight, and their rows have only today's date. PUNCH_TIME=1 in "
             "[dct] adds the day of each",
             terminal_name(address)));
  }
}

}  // namespace shopwire::dct
