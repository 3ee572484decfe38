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
  bool confirm_empty(char address);
  /// Whether a block of that terminal is saved and might come again.
  bool in_doubt(char address) const { return !journal_.get(key(address)).empty(); }
  /// Polls until the terminal has nothing left.
  void drain(char address);

 private:
  static std::string key(char address) { return std::string("dct ") + address; }
  void take_block(char address, const std::string& block);

  Exchange& exchange_;
  Journal& journal_;
  Reporter& reporter_;
  CollectOptions options_;
  Layout layout_;
};

}  // namespace shopwire::dct
