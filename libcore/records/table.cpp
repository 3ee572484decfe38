#include "records/table.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "records/cell_form.hpp"
#include "records/csv.hpp"
#include "records/json_input.hpp"

namespace shopwire {
namespace {

constexpr int most_title_lines = 50;
constexpr const char* usual_separators = ",;\t|";

struct HeaderPlace {
  std::size_t offset = 0;
  int lines_before = 0;
  char separator = ',';
};

bool is_blank(const std::string& cell) { return trim(cell).empty(); }

/// Rows above a header are titles. Where a table need not have one, a row with a number shows that the records have
/// begun.
bool ends_titles(const Strings& cells, const TableVisitor& visitor) {
  return visitor.header_is_optional &&
         std::ranges::any_of(cells, [](const std::string& cell) { return all_digits(cell); });
}

void clean(Strings& cells) {
  for (std::string& cell : cells) {
    if (!is_ascii(cell)) cell = without_invisible(cell);
  }
}

/// The cells of the line at the start of `text`; none if its quotes make no sense with this separator.
Strings first_row(std::string_view text, char separator) {
  Strings cells = result_or({}, [&] { return CsvReader(text, separator).next(); }).value_or(Strings{});
  clean(cells);
  return cells;
}

/// Of the separators with which the line at the start of `text` can be the header, the one that gives the most columns.
std::optional<char> header_separator(std::string_view text, std::string_view separators, const TableVisitor& visitor) {
  std::optional<char> best;
  std::size_t most = 0;
  for (const char separator : separators) {
    const Strings names = first_row(text, separator);
    if (names.size() <= most || !visitor.is_header(names)) continue;
    most = names.size();
    best = separator;
  }
  return best;
}

std::optional<HeaderPlace> find_header(const TableFile& file, const TableVisitor& visitor) {
  const std::string_view text = file.text.text;
  const std::string separators = file.separator ? std::string(1, *file.separator) : usual_separators;
  for (HeaderPlace place; place.lines_before < most_title_lines && place.offset < text.size(); ++place.lines_before) {
    const std::string_view rest = text.substr(place.offset);
    const std::string_view line = rest.substr(0, rest.find('\n'));
    if (line.size() > max_line_length) {
      fail(Exit::usage, strf("{}: the line is larger than the limit of {} bytes", file.place(place.lines_before + 1),
                             max_line_length));
    }
    if (const auto separator = header_separator(rest, separators, visitor))
      return HeaderPlace{place.offset, place.lines_before, *separator};
    if (std::ranges::any_of(separators, [&](char each) { return ends_titles(first_row(rest, each), visitor); })) break;
    place.offset += line.size() + 1;
  }
  return {};
}

/// Takes the rows of a table, from its header on if it has one.
class RowFeed {
 public:
  RowFeed(const TableVisitor& visitor, bool has_header) : visitor_(visitor), awaits_header_(has_header) {}

  void take(Strings cells, int line, RowDetails details) {
    check_stop();
    clean(cells);
    if (std::ranges::all_of(cells, is_blank)) return;
    if (std::exchange(awaits_header_, false)) {
      names_ = std::move(cells);
      while (names_.size() > 1 && is_blank(names_.back())) names_.pop_back();
      return visitor_.header(names_);
    }
    if (!names_.empty()) {
      while (cells.size() > names_.size() && is_blank(cells.back())) cells.pop_back();
      if (cells.size() > names_.size()) {
        return refuse({Exit::usage, strf("the row has {} cells, but the header has {}", cells.size(), names_.size()),
                       "Put quotes round cells that hold the separator"},
                      line);
      }
      cells.resize(names_.size());
      if (cells == names_) return;
    }
    if (visitor_.details) visitor_.details(std::move(details));
    visitor_.row(cells, line);
  }

  void refuse(const Error& error, int line) const {
    if (!visitor_.bad_row) throw Error(error);
    visitor_.bad_row(error, line);
  }

  std::size_t columns() const { return names_.size(); }

