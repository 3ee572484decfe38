#include "workbook/sheet_builder.hpp"

#include <algorithm>
#include <utility>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

constexpr std::int64_t most_columns = 16'384;
constexpr std::int64_t most_rows = 16'777'216;
/// What a cell counts for beside its text. It bounds the memory that empty cells take.
constexpr std::size_t cell_cost = 8;

}  // namespace

Cell error_cell(std::string_view text) {
  static const auto well_known = words("#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL!");
  return {strf("{}{}", std::ranges::count(well_known, text) > 0 ? "" : error_cell_mark, text)};
}

void SheetBuilder::spend(std::size_t bytes, std::int64_t times) {
  if (bytes > 0 && static_cast<std::uint64_t>(times) > room_ / bytes)
    fail(Exit::usage, strf("the workbook's cells hold more than the limit of {} bytes", limit_),
         "Save the table as CSV, or in a workbook of its own");
  room_ -= bytes * static_cast<std::size_t>(times);
}

void SheetBuilder::begin_sheet(std::string name, bool hidden, bool active) {
  spend(name.size() + sizeof(Sheet), 1);
  sheets_.push_back({.name = std::move(name), .hidden = hidden, .active = active});
}

void SheetBuilder::hide_columns(std::int64_t first, std::int64_t count) {
  const std::int64_t end = std::min(first + count, most_columns);
  if (first < 0 || first >= end) return;
  std::vector<bool>& hidden = sheets_.back().hidden_columns;
  spend(1, end / 8);
  hidden.resize(std::max(hidden.size(), static_cast<std::size_t>(end)));
  std::fill_n(hidden.begin() + static_cast<std::ptrdiff_t>(first), end - first, true);
}

void SheetBuilder::put(Sheet::Row& row, std::size_t column, const Cell& cell, std::size_t count) {
  const std::size_t size = std::max(row.cells.size(), column + count);
  spend(cell.text.size(), static_cast<std::int64_t>(count));
  spend(cell_cost, static_cast<std::int64_t>(size - row.cells.size()));
  row.cells.resize(size);
  row.is_number.resize(size);
  std::fill_n(row.cells.begin() + static_cast<std::ptrdiff_t>(column), count, cell.text);
  std::fill_n(row.is_number.begin() + static_cast<std::ptrdiff_t>(column), count, cell.is_number);
}

void SheetBuilder::set(std::int64_t column, Cell cell, std::int64_t count) {
  if (trim(cell.text).empty()) return;
  if (column < 0 || count < 1 || column + count > most_columns)
    fail(Exit::usage, "the workbook is damaged: a cell lies outside its sheet");
  // This also mends what is not UTF-8, and joins accents to their letters.
  if (!is_ascii(cell.text) || cell.text.find('\r') != std::string::npos)
    cell.text = decode_file(' ' + to_utf8(code_points(cell.text))).substr(1);
  put(row_, static_cast<std::size_t>(column), cell, static_cast<std::size_t>(count));
}

void SheetBuilder::end_row(std::int64_t number, bool hidden, std::int64_t count) {
  if (row_.cells.empty()) return;
  if (number < 1 || count < 1 || number + count > most_rows)
    fail(Exit::usage, "the workbook is damaged: a row lies outside its sheet");
  std::size_t size = sizeof(Sheet::Row);
  for (const std::string& cell : row_.cells) size += cell_cost + cell.size();
  spend(size, count - 1);
  row_.hidden = hidden;
  for (row_.number = static_cast<int>(number); count > 1; --count, ++row_.number) sheets_.back().rows.push_back(row_);
  sheets_.back().rows.push_back(std::exchange(row_, {}));
}

void SheetBuilder::merge(const CellRange& range) {
  spend(sizeof range, 1);
  if (range.first_column >= 0 && range.first_column < most_columns) merged_.push_back(range);
}

/// What the merged cell covers is not shown, and is dropped. A row that has nothing of its own stays out.
void SheetBuilder::spread(const CellRange& range) {
  std::vector<Sheet::Row>& rows = sheets_.back().rows;
  const auto first = static_cast<std::size_t>(range.first_column);
  Cell value;
  for (auto row = std::ranges::lower_bound(rows, range.first_row, {}, &Sheet::Row::number);
       row != rows.end() && row->number <= range.last_row; ++row) {
    const std::int64_t end = std::min<std::int64_t>(range.last_column + 1, std::ssize(row->cells));
    const std::int64_t covered = std::max<std::int64_t>(end - range.first_column, 0);
    if (row->number == range.first_row && covered > 0) value = {row->cells[first], row->is_number[first]};
    // Ranges that overlap could otherwise go over the same cells without end.
    spend(1, covered + 1);
    if (covered > 0) put(*row, first, {}, static_cast<std::size_t>(covered));
    if (!value.text.empty()) put(*row, first, value, 1);
  }
}

void SheetBuilder::end_sheet() {
  if (!merged_.empty()) std::ranges::stable_sort(sheets_.back().rows, {}, &Sheet::Row::number);
  for (const CellRange& range : std::exchange(merged_, {})) {
    check_stop();
    spread(range);
  }
}

}  // namespace shopwire
