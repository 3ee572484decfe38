#include "records/csv.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

/// Apostrophes in front count too, so that the guard can always be told from the text.
bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  return first != std::string_view::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos;
}

/// Whether a spreadsheet would take the text for a number, a date or a time, and show something else.
bool would_be_converted(std::string_view text) {
  constexpr std::size_t most_digits_shown = 11;
  if (text.empty() || !all_digits(trim(text).substr(0, 1))) return false;
  if (all_digits(text)) return text.size() > most_digits_shown || (text.size() > 1 && text[0] == '0');
  const bool is_iso_date = text.size() == 10 && text[4] == '-' && text[7] == '-';
  return !is_iso_date && text.find_first_not_of("0123456789.,-+/: eE%") == std::string_view::npos;
}

}  // namespace

std::string csv_cell(std::string_view text, char separator) {
  std::string cell = looks_like_formula(text) ? "'" + std::string(text) : std::string(text);
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos && cell.find(separator) == std::string::npos &&
      trim(cell) == cell)
    return cell;
  return '"' + replace_all(cell, "\"", "\"\"") + '"';
}

std::string spreadsheet_cell(std::string_view text, char separator) {
  const bool fits_formula = text.size() < 256 && text.find_first_of("\"\n") == std::string_view::npos;
  return would_be_converted(text) || (looks_like_formula(text) && fits_formula) ? strf(R"("=""{}""")", text)
                                                                                : csv_cell(text, separator);
}

std::optional<char> separator_hint(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \n"), text.size()));
  return text.size() > 5 && text.starts_with("sep=") && text[5] == '\n' ? std::optional(text[4]) : std::nullopt;
}

char guess_separator(std::string_view text) {
  if (const auto hint = separator_hint(text)) return *hint;
  const auto rows_with = [&](char separator) {
    std::size_t rows = 0;
    bool quoted = false;
    bool counted_row = false;
    for (const char c : text) {
      quoted = c != '\n' && quoted != (c == '"');
      rows += c == separator && !quoted && !counted_row ? 1 : 0;
      counted_row = c != '\n' && (counted_row || (c == separator && !quoted));
    }
    return rows;
  };
  // A comma comes last, because with the others it is likely to be a decimal one.
  return std::max({'\t', ';', '|', ','}, [&](char a, char b) { return rows_with(a) < rows_with(b); });
}

std::string CsvReader::take_quoted() {
  std::string cell;
  while (rest_.starts_with('"')) {
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) fail(Exit::usage, "a double quote is never closed");
    cell += rest_.substr(1, close - 1);
    rest_.remove_prefix(close + 1);
    if (rest_.starts_with('"')) cell += '"';
  }
  next_line_ += static_cast<int>(std::ranges::count(cell, '\n'));
  return cell;
}

std::string CsvReader::take_cell() {
  rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
  const bool quoted = rest_.starts_with('"');
  std::string cell = take_quoted();
  const auto end = std::ranges::find_if(rest_, [&](char c) { return c == separator_ || c == '\n'; });
  const std::string_view plain = trim(std::string_view(rest_.begin(), end));
  if (quoted && !plain.empty()) {
    fail(Exit::usage, strf("{} follows a closing quote", quote(plain)),
         "Double each quote that is inside a quoted cell");
  }
  cell += plain;
  rest_ = std::string_view(end, rest_.end());
  if (cell.size() >= 3 && cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1)
    return cell.substr(2, cell.size() - 3);
  if (cell.starts_with('\'') && looks_like_formula(cell)) cell.erase(0, 1);
  return cell;
}

std::optional<Strings> CsvReader::next() {
  if (rest_.empty()) return {};
  line_ = next_line_++;
  const std::size_t size_before = rest_.size();
  Strings cells;
  for (bool more = true; more;) {
    cells.push_back(take_cell());
    if (size_before - rest_.size() > max_line_length) {
      fail(Exit::usage, strf("the row is larger than the limit of {} bytes", max_line_length));
    }
    more = rest_.starts_with(separator_);
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  return cells;
}

}  // namespace shopwire
