#include "dct/collect.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "dct/collect_block.hpp"
#include "store/hex_file.hpp"

namespace shopwire::dct {
namespace {

using Type = Transaction::Type;

/// More than a terminal's memory holds, so one that never empties is not drained for ever.
constexpr int most_blocks = 50'000;
/// Longer than a terminal can be set to wait for an answer.
constexpr std::chrono::seconds longest_wait = 10min;

/// With a time stamp or a number, an equal record in the same place is the same one.
bool is_identifiable(const Transaction& transaction) {
  return (!transaction.stamp.empty() && !transaction.has_impossible_stamp()) || !transaction.sequence.empty();
}

std::string mark_of(const Transaction& transaction) { return fingerprint(transaction.identity()); }

/// While a terminal waits for an answer, its status shows nothing. When it gives up, it queues the transaction.
bool may_still_wait(const TerminalState::Asked& asked, WallTime now) {
  return asked.unanswered_since &&
         std::chrono::abs(DateTime::local(now).epoch() - asked.unanswered_since->epoch()) <= longest_wait;
}

bool reports_failed_answer(const Status& status) {
  const Command command = command_of(status.command());
  return status.failed() && (command == Command::accept || command == Command::reject);
}

/// Compares a block with the last one that was saved. A block that was not released comes again from its first record.
class BlockComparison {
 public:
  explicit BlockComparison(const Strings& saved) : saved_(saved) {}

  /// Takes the block's next record, and returns whether that was saved before.
  bool add(const std::string& mark) {
    if (all_seen() && matched_ < saved_.size() && saved_[matched_] == mark) ++matched_;
    marks_.push_back(mark);
    return all_seen();
  }

  bool all_seen() const { return matched_ == marks_.size(); }
  const Strings& marks() const { return marks_; }

 private:
  const Strings& saved_;
  Strings marks_;
  std::size_t matched_ = 0;
};

/// A transaction that cannot be told from a new one is saved again, with a warning.
bool keep_repeat(Reporter& reporter, char address, const Transaction& transaction) {
  if (is_identifiable(transaction)) return false;
  reporter.warn(strf("{} sent {} again, with no time stamp or sequence number; both are kept, and one may be a repeat",
                     terminal_name(address), quote(transaction.data)));
  return true;
}

}  // namespace

Collector::Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options)
    : exchange_(exchange),
      journal_(journal),
      reporter_(reporter),
      options_(std::move(options)),
      layout_(options_.shape.layout()),
      pending_(options_.judge),
      tails_(reporter),
      memory_(std::make_shared<TerminalMemory>(Path(), "")) {}

bool Collector::waits_out(const Error& error) const { return journal_.waits_out(error); }

TerminalState Collector::recall(char address) const {
  return TerminalState::from(journal_.recall(journal_name(address)));
}

bool Collector::in_doubt(char address) const {
  const TerminalState state = recall(address);
  return !state.block.empty() || (state.asked && !may_still_wait(*state.asked, options_.clock()));
}

/// The port may have had another name when the terminal's last block was saved.
void Collector::recognise_terminal(char address, const Transaction& first, TerminalState& state) {
  const std::string device = journal_name(address);
  if (met_.find(address) != std::string::npos || state.expects(mark_of(first))) return;
  const auto compare = [&](const Journal::Elsewhere& other) {
    return TerminalState::from(other.state).expects(mark_of(first)) ? std::optional(Journal::Match{other.state})
                                                                    : std::nullopt;
  };
  const auto adopted = journal_.adopt_moved_device(device, journal_.elsewhere(device), compare, [&] {
    reporter_.warn(
        strf("{} sent what was saved from a terminal of that address on another port; both are kept, and "
             "they may be repeats",
             terminal_name(address)));
  });
  if (adopted) state = TerminalState::from(*adopted);
}

Row Collector::row_of(char address, const Transaction& transaction, std::string answer, const PunchTime& made) const {
  Row row{{address},
          transaction.function,
          transaction.data,
          transaction.stamp,
          transaction.sequence,
          std::move(answer),
          DateTime::local(options_.clock()).iso()};
  if (options_.shape.punch_time) row.insert(row.end(), {iso_with_offset(made.time), made.doubt});
  return row;
}

