#include "records/table_survey.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "records/csv.hpp"

namespace shopwire {
namespace {

constexpr std::size_t most_named = 3;

void note_small_whole(ColumnSurvey& column, std::string_view cell) {
  constexpr std::int64_t largest = 65'535;
  const std::int64_t number = parse_integer(cell.substr(cell.starts_with('\'') ? 1 : 0)).value_or(largest + 1);
  if (number > largest) return;
  column.wholes_rise = column.wholes_rise && number >= std::exchange(column.last_whole, number);
  column.small_wholes.resize(largest + 1);
  column.distinct_small_wholes += column.small_wholes[static_cast<std::size_t>(number)] ? 0 : 1;
  column.small_wholes[static_cast<std::size_t>(number)] = true;
}

bool is_abbreviation(std::string_view word) {
  const bool is_joined = word.find_first_of("-_") != std::string_view::npos;
  return (is_joined || word.size() <= 3) &&
         std::ranges::all_of(word, [](char c) { return (c >= 'A' && c <= 'Z') || c == '-' || c == '_'; });
}

void note_cell(ColumnSurvey& column, std::string_view cell, int line) {
  const CellForm form = form_of(cell);
  auto& firsts = column.firsts.at(static_cast<std::size_t>(form));
  if (firsts.size() < most_named) firsts.push_back({line, std::string(cell)});
  if (form == CellForm::empty) return;
  ++column.filled;
  ++column.forms.at(static_cast<std::size_t>(form));
  if (cell.size() > column.most_characters)
    column.most_characters = std::max(column.most_characters, count_characters(cell));
  if (column.values.empty() || (column.values.size() == 1 && column.values[0] != cell))
    column.values.emplace_back(cell);
  if (is_number(form) && std::ranges::any_of(cell, [](char c) { return c >= '1' && c <= '9'; })) ++column.above_zero;
  if (form == CellForm::whole) note_small_whole(column, cell);
  if (form != CellForm::words) return;
  if (std::ranges::count(cell, ',') >= 2) ++column.enumerations;
  if (is_abbreviation(cell)) ++column.abbreviations;
}

/// A few cells of one form among many of another are slips. More of them are a column of mixed values.
bool are_few(std::size_t few, std::size_t many) { return few > 0 && many >= 2 * few && (few == 1 || many >= 4 * few); }

/// What the column's other cells hold, if those of that form are slips; otherwise empty. A row that has slipped to the
/// left puts a number where the name was, and leaves the last column empty.
std::string_view stray_among(const ColumnSurvey& column, CellForm form, std::size_t cells, bool is_checked,
                             bool is_last) {
  constexpr std::size_t fewest_to_judge = 4;
  if ((is_number(form) || form == CellForm::date) &&
      are_few(column.filled - column.count(CellForm::words), column.count(CellForm::words)) && cells > 0)
    return "words";
  if (is_checked) return {};
  if (form == CellForm::words && are_few(cells, column.numbers())) return "numbers";
  if (column.numbers() < fewest_to_judge) return {};
  if (form == CellForm::amount && are_few(cells, column.count(CellForm::whole))) return "whole numbers";
  return form == CellForm::empty && is_last && are_few(cells, column.numbers()) ? "numbers" : "";
}

std::vector<Strings> first_rows(const TableFile& file) {
  constexpr std::size_t enough = 51;
  std::vector<Strings> rows;
  if (file.sheets) {
    const auto largest =
        std::ranges::max_element(*file.sheets, {}, [](const Sheet& sheet) { return sheet.rows.size(); });
    for (std::size_t row = 0; largest != file.sheets->end() && row < std::min(enough, largest->rows.size()); ++row)
      rows.push_back(largest->rows[row].cells);
    return rows;
  }
  CsvReader reader(file.text.text, file.separator ? *file.separator : guess_separator(file.text.text));
  // What is wrong with a line is told when the table is read.
  failure_of([&] {
    for (auto cells = reader.next(); cells && rows.size() < enough; cells = reader.next()) rows.push_back(*cells);
  });
  return rows;
}

}  // namespace

std::string ColumnSurvey::shown_values() const {
  constexpr std::size_t longest = 30;
  Strings shown;
  for (const std::string& value : values) {
    const std::u32string points = code_points(value);
    shown.push_back(quote(points.size() > longest ? to_utf8(points.substr(0, longest)) + "..." : value));
  }
  return shown.empty() ? "empty" : join(shown, ", ");
}

void TableSurvey::take_header(const Strings& names) {
  const bool is_first = names_.empty();
  places_.clear();
  for (const std::string& name : names) {
    const auto same = is_first ? names_.end() : std::ranges::find(names_, column_key(name), column_key);
    places_.push_back(static_cast<std::size_t>(same - names_.begin()));
    if (same == names_.end() && (is_first || names_.size() < most_columns)) names_.push_back(name);
  }
  columns_.resize(std::min(names_.size(), most_columns));
}

void TableSurvey::take_row(const Strings& cells, const RowDetails& details, int line) {
  ++rows_;
  if (names_.empty()) columns_.resize(std::clamp(cells.size(), columns_.size(), most_columns));
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const std::size_t place = index < places_.size() ? places_[index] : index;
    if (place < columns_.size()) note_cell(columns_[place], trim(cells[index]), line);
  }
  if (details.cells > 0) lines_by_length_[details.cells].push_back(line);
  if (details.hidden) hidden_rows_.push_back(line);
}

