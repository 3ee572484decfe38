#pragma once

#include "dct/answers.hpp"
#include "store/state.hpp"

namespace shopwire::dct {

/// What is saved from a terminal and may come again. A mark is the fingerprint of a transaction's identity.
struct TerminalState {
  struct Asked {
    std::string mark;
    Verdict verdict;
    std::optional<DateTime> unanswered_since;  ///< Nothing once the terminal has the answer.
  };

  Strings block;                     ///< The marks of its last block of buffered transactions, in order.
  std::optional<Asked> asked;        ///< Its last interactive transaction.
  bool unverified = false;           ///< Release 1.0.0 may have called a block saved that it failed to write.
  std::optional<int> last_number{};  ///< The sequence number of its last transaction, which shows a gap.

  bool empty() const { return block.empty() && !asked; }
  /// Whether a block that comes again could begin with this transaction.
  bool expects(const std::string& mark) const {
    return (!block.empty() && block.front() == mark) || (asked && asked->mark == mark);
  }

  static TerminalState from(const State& stored);
  State stored() const;
};

/// A terminal as the journal names it: "dct a".
std::string journal_name(char address);

}  // namespace shopwire::dct
