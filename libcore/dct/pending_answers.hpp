#pragma once

#include <future>
#include <map>

#include "dct/answers.hpp"

namespace shopwire::dct {

/// The transactions that a slow judge is working on, each in a thread of its own. A terminal has one at most, since it
/// waits for the answer.
class PendingAnswers {
 public:
  explicit PendingAnswers(Judge judge) : judge_(std::move(judge)) {}

  /// Begins to judge the transaction, unless that has been done. Returns whether the verdict came within `patience`.
  bool ask(char address, const Transaction& transaction, Duration patience);
  /// The transaction that has been asked about for that terminal; null if there is none.
  const Transaction* open(char address) const;
  bool is_running(char address) const;
  /// Waits for the verdict on that transaction. The question stays open until close().
  Verdict verdict(char address) const;
  void close(char address) { open_.erase(address); }
  std::string addresses() const;

 private:
  struct Question {
    Transaction transaction;
    std::shared_future<Verdict> verdict;
  };

  Judge judge_;
  std::map<char, Question> open_;
};

using Questions [[deprecated("use PendingAnswers")]] = PendingAnswers;

}  // namespace shopwire::dct
