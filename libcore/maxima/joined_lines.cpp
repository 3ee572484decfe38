#include "maxima/joined_lines.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "records/fixed.hpp"

namespace shopwire::maxima {
namespace {

/// A record begins with its destination's letter and number, and then its register.
constexpr std::size_t head_columns = 3;
/// No word of an ordinary text is a number with so many digits, and a price is.
constexpr std::size_t long_number = 6;

/// The first columns of the record that `text` begins with; nothing if it begins with none.
std::optional<Row> head_of(const Layout& layout, std::u32string_view text) {
  Row head;
  for (const Column& column : std::span(layout).first(head_columns)) {
    std::string cell = upper(to_utf8(text.substr(0, column.width)));
    const bool is_valid =
        column.kind == Kind::letter ? column.letters.find(cell) != std::string_view::npos : all_digits(cell);
    if (!is_valid || cell.size() != column.width || (text.size() > column.width && text[column.width] != U' '))
      return {};
    text.remove_prefix(std::min(text.size(), column.width + 1));
    head.push_back(std::move(cell));
  }
  return head;
}

/// Opening hours such as "LUNES 09 14" read like the head of a record with a short register. So where the text fits its
/// column, such a head counts only if it could be the next line of the same file.
bool has_head(const Layout& layout, const Row& row, std::u32string_view text, bool fits) {
  const Column& key = layout[head_columns - 1];
  for (; !text.empty(); text.remove_prefix(1)) {
    const auto head = head_of(layout, text);
    if (!head) continue;
    const bool is_next_line = (*head)[0] == row[0] && parse_integer((*head)[1]) == parse_integer(row[1]) &&
                              parse_integer((*head)[2]) <= key.largest();
    if (!fits || key.width >= long_number || is_next_line) return true;
  }
  return false;
}

/// Whether what does not fit into a text column looks like the columns of numbers that follow it.
bool has_fields(std::string_view surplus) {
  const auto is_long_number = [](std::string_view word) { return word.size() >= long_number && all_digits(word); };
  const auto found = words(surplus);
  const auto numbers = std::ranges::count_if(found, is_long_number);
  return numbers > 2 || (numbers > 0 && std::ranges::all_of(found, all_digits));
}

}  // namespace

Strings records_in_line(const Layout& layout, std::string_view line) {
  const std::size_t width = line_width(layout);
  if (line.size() <= width) return {std::string(line)};
  const std::u32string points = code_points(line);
  Strings records;
  std::u32string_view rest = points;
  for (; rest.size() > width && head_of(layout, rest.substr(width)); rest.remove_prefix(width))
    records.push_back(to_utf8(rest.substr(0, width)));
  records.push_back(to_utf8(rest));
  return records;
}

void each_record(const Layout& layout, const TextFile& file,
                 const std::function<void(std::string_view record, int line)>& visit) {
  int number = 0;
  std::size_t index = 0;
  Strings records;
  try {
    for (std::string_view rest = file.text; !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      ++number;
      records = records_in_line(layout, line);
      for (index = 0; index < records.size(); ++index) {
        if (records[index].size() > max_line_length)
          fail(Exit::usage, strf("the line is larger than the limit of {} bytes", max_line_length),
               "Check that it is the right file");
        if (!trim(records[index]).empty()) visit(records[index], number);
      }
    }
  } catch (const Error& error) {
    fail_at(file.place(number) + (records.size() > 1 ? strf(", record {}", index + 1) : ""), error);
  }
}

void refuse_further_record(const Layout& layout, const Row& row, std::string_view line) {
  const auto column = std::ranges::find(layout, Kind::text, &Column::kind);
  if (column == layout.end()) return;
  const std::u32string text = code_points(row[static_cast<std::size_t>(column - layout.begin())]);
  const bool fits = text.size() <= column->width;
  // What a reading tool has written can always be sent back.
  if (fits && count_characters(line) == line_width(layout)) return;
  const bool has_later_fields = !fits && column + 1 != layout.end() && has_fields(to_utf8(text.substr(column->width)));
  if (!has_later_fields && !has_head(layout, row, text, fits)) return;
  fail(Exit::usage, strf("field {} holds another record, or a part of one: {}", column->name, quote(to_utf8(text))),
       "A line end may be missing there. Put each record on a line of its own");
}

}  // namespace shopwire::maxima