void Collector::report_loss(char address, const std::string& kind, const std::string& words) const {
  if (options_.on_loss) return options_.on_loss(address, kind, words);
  reporter_.warn(strf("{} {}", terminal_name(address), words));
}

Collector::Sorted Collector::sort_out(char address, const std::vector<Transaction>& transactions,
                                      TerminalState& state) {
  const DateTime asked_at = DateTime::local(options_.clock());
  Sorted sorted;
  BlockComparison block(state.block);
  std::vector<Transaction> fresh;
  Strings answers;
  const auto verdict_on = [&](const Transaction& transaction, bool seen) {
    return seen && is_identifiable(transaction) ? state.asked.value().verdict : judge(address, transaction);
  };
  for (const Transaction& transaction : transactions) {
    const std::string mark = mark_of(transaction);
    bool seen = transaction.type != Type::validation && state.asked && state.asked->mark == mark;
    std::string answer;
    if (transaction.type == Type::buffered) {
      if (seen) state.asked.reset();  // An interactive transaction that got no answer has joined the queue.
      seen = block.add(mark) || seen;
    } else {
      sorted.verdict = verdict_on(transaction, seen);
      if (transaction.type == Type::validation) continue;
      state.asked = {mark, *sorted.verdict, asked_at};
      answer = body_of(sorted.verdict->accepted ? Command::accept : Command::reject);
    }
    sorted.seen_before += static_cast<std::size_t>(seen);
    if (seen && !keep_repeat(reporter_, address, transaction)) continue;
    sorted.entries.push_back({transaction, {}, {}, block.marks().size()});
    fresh.push_back(transaction);
    answers.push_back(answer);
    if (!seen) sorted.gaps.push_back(tails_.see_after(address, transaction, state.last_number));
  }
  const std::vector<PunchTime> times = times_of(address, fresh);
  for (std::size_t i = 0; i < fresh.size(); ++i) {
    sorted.entries[i].made = times[i];
    sorted.entries[i].row = row_of(address, fresh[i], answers[i], times[i]);
  }
  std::erase(sorted.gaps, "");
  if (!block.all_seen()) state.block = block.marks();
  return sorted;
}

Collector::Sorted Collector::save_block(char address, const Heard& block,
                                        const std::vector<Transaction>& transactions) {
  const std::string device = journal_name(address);
  const auto first =
      std::ranges::find_if(transactions, [](const Transaction& each) { return each.type != Type::validation; });
  TerminalState state;
  // A validation request is not saved, so it is answered even while the output cannot be written.
  if (first == transactions.end()) return sort_out(address, transactions, state);
  state = recall(address);
  journal_.require_writable(device);
  recognise_terminal(address, *first, state);
  if (std::exchange(state.unverified, false) && state.expects(mark_of(*first))) {
    reporter_.warn(
        strf("an earlier release may have failed to write a block of {}; it is saved now, and may be a repeat",
             terminal_name(address)));
    state.block.clear();
  }
  Sorted sorted = sort_out(address, transactions, state);
  Journal::Batch batch;
  std::string oddity = block.damaged.empty() || sorted.entries.empty() ? "" : "has a checksum that is always wrong";
  const Row* odd_row = sorted.entries.empty() ? nullptr : &sorted.entries.front().row;
  for (const Sorted::Entry& entry : sorted.entries) {
    const Row& row = entry.row;
    if (!oddity.empty() || missing_characters(join(row, ""), options_.style.charset).empty()) continue;
    oddity = "has characters that the file's encoding lacks";
    odd_row = &row;
  }
  if (!oddity.empty()) {
    const std::string name =
        strf("{}, the block with {}", terminal_name(address), quote((*odd_row)[column_index(layout_, "data")]));
    batch.hex = hex_line(options_.clock(), name, bytes_of(block.damaged.empty() ? block.text : block.damaged),
                         options_.style.line_end);
    reporter_.warn(
        strf("{}, {}; it is saved, and all the bytes go to {}", name, oddity, show(hex_file(journal_.output()))));
  }
  commit_by_day(address, sorted, std::move(batch), state);
  note_times(address, sorted);
  if (met_.find(address) == std::string::npos) met_ += address;
  return sorted;
}

