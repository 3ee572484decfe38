#pragma once

#include "formula/exchange.hpp"
#include "records/output.hpp"

namespace shopwire::formula {

/// A downloaded record, decompressed and split.
struct Record {
  int device = 0;
  std::string file;             ///< Empty where the device names none.
  std::optional<int> terminal;  ///< Which terminal gave it to the satellite, where that is known.
  Strings fields;
};

Record decode_record(int device, std::string file, std::string_view bytes, const Settings& settings);

/// How records are written on the PC.
struct RecordStyle {
  OutputStyle style;
  std::string separator = " ";  ///< In CSV, a space stands for the style's own.

  std::string line(const Record& record) const;
  /// A warning if line() would not show where the record's fields end; otherwise empty.
  std::string doubt(const Record& record) const;
  Framing framing() const { return {style.mark(), style.line_end}; }
};

enum class CheckDigit { none, ean, code39, two_of_five, msi };

bool check_digit_holds(CheckDigit kind, std::string_view code);

struct BarcodeRule {
  std::size_t field = 0;
  std::size_t longest = 0;  ///< 0: any length.
  CheckDigit check_digit = CheckDigit::none;

  /// What is wrong with the record's barcode; empty if nothing.
  std::string fault(const Record& record) const;
};

/// Warns if the EAN codes among these records, as they came, hold only when packed digits are read the other way round.
void check_digit_order(int device, std::span<const std::string> raw_records, const Settings& settings,
                       Reporter& reporter);

}  // namespace shopwire::formula
