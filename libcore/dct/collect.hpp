#pragma once

#include "dct/exchange.hpp"
#include "dct/terminal_state.hpp"
#include "records/output.hpp"

namespace shopwire {
class Journal;
}

namespace shopwire::dct {

struct CollectOptions {
  TransactionShape shape;
  OutputStyle style;
  Judge judge;
  std::function<void(const Row&)> saved{};
  WallClock clock = real_wall_time;
};

/// Takes transactions from terminals into a journal's output: synced before they are acknowledged, and each once.
class Collector {
 public:
  Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options);

  /// Polls once, and saves and answers what comes.
  Heard::Kind poll(char address);
  /// After a NAK, which also answers a damaged poll: whether the terminal's queue really is empty.
  /// Only its status can say so.
  bool confirm_empty(char address);
  /// Whether a block of that terminal is saved and might come again.
  bool in_doubt(char address) const;
  /// Polls until the terminal has nothing left.
  void drain(char address);
  /// Whether this failure only means that the output cannot be written for now, and polling should go on.
  bool waits_out(const Error& error) const;

 private:
  struct Sorted;

  TerminalState recall(char address) const;
  void recognise_terminal(char address, const Transaction& first, TerminalState& state);
  Sorted sort_out(char address, const std::vector<Transaction>& transactions, TerminalState& state);
  Sorted save_block(char address, const Heard& block, const std::vector<Transaction>& transactions);
  void take_block(char address, const Heard& block);
  void answer(char address, const Verdict& verdict);

  Exchange& exchange_;
  Journal& journal_;
  Reporter& reporter_;
  CollectOptions options_;
  Layout layout_;
  std::map<char, int> repeats_;  ///< How many blocks in a row had nothing new.
  std::string met_;              ///< The terminals that have given a block in this job.
};

}  // namespace shopwire::dct