void Collector::take_block(char address, const Heard& block) {
  const std::vector<Transaction> transactions = parse_block(block.text, options_.shape);
  const Uninterruptible see_it_through;
  Sorted sorted;
  try {
    if (must_wait_for_judge(address, transactions)) return exchange_.leave_block();
    sorted = save_block(address, block, transactions);
  } catch (const Error&) {
    exchange_.leave_block();
    throw;
  }
  const bool released = exchange_.release();
  pending_.close(address);
  for (const std::string& gap : sorted.gaps) report_loss(address, "gap", gap);
  for (const Sorted::Entry& entry : sorted.entries) {
    if (options_.saved) options_.saved(entry.row);
  }
  if (sorted.seen_before > 0 && !options_.shape.sequence && is_identifiable(transactions.front())) {
    reporter_.note(strf("{} sent {} again, equal to the second; written once", terminal_name(address),
                        counted(sorted.seen_before, "transaction")));
  }
  if (sorted.verdict && released) answer(address, *sorted.verdict);
  int& repeats = repeats_[address];
  repeats = sorted.seen_before == transactions.size() ? repeats + 1 : 0;
  if (repeats > 3 * (exchange_.settings().retries + 1)) {
    fail(Exit::garbled, strf("{} keeps sending the same block, so it does not hear our ACK", terminal_name(address)),
         "Check the line towards it");
  }
}

Heard::Kind Collector::poll(char address) {
  const Heard heard = poll_to_date(address, exchange_.poll(address));
  if (heard.kind == Heard::Kind::data) take_block(address, heard);
  // Only the times of punches are worth a request for the status.
  if (heard.kind == Heard::Kind::refused && !wants_status(address)) memory_->note_empty(address, now());
  if (heard.kind == Heard::Kind::refused && pending_.open(address) != nullptr &&
      !exchange_.status(address).transactions_wait())
    drop_question(address, false);
  return heard.kind;
}

bool Collector::confirm_empty(char address) {
  const Status status = exchange_.status(address);
  Watch& watch = watches_[address];
  watch.suspects_clock = watch.suspects_clock || status.restarted();
  if (status.transactions_wait()) return false;
  if (!status.needs_download()) memory_->note_empty(address, now());
  watch.has_read_ahead = watch.has_warned_of_days = false;
  watch.queue.clear();
  TerminalState state = recall(address);
  if (state.empty()) return true;
  // The ACK of an answer only meant that it arrived.
  if (state.asked && !state.asked->unanswered_since && reports_failed_answer(status)) {
    state.asked->unanswered_since = DateTime::local(options_.clock());
    reporter_.warn(strf("{} may not have taken its last answer: {}", terminal_name(address), status.meaning()));
  }
  // The IDs of interactive transactions are assumed, so one that came alone may be such a one, and wait for an answer.
  if (status.queues_unanswered() && state.block.size() == 1 && !state.asked)
    state.asked = {state.block.front(), {}, DateTime::local(options_.clock())};
  state.block.clear();
  if (state.asked && !may_still_wait(*state.asked, options_.clock())) state.asked.reset();
  journal_.commit(journal_name(address), {}, state.stored());
  return true;
}

void Collector::drain(char address) {
  const int patience = 3 * (exchange_.settings().retries + 1);
  for (int blocks = 0, fruitless = 0; blocks < most_blocks && fruitless < patience;) {
    if (pending_.open(address) != nullptr) pending_.verdict(address);
    const Heard::Kind kind = poll(address);
    blocks += kind == Heard::Kind::data ? 1 : 0;
    fruitless = kind == Heard::Kind::data ? 0 : fruitless + 1;
    if ((kind == Heard::Kind::refused || kind == Heard::Kind::wants_download) && confirm_empty(address)) return;
  }
  fail(Exit::no_result,
       strf("{} has transactions that could not be saved, so nothing was wiped", terminal_name(address)),
       "'dct-dump 9' may still read them");
}

}  // namespace shopwire::dct
