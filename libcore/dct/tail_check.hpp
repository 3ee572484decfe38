#pragma once

#include <map>

#include "base/reporter.hpp"
#include "dct/transaction.hpp"

namespace shopwire::dct {

/// Warns of a time stamp that no clock can show, once for each terminal, and of each gap in the sequence numbers.
class TailCheck {
 public:
  explicit TailCheck(Reporter& reporter) : reporter_(reporter) {}

  /// For each new transaction, in the order of arrival.
  [[deprecated("use see_after()")]] void see(char address, const Transaction& transaction);
  /// The same after a transaction with the sequence number `last`. It returns a gap in words, and does not warn of it.
  std::string see_after(char address, const Transaction& transaction, std::optional<int>& last);
  /// Another job may have collected some.
  [[deprecated("use see_after()")]] void forget_numbers() { last_numbers_.clear(); }

 private:
  Reporter& reporter_;
  std::string odd_stamps_;  ///< The terminals that have been warned of.
  std::map<char, std::optional<int>> last_numbers_;
};

}  // namespace shopwire::dct
