#include "records/fixed.hpp"

#include <algorithm>
#include <optional>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

/// The cells by position, if every separator is in its place and every number ends at its column's edge.
std::optional<Row> cut_by_position(const Layout& layout, std::string_view line) {
  std::u32string points = code_points(line);
  const std::size_t width = line_width(layout);
  if (points.size() > width) return {};
  points.resize(width + 1, U' ');
  Row cells;
  cells.reserve(layout.size());
  std::size_t at = 0;
  for (const Column& column : layout) {
    std::string cell = to_utf8(std::u32string_view(points).substr(at, column.width));
    at += column.width;
    if (points[at++] != U' ') return {};
    if (column.kind != Kind::text && (cell.back() == ' ' || trim(cell).find_first_of(" \t") != std::string::npos))
      return {};
    cells.push_back(std::move(cell));
  }
  return cells;
}

[[noreturn]] void fail_slipped(const Layout& layout, std::string_view line, const std::string& reason) {
  fail(Exit::usage,
       strf("the line has {} characters where the layout has {}, and {}", count_characters(line), line_width(layout),
            reason),
       "Compare it with the columns that --help lists");
}

/// The cells as words. Text may hold spaces and digits, so the fields after it count only at their exact widths:
/// otherwise the end of a name could pass for a field that is missing.
Row cut_by_words(const Layout& layout, std::string_view line) {
  const auto found = words(line);
  const auto text = std::ranges::find_if(layout, [](const Column& c) { return c.kind == Kind::text; });
  const auto before = static_cast<std::size_t>(text - layout.begin());
  const std::size_t after = text == layout.end() ? 0 : layout.size() - before - 1;
  if (found.size() < before + after || (text == layout.end() && found.size() > before)) {
    fail_slipped(layout, line, strf("{} where {} are expected", counted(found.size(), "field"), layout.size()));
  }
  Row cells(found.begin(), found.begin() + static_cast<std::ptrdiff_t>(before));
  if (text == layout.end()) return cells;
  const auto tail = std::span(found).last(after);
  for (std::size_t i = after; i-- > 0;) {
    const Column& column = layout[before + 1 + i];
    if (tail[i].size() != column.width) {
      fail_slipped(layout, line,
                   strf("field {} should have {} but is {}: a field may be missing", column.name,
                        counted(column.width, "digit"), quote(tail[i])));
    }
  }
  const auto offset = [&](std::string_view word) { return static_cast<std::size_t>(word.data() - line.data()); };
  const std::size_t end = after == 0 ? line.size() : offset(tail.front());
  const std::size_t start = before == 0 ? 0 : std::min(end, offset(found[before - 1]) + found[before - 1].size() + 1);
  cells.emplace_back(line.substr(start, end - start));
  cells.insert(cells.end(), tail.begin(), tail.end());
  return cells;
}

}  // namespace

std::size_t line_width(const Layout& layout) {
  std::size_t width = layout.size() - 1;
  for (const Column& column : layout) width += column.width;
  return width;
}

std::string fixed_line(const Layout& layout, const Row& row) {
  std::string line;
  for (std::size_t i = 0; i < layout.size(); ++i) {
    const Column& column = layout[i];
    if (i > 0) line += ' ';
    if (column.kind == Kind::text || column.kind == Kind::letter) {
      line += pad_end(row[i], column.width);
    } else {
      // Zeros go before a minus sign too, as in the scale maker's files: 000000-122.
      const bool blank = column.kind == Kind::decimal || (row[i].empty() && column.kind != Kind::reserved);
      line.append(column.width - std::min(column.width, row[i].size()), blank ? ' ' : '0').append(row[i]);
    }
  }
  return line;
}

Row parse_fixed(const Layout& layout, std::string_view line) {
  line = trim(line);
  auto exact = cut_by_position(layout, line);
  Row row = exact ? std::move(*exact) : cut_by_words(layout, line);
  for (std::size_t i = 0; i < layout.size(); ++i) row[i] = layout[i].check(row[i]);
  return row;
}

}  // namespace shopwire
