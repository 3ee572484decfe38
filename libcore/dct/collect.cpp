#include "dct/collect.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/format.hpp"

#include "base/stop.hpp"

// The journal holds, for each terminal, what is saved and may come again:
//   queue   the fingerprints of its last block of buffered transactions, in order
//   asked   its last interactive transaction's fingerprint, then B or C, then the message that it got
//   since   when that one came, in seconds since 1970, for as long as it has had no answer

namespace shopwire::dct {
namespace {

using Type = Transaction::Type;

/// More than a terminal's memory holds, so one that never empties is not drained for ever.
constexpr int most_blocks = 50'000;
/// Longer than a terminal can be set to wait for an answer.
constexpr std::chrono::seconds longest_wait = 10min;

}  // namespace

Collector::Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options)
    : exchange_(exchange),
      journal_(journal),
      reporter_(reporter),
      options_(std::move(options)),
      layout_(options_.shape.layout()) {}

std::string Collector::key(char address, std::string_view what) { return strf("dct {} {}", address, what); }

void Collector::take_block(char address, const std::string& block) {
  const std::string last_queue = journal_.get(key(address, "queue"));
  const auto last_block = words(last_queue);
  Strings this_block;
  std::size_t matched = 0;
  std::size_t again = 0;
  std::vector<Row> rows;
  std::string text;
  std::optional<Verdict> verdict;
  const std::vector<Transaction> transactions = parse_block(block, options_.shape);
  for (const Transaction& transaction : transactions) {
    const std::string mark = fingerprint(transaction.identity());
    const std::string asked = journal_.get(key(address, "asked"));
    // With a time stamp or a number, an equal record in the same place is the same one.
    const bool identifiable = !transaction.stamp.empty() || !transaction.sequence.empty();
    bool seen = transaction.type != Type::validation && asked.size() > mark.size() && asked.starts_with(mark);
    if (transaction.type == Type::buffered) {
      // A block that was not released comes again from its first record. An unanswered interactive one joins the queue.
      if (matched == this_block.size() && matched < last_block.size() && last_block[matched] == mark) ++matched;
      this_block.push_back(mark);
      if (seen) journal_.set(key(address, "asked"), "");
      seen = seen || matched == this_block.size();
    } else {
      verdict = seen && identifiable ? Verdict{asked[mark.size()] == 'B', asked.substr(mark.size() + 1)}
                                     : options_.judge(address, transaction);
      if (transaction.type == Type::validation) continue;
      journal_.set(key(address, "asked"), mark + (verdict->accepted ? 'B' : 'C') + verdict->message);
      journal_.set(key(address, "since"), std::to_string(DateTime::now().epoch().count()));
    }
    again += seen ? 1 : 0;
    if (seen && identifiable) continue;
    if (seen)
      reporter_.warn(
          strf("{} sent {} again, with no time stamp or sequence number; both are kept, and one may be a repeat",
               terminal_name(address), cite(transaction.data)));
    const char* letter = transaction.type == Type::buffered ? "" : verdict->accepted ? "B" : "C";
    rows.push_back({{address},
                    transaction.function,
                    transaction.data,
                    transaction.stamp,
                    transaction.sequence,
                    letter,
                    DateTime::now().iso()});
    text += options_.style.record(layout_, rows.back());
  }
  if (matched < this_block.size()) journal_.set(key(address, "queue"), join(this_block, " "));
  const Uninterruptible see_it_through;
  journal_.append(text);
  const bool released = exchange_.release();
  for (const Row& row : rows) {
    if (options_.saved) options_.saved(row);
  }
  if (again > 0 && !options_.shape.sequence && !transactions.front().stamp.empty()) {
    reporter_.note(strf("{} sent {} again, equal to the second; written once", terminal_name(address),
                        counted(again, "transaction")));
  }
  if (verdict && released) answer(address, *verdict);
  int& repeats = repeats_[address];
  repeats = again == transactions.size() ? repeats + 1 : 0;
  if (repeats > 3 * (exchange_.settings().retries + 1)) {
    fail(Exit::garbled, strf("{} keeps sending the same block, so it does not hear our ACK", terminal_name(address)),
         "Check the line towards it");
  }
}

void Collector::answer(char address, const Verdict& verdict) {
  try {
    exchange_.deliver(address, verdict.body());
    journal_.set(key(address, "since"), "");
  } catch (const Error& error) {
    if (!concerns_one_device(error)) throw;
    reporter_.warn("an answer was not delivered: " + error.cause);
  }
}

Heard::Kind Collector::poll(char address) {
  const Heard heard = exchange_.poll(address);
  if (heard.kind == Heard::Kind::data) take_block(address, heard.text);
  return heard.kind;
}

bool Collector::confirm_empty(char address) {
  if (exchange_.status(address).transactions_wait()) return false;
  journal_.set(key(address, "queue"), "");
  // While a terminal waits for an answer, its status shows nothing. When it gives up, it queues the transaction.
  const std::chrono::seconds since(parse_integer(journal_.get(key(address, "since"))).value_or(0));
  if (std::chrono::abs(DateTime::now().epoch() - since) > longest_wait) {
    journal_.set(key(address, "asked"), "");
    journal_.set(key(address, "since"), "");
  }
  journal_.save();
  return true;
}

void Collector::drain(char address) {
  const int patience = 3 * (exchange_.settings().retries + 1);
  for (int blocks = 0, fruitless = 0; blocks < most_blocks && fruitless < patience;) {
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
