#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "dct/collect_block.hpp"

// The part of the Collector that answers a terminal that waits.
//
// While a slow judge works, the transaction is not acknowledged, so the terminal keeps it and the others are polled.
// With the verdict in hand, the terminal is polled again. Only then is the transaction saved, with the answer that
// it really gets.

namespace shopwire::dct {
namespace {

/// A judge that is this quick costs less than a second poll.
constexpr Duration quick_verdict = 50ms;

bool wants_answer(const Transaction& transaction) { return transaction.type != Transaction::Type::buffered; }

}  // namespace

void Collector::note_failure(const Verdict& verdict) {
  const bool was_failing = std::exchange(judge_is_failing_, !verdict.failure.empty());
  if (!judge_is_failing_ || was_failing) return;
  const Error error(Exit::no_result, verdict.failure + ", so the answer is no until it works again",
                    "Run the answer program by hand");
  options_.judge_failed ? options_.judge_failed(error) : reporter_.warn(error.cause);
}

Verdict Collector::judge(char address, const Transaction& transaction) {
  const Transaction* asked = pending_.open(address);
  Verdict verdict = asked != nullptr && asked->identity() == transaction.identity()
                        ? pending_.verdict(address)
                        : options_.judge(address, transaction);
  note_failure(verdict);
  return verdict;
}

bool Collector::must_wait_for_judge(char address, const std::vector<Transaction>& transactions) {
  if (const Transaction* asked = pending_.open(address)) {
    const auto same = std::ranges::find(transactions, asked->identity(), &Transaction::identity);
    if (same == transactions.end() || !wants_answer(*same)) drop_question(address, same != transactions.end());
  }
  const auto question = std::ranges::find_if(transactions, wants_answer);
  if (!options_.judge_is_slow || question == transactions.end()) return false;
  if (question->type == Transaction::Type::interactive) {
    // Nothing is judged that cannot be saved, or that has its verdict already.
    journal_.require_writable(journal_name(address));
    const auto earlier = recall(address).asked;
    if (earlier && earlier->mark == fingerprint(question->identity())) return false;
  }
  return !pending_.ask(address, *question, quick_verdict);
}

/// The terminal no longer waits for the answer. Unless the transaction `comes_again` from its queue, we have the only
/// copy.
void Collector::drop_question(char address, bool comes_again) {
  const Transaction transaction = *pending_.open(address);
  const Verdict verdict = pending_.verdict(address);
  note_failure(verdict);
  if (!comes_again && transaction.type == Transaction::Type::interactive) {
    TerminalState state = recall(address);
    state.asked = {fingerprint(transaction.identity()), verdict, DateTime::local(options_.clock())};
    const PunchTime made = times_of(address, {&transaction, 1}).front();
    const Row row = row_of(address, transaction, "", made);
    const std::string gap = tails_.see_after(address, transaction, state.last_number);
    commit_by_day(address, {{{transaction, row, made}}, {}, 0, {}}, {}, state);
    if (!gap.empty()) report_loss(address, "gap", gap);
    if (options_.saved) options_.saved(row);
  }
  pending_.close(address);
  if (std::exchange(warned_of_late_answer_, true)) return;
  reporter_.warn(strf(
      "{} stopped waiting before the answer to {} was ready, and got none. Make the program quicker, or Timer A longer",
      terminal_name(address), quote(transaction.data)));
}

void Collector::finish_questions() {
  const Uninterruptible see_it_through;
  for (const char address : pending_.addresses()) {
    pending_.verdict(address);
    journal_.unless_outage([&] {
      failure_of([&] { poll(address); }, concerns_one_device);
      if (pending_.open(address) != nullptr) drop_question(address, false);
    });
    pending_.close(address);
  }
}

void Collector::answer(char address, const Verdict& verdict) {
  if (const auto error = failure_of([&] { exchange_.deliver(address, verdict.body()); }, concerns_one_device))
    return reporter_.warn("an answer was not delivered: " + error->cause);
  TerminalState state = recall(address);
  if (state.asked) state.asked->unanswered_since.reset();
  journal_.remember(journal_name(address), state.stored());
}

}  // namespace shopwire::dct
