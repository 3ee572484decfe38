#pragma once

#include "dct/exchange.hpp"
#include "dct/pending_answers.hpp"
#include "dct/tail_check.hpp"
#include "dct/terminal_state.hpp"
#include "records/output.hpp"

namespace shopwire::dct {

struct CollectOptions {
  TransactionShape shape;
  OutputStyle style;
  Judge judge;
  std::function<void(const Row&)> saved{};
  WallClock clock = real_wall_time;
  /// The judge then runs in other threads. Until it is done, the terminal keeps the transaction, and poll() goes on.
  bool judge_is_slow = false;
  /// Told when the judge fails for the first time after a success. Without it, that is a warning.
  std::function<void(const Error&)> judge_failed{};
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
  /// Whether a block of that terminal is saved and might come again, and confirm_empty() could settle that.
  bool in_doubt(char address) const;
  /// Polls until the terminal has nothing left.
  void drain(char address);
  /// Whether this failure only means that the output cannot be written for now, and polling should go on.
  bool waits_out(const Error& error) const;
  /// Whether the judge is still at work for that terminal, so that polling it is of no use.
  bool is_judging(char address) const { return pending_.is_running(address); }
  bool has_questions() const { return !pending_.addresses().empty(); }
  /// Waits for the judge, and answers each terminal that has asked. A transaction that cannot be answered is saved
  /// without.
  void finish_questions();
  /// Another job has had the line.
  void resume() { tails_.forget_numbers(); }

 private:
  struct Sorted;

  TerminalState recall(char address) const;
  void recognise_terminal(char address, const Transaction& first, TerminalState& state);
  Sorted sort_out(char address, const std::vector<Transaction>& transactions, TerminalState& state);
  Sorted save_block(char address, const Heard& block, const std::vector<Transaction>& transactions);
  void take_block(char address, const Heard& block);
  void answer(char address, const Verdict& verdict);
  Verdict judge(char address, const Transaction& transaction);
  bool must_wait_for_judge(char address, const std::vector<Transaction>& transactions);
  void drop_question(char address, bool comes_again);
  void note_failure(const Verdict& verdict);
  Row row_of(char address, const Transaction& transaction, std::string answer) const;

  Exchange& exchange_;
  Journal& journal_;
  Reporter& reporter_;
  CollectOptions options_;
  Layout layout_;
  std::map<char, int> repeats_;  ///< How many blocks in a row had nothing new.
  std::string met_;              ///< The terminals that have given a block in this job.
  PendingAnswers pending_;
  TailCheck tails_;
  bool judge_is_failing_ = false;
  bool warned_of_late_answer_ = false;
};

}  // namespace shopwire::dct
