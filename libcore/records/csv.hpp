#pragma once

#include <optional>
#include <span>

#include "base/text.hpp"

namespace shopwire {

/// A cell for text: quoted if need be, and behind an apostrophe if a spreadsheet would run it as a formula.
std::string csv_cell(std::string_view text, char separator = ',');
/// As csv_cell(), but a code that a spreadsheet would change is written as the formula ="0012".
std::string spreadsheet_cell(std::string_view text, char separator);

/// What a first line such as "sep=;" says, which is Excel's own hint.
std::optional<char> separator_hint(std::string_view text);

/// For CSV without a header: the separator that the most rows have.
char guess_separator(std::string_view text);

/// Reads CSV whose line ends are LF. Unquoted cells are trimmed, and the guards of csv_cell() and spreadsheet_cell()
/// are removed.
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  /// The next row, or nothing at the end. A quote that never closes is a usage error.
  std::optional<Strings> next();
  /// What has not been read yet.
  std::string_view rest() const { return rest_; }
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
