#pragma once

#include "dct/exchange.hpp"
#include "dct/judge.hpp"
#include "records/output.hpp"

namespace shopwire::dct {

struct CollectOptions {
  TransactionShape shape;
  OutputStyle style;
  Judge judge;
  std::function<void(const Row&)> saved{};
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
  bool in_doubt(char address) const {
    return !journal_.get(key(address, "queue")).empty() || !journal_.get(key(address, "asked")).empty();
  }
  /// Polls until the terminal has nothing left.
  void drain(char address);

 private:
  static std::string key(char address, std::string_view what);
  void take_block(char address, const std::string& block);
  void answer(char address, const Verdict& verdict);

  Exchange& exchange_;
  Journal& journal_;
  Reporter& reporter_;
  CollectOptions options_;
  Layout layout_;
  std::map<char, int> repeats_;  ///< How many blocks in a row had nothing new.
};

}  // namespace shopwire::dct