const ColumnSurvey& TableSurvey::column(std::size_t index) const {
  static const ColumnSurvey none;
  return index < columns_.size() ? columns_[index] : none;
}

std::optional<std::string> TableSurvey::rows_of_other_length(const TableFile& file) const {
  if (lines_by_length_.size() < 2) return {};
  // If as many rows have one length as another, the header's is the usual one.
  const auto usual = std::ranges::max_element(lines_by_length_, {}, [&](const auto& entry) {
    return std::pair(entry.second.size(), entry.first == names_.size());
  });
  std::vector<int> lines;
  for (const auto& [length, those] : lines_by_length_) {
    if (length != usual->first) lines.insert(lines.end(), those.begin(), those.end());
  }
  std::ranges::sort(lines);
  return strf("{}: the row does not have {} like the others, so its values may stand in the wrong columns{}",
              file.place(lines.front()), counted(usual->first, "cell"),
              lines.size() == 1 ? "" : "; so it is with line " + int_list_text(std::span(lines).subspan(1)));
}

Strings TableSurvey::oddities(const TableFile& file, const std::vector<std::size_t>& checked) const {
  Strings found;
  if (const auto text = rows_of_other_length(file)) found.push_back(*text);
  for (std::size_t index = 0; index < columns_.size(); ++index) {
    const ColumnSurvey& column = columns_[index];
    for (std::size_t kind = 0; kind < column.firsts.size(); ++kind) {
      const auto form = static_cast<CellForm>(kind);
      const std::vector<ColumnSurvey::Found>& firsts = column.firsts.at(kind);
      const std::size_t cells = form == CellForm::empty ? rows_ - column.filled : column.count(form);
      const std::string_view others =
          stray_among(column, form, cells, std::ranges::count(checked, index) > 0, index + 1 == columns_.size());
      if (others.empty() || firsts.empty()) continue;
      for (const ColumnSurvey::Found& cell : firsts)
        found.push_back(strf("{}: {} stands among the {} of {}", file.place(cell.line),
                             cell.text.empty() ? "an empty cell" : quote(cell.text), others,
                             column_title(names_, index)));
      if (cells > firsts.size()) found.back() += strf(", and so do {} more", cells - firsts.size());
    }
  }
  if (!hidden_rows_.empty()) {
    found.push_back(strf("{}: {} hidden, and taken like the others: row {}", file.text.name,
                         counted(hidden_rows_.size(), "row") + (hidden_rows_.size() == 1 ? " is" : " are"),
                         int_list_text(hidden_rows_)));
  }
  return found;
}

std::string column_title(const Strings& names, std::size_t column) {
  return column < names.size() && !names[column].empty() ? quote(names[column]) : strf("column {}", column + 1);
}

Strings likely_header(const TableFile& file) {
  const std::vector<Strings> rows = first_rows(file);
  const auto filled = [](const Strings& cells) { return std::ssize(cells) - std::ranges::count(cells, ""); };
  if (rows.empty()) return {};
  const std::ptrdiff_t widest = filled(std::ranges::max(rows, {}, filled));
  Strings header;
  for (const Strings& row : rows) {
    if (filled(row) > filled(header) && looks_like_header(row)) header = row;
    // A title may have a year in it, but has few cells.
    if (2 * filled(row) > widest && std::ranges::any_of(row, holds_number)) break;
  }
  return header;
}

}  // namespace shopwire
