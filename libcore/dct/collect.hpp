#pragma once

#include <utility>

#include "dct/exchange.hpp"
#include "dct/pending_answers.hpp"
#include "dct/tail_check.hpp"
#include "dct/terminal_state.hpp"
#include "records/output.hpp"

namespace shopwire::dct {

class TerminalMemory;
struct PunchTime;

/// Is told of something that may have cost transactions, and that no later job can mend. `words` follow the terminal's
/// name.
using OnLoss = std::function<void(char address, const std::string& kind, const std::string& words)>;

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
  Duration clock_tolerance = 60s;
  OnLoss on_loss{};  ///< Without it, that is a warning.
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
  void resume() { watches_.clear(); }

  /// With a memory that is stored, as Service has one, a later job can date what it finds.
  void remember_in(std::shared_ptr<TerminalMemory> memory) { memory_ = std::move(memory); }
  /// Whether confirm_empty() would make the times of later punches surer.
  bool wants_status(char address) const;
  /// Whether, since the last call, a restart or a stamp has suggested that the terminal's clock has changed.
  bool take_clock_suspicion(char address) { return std::exchange(watches_[address].suspects_clock, false); }
  /// `shown` is nothing if the clock is not set.
  void note_clock(char address, std::optional<DateTime> shown);
  /// Reading a terminal's whole queue narrows down the days of its punches, but keeps the others waiting.
  void allow_reading_ahead(bool allowed) { may_read_ahead_ = allowed; }
  void report_loss(char address, const std::string& kind, const std::string& words) const;
  std::chrono::sys_seconds now() const { return std::chrono::floor<std::chrono::seconds>(options_.clock()); }

 private:
  struct Sorted;

  /// What this job has seen of a terminal's times.
  struct Watch {
    std::optional<std::chrono::sys_seconds> clock_read_at;
    std::chrono::seconds stamps_ahead{};  ///< Of the last fresh punch.
    bool suspects_clock = false;
    bool has_read_ahead = false;
    bool has_warned_of_days = false;
    std::vector<Transaction> queue;  ///< What reading ahead has found.
  };

  bool is_fresh(char address, std::span<const Transaction> transactions) const;
  bool needs_clock(char address, std::span<const Transaction> transactions);
  std::string read_ahead(char address);
  Heard poll_to_date(char address, Heard heard);
  std::vector<PunchTime> times_of(char address, std::span<const Transaction> transactions);
  void note_times(char address, const Sorted& sorted);
  void commit_by_day(char address, const Sorted& sorted, Journal::Batch batch, const TerminalState& state);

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
  Row row_of(char address, const Transaction& transaction, std::string answer, const PunchTime& made) const;

  Exchange& exchange_;
  Journal& journal_;
  Reporter& reporter_;
  CollectOptions options_;
  Layout layout_;
  std::map<char, int> repeats_;  ///< How many blocks in a row had nothing new.
  std::string met_;              ///< The terminals that have given a block in this job.
  PendingAnswers pending_;
  TailCheck tails_;
  std::shared_ptr<TerminalMemory> memory_;
  std::map<char, Watch> watches_;
  bool may_read_ahead_ = true;
  bool judge_is_failing_ = false;
  bool warned_of_late_answer_ = false;
};

}  // namespace shopwire::dct
