#include "dct/collect.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/saved_set.hpp"
#include "base/stop.hpp"

namespace shopwire::dct {
namespace {

using Type = Transaction::Type;

/// More than a terminal's memory holds, so one that never empties is not drained for ever.
constexpr int most_blocks = 50'000;

}  // namespace

Collector::Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options)
    : exchange_(exchange),
      journal_(journal),
      reporter_(reporter),
      options_(std::move(options)),
      layout_(options_.shape.layout()) {}

void Collector::take_block(char address, const std::string& block) {
  const std::vector<Transaction> transactions = parse_block(block, options_.shape);
  SavedSet unconfirmed(journal_.get(key(address)));
  SavedSet this_block("");
  std::vector<Row> rows;
  std::string text;
  std::optional<Verdict> verdict;
  bool overlaps = false;
  bool from_queue = false;
  for (const Transaction& transaction : transactions) {
    if (transaction.type != Type::buffered) verdict = options_.judge(address, transaction);
    if (transaction.type == Type::validation) continue;
    from_queue = from_queue || transaction.type == Type::buffered;
    this_block.add(transaction.identity());
    if (!unconfirmed.add(transaction.identity())) {
      overlaps = true;
      // With a time stamp or a number, an equal record is the same one.
      if (!transaction.stamp.empty() || !transaction.sequence.empty()) continue;
      reporter_.warn(
          strf("{} sent {} again, with no time stamp or sequence number; both are kept, and one may be a repeat",
               terminal_name(address), cite(transaction.data)));
    }
    const char* answer = transaction.type == Type::buffered ? "" : verdict->accepted ? "B" : "C";
    rows.push_back({{address},
                    transaction.function,
                    transaction.data,
                    transaction.stamp,
                    transaction.sequence,
                    answer,
                    DateTime::now().iso()});
    text += options_.style.record(layout_, rows.back());
  }
  // A wholly new block from the queue shows that the last was released. An interactive one jumps the queue, and does
  // not.
  const std::string remembered = from_queue && !overlaps ? this_block.str() : unconfirmed.str();
  journal_.set(key(address), remembered);
  const Uninterruptible see_it_through;
  journal_.append(text);
  const bool released = exchange_.release();
  for (const Row& row : rows) {
    if (options_.saved) options_.saved(row);
  }
  if (!verdict || !released) return;
  try {
    exchange_.deliver(address, verdict->body());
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
  try {
    if (exchange_.status(address).transactions_wait()) return false;
  } catch (const Error& error) {
    if (error.code != Exit::refused && error.code != Exit::silent) throw;
    const Heard::Kind second_opinion = poll(address);
    if (second_opinion == Heard::Kind::silence) throw;
    if (second_opinion != Heard::Kind::refused) return false;
  }
  journal_.set(key(address), "");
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