 private:
  const TableVisitor& visitor_;
  bool awaits_header_;
  Strings names_;
};

/// A quote that was meant as an inch sign, or was never closed, joins the rows up to the next quote into one. That
/// shows when the first and the last of its lines would each be a row, with a number in the same column.
void refuse_stray_quotes(std::string_view raw_row, char separator) {
  const Strings lines = split(raw_row.substr(0, raw_row.find_last_not_of('\n') + 1), '\n');
  if (lines.size() < 2) return;
  const Strings first = split(lines.front(), separator);
  const Strings last = split(lines.back(), separator);
  for (std::size_t i = 0; first.size() == last.size() && i < first.size(); ++i) {
    if (all_digits(trim(first[i])) && all_digits(trim(last[i]))) {
      fail(Exit::usage,
           strf("a double quote in this line is closed only {} further down, so those rows would become one",
                counted(lines.size() - 1, "line")),
           "Take the stray quotes out, or save the file again from the spreadsheet");
    }
  }
}

[[noreturn]] void fail_no_header(const TableFile& file, const TableVisitor& visitor, std::string_view beginning) {
  fail(Exit::usage, strf("{} has no header line that names {}; it begins with {}", file.text.name, visitor.wanted,
                         quote(beginning)));
}

TableShape read_csv(const TableFile& file, const TableVisitor& visitor) {
  const std::string_view text = file.text.text;
  const auto header = find_header(file, visitor);
  if (!header && !visitor.header_is_optional) {
    const std::string_view rest = text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
    fail_no_header(file, visitor, rest.substr(0, rest.find('\n')));
  }
  const HeaderPlace place =
      header ? *header : HeaderPlace{.separator = file.separator ? *file.separator : guess_separator(text)};
  CsvReader reader(text.substr(place.offset), place.separator);
  RowFeed feed(visitor, header.has_value());
  try {
    for (std::string_view rest = reader.rest(); auto cells = reader.next(); rest = reader.rest()) {
      const std::string_view raw = rest.substr(0, rest.size() - reader.rest().size());
      const int line = place.lines_before + reader.line();
      const bool has_lines = raw.find('\n') + 1 < raw.size();
      if (const auto error =
              has_lines ? failure_of([&] { refuse_stray_quotes(raw, place.separator); }) : std::nullopt) {
        feed.refuse(*error, line);
      } else if (const std::size_t count = cells->size(); !separator_hint(raw)) {
        feed.take(std::move(*cells), line, {count});
      }
    }
  } catch (const Error& error) {
    fail_at(file.place(place.lines_before + reader.line()), error);
  }
  return {place.separator, "", std::string(text.substr(0, place.offset))};
}

std::optional<std::size_t> find_header(const Sheet& sheet, const TableVisitor& visitor) {
  for (std::size_t row = 0; row < std::min<std::size_t>(sheet.rows.size(), most_title_lines); ++row) {
    Strings names = sheet.rows[row].cells;
    clean(names);
    if (visitor.is_header(names)) return row;
    if (ends_titles(names, visitor)) break;
  }
  return {};
}

TableShape read_sheets(const TableFile& file, const std::vector<Sheet>& sheets, const TableVisitor& visitor) {
  const auto has_rows = [](const Sheet& sheet) { return !sheet.rows.empty(); };
  const auto is_table = [&](const Sheet& sheet) {
    const auto header = find_header(sheet, visitor);
    const auto has_record = [&](const Sheet::Row& row) { return ends_titles(row.cells, visitor); };
    return header ? *header + 1 < sheet.rows.size() : std::ranges::any_of(sheet.rows, has_record);
  };
  auto sheet = std::ranges::find_if(sheets, is_table);
  if (sheet == sheets.end()) sheet = std::ranges::find_if(sheets, has_rows);
  if (sheet == sheets.end()) return {};
  const auto header = find_header(*sheet, visitor);
  if (!header && !visitor.header_is_optional) fail_no_header(file, visitor, join(sheet->rows.front().cells, "; "));
  RowFeed feed(visitor, header.has_value());
  for (const Sheet::Row& row : std::span(sheet->rows).subspan(header.value_or(0))) {
    Strings cells = row.cells;
    for (std::string& cell : cells) cell = std::string(trim_end(cell));
    // A note beside the table shifts no cell, as a stray separator does in CSV.
    if (feed.columns() > 0) cells.resize(feed.columns());
    if (const auto error = failure_of([&] { feed.take(std::move(cells), row.number, {0, row.hidden, row.is_number}); }))
      fail_at(file.place(row.number), *error);
  }
  TableShape shape{
      .separator = {}, .sheet = sheets.size() > 1 ? sheet->name : "", .hidden_columns = sheet->hidden_columns};
  for (const Sheet::Row& row : std::span(sheet->rows).first(header.value_or(0)))
    shape.titles += join(row.cells, " ") + '\n';
  for (const Sheet& each : sheets) {
    if (&each != &*sheet && is_table(each) && find_header(each, visitor).has_value() == header.has_value())
      shape.other_sheets.push_back(each.name);
    if (each.active) shape.active_sheet = each.name;
  }
  return shape;
}

/// Whether one of the first lines is a header, with names and no numbers, and the next has as many cells.
bool has_header_below_titles(std::string_view text) {
  for (int title = 0; title < most_title_lines && text.find('\n') < max_line_length; ++title) {
    const std::string_view below = text.substr(text.find('\n') + 1);
    for (const char separator : std::string_view(usual_separators)) {
      const Strings names = first_row(text, separator);
      const Strings cells = first_row(below, separator);
      if (looks_like_header(names) && cells.size() == names.size() && std::ranges::any_of(cells, holds_number))
        return true;
    }
    text = below;
  }
  return false;
}

}  // namespace

void TableLines::take_names(Strings names, std::optional<char> separator) {
  visitor_.header(names);
  names_ = std::move(names);
  separator_ = separator;
}

void TableLines::take_json(std::string_view line, int number) {
  FlatObject object = parse_flat_object(line);
  clean(object.values);
  if (object.names != names_ || names_.empty()) {
    if (!visitor_.is_header(object.names)) fail(Exit::usage, strf("the object does not name {}", visitor_.wanted));
    take_names(std::move(object.names), {});
  }
  if (visitor_.details) visitor_.details({.is_number = std::move(object.is_number)});
  visitor_.row(object.values, number);
}

bool TableLines::take_csv(std::string_view line, int number) {
  // Comparing names is slow, so a line is looked at as a header only if it is no row.
  const auto failure = !separator_ ? std::nullopt : failure_of([&] {
    Strings cells = CsvReader(line, *separator_).next().value_or(Strings{});
    while (cells.size() > names_.size() && is_blank(cells.back())) cells.pop_back();
    if (!std::ranges::all_of(cells, is_blank)) visitor_.row(cells, number);
  });
  if (separator_ && !failure) return true;
  const auto separator = header_separator(line, usual_separators, visitor_);
  if (!separator && failure) throw Error(*failure);
  if (separator) take_names(first_row(line, *separator), separator);
  return separator || ++titles_ <= most_title_lines;
}

Format guess_format(const TextFile& file) {
  if (const auto implied = format_implied_by(file.name)) return *implied;
  const std::size_t start = file.text.find_first_not_of(" \t\n");
  if (start == std::string::npos) return Format::fixed;
  const std::string_view line =
      std::string_view(file.text).substr(start, std::min(file.text.find('\n', start) - start, max_line_length));
  if (line.starts_with('{')) return Format::json;
  // A fixed-width line begins with one letter and a number.
  const auto first = words(line);
  if (first.size() > 1 && first[0].size() == 1 && all_digits(first[1])) return Format::fixed;
  if (line.find_first_of(",;\t") != std::string_view::npos || has_header_below_titles(file.text)) return Format::csv;
  // A title may also stand above a table that has no header.
  const std::size_t second = std::min(file.text.find_first_not_of(" \t\n", start + line.size()), file.text.size());
  const std::string_view next =
      std::string_view(file.text).substr(second, std::min(file.text.find('\n', second) - second, max_line_length));
  const bool is_title = line.find_first_of("0123456789") == std::string_view::npos && first.size() > 1;
  return is_title && next.find_first_of(";\t") != std::string_view::npos ? Format::csv : Format::fixed;
}

std::string column_key(std::string_view name) {
  std::string key = fold(name);
  std::erase_if(key, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return key;
}

std::string TableFile::place(int line) const { return sheets ? strf("{}, row {}", text.name, line) : text.place(line); }

TableShape read_table(const TableFile& file, const TableVisitor& visitor) {
  if (file.sheets) return read_sheets(file, *file.sheets, visitor);
  if (file.format != Format::json) return read_csv(file, visitor);
  TableLines lines(visitor);
  file.text.each_line([&](std::string_view line, int number) {
    check_stop();
    if (!trim(line).empty()) lines.take_json(line, number);
  });
  return {};
}

}  // namespace shopwire
