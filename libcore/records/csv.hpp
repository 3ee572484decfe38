#pragma once

#include <optional>
#include <span>

#include "base/text.hpp"

namespace shopwire {

/// A cell for text: quoted if need be, and behind an apostrophe if a spreadsheet would run it as a formula.
std::string csv_cell(std::string_view text);

/// For CSV without a header: the separator that gives the first row the most cells.
char guess_separator(std::string_view text);

/// Reads CSV whose line ends are LF. Unquoted cells are trimmed, and csv_cell()'s apostrophe is removed.
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  /// The next row, or nothing at the end. A quote that never closes is a usage error.
  std::optional<Strings> next();
  /// The line on which the last row began.
  int line() const { return line_; }

 private:
  std::string take_cell();
  std::string take_quoted();

  std::string_view rest_;
  char separator_;
  int line_ = 0;
  int next_line_ = 1;
};

}  // namespace shopwire
