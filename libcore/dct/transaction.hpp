#pragma once

#include "records/layout.hpp"

namespace shopwire::dct {

/// What File 0 has a terminal put at the end of each transaction.
struct TransactionShape {
  std::size_t stamp_digits = 6;
  bool sequence = false;
  std::size_t data_width = 64;  ///< Of the column in a fixed-width file; longer data is never cut.
  bool punch_time = false;      ///< Adds the columns `time` and `doubt`.

  Layout layout() const;
};

struct Transaction {
  enum class Type { buffered, interactive, validation };
  Type type = Type::buffered;
  std::string function;  ///< For a validation request, the name of what to check against.
  std::string data;
  std::string stamp{};
  std::string sequence{};

  /// The same for an interactive transaction that comes again as a buffered one, after the terminal gave up waiting.
  std::string identity() const;
  /// Such a stamp is really the end of the data, or has slipped. Only HHMMSS is documented, so no other is judged.
  bool has_impossible_stamp() const;
};

/// The records of a poll's reply. One that fits no known form is kept whole, as the data of function "?".
std::vector<Transaction> parse_block(std::string_view block, const TransactionShape& shape);

}  // namespace shopwire::dct
