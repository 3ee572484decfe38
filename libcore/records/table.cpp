#include "records/table.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "records/csv.hpp"
#include "records/json_input.hpp"

namespace shopwire {
namespace {

constexpr int most_title_lines = 50;

struct HeaderPlace {
  std::size_t offset = 0;
  int lines_before = 0;
  char separator = ',';
};

bool is_blank(const std::string& cell) { return trim(cell).empty(); }

/// The first line that can be the header, with the separator that gives it the most columns.
HeaderPlace find_header(const TextFile& file, const TableVisitor& visitor) {
  const std::string_view text = file.text;
  std::string_view first_line;
  for (HeaderPlace place; place.lines_before < most_title_lines && place.offset < text.size(); ++place.lines_before) {
    const std::string_view line = text.substr(place.offset, text.find('\n', place.offset) - place.offset);
    if (line.size() > max_line_length) {
      fail(Exit::usage, strf("{}: the line is larger than the limit of {} bytes", file.place(place.lines_before + 1),
                             max_line_length));
    }
    if (first_line.empty()) first_line = trim(line);
    std::size_t most = 0;
    for (const char separator : {',', ';', '\t', '|'}) {
      try {
        const auto names = CsvReader(text.substr(place.offset), separator).next();
        if (!names || names->size() <= most || !visitor.is_header(*names)) continue;
        most = names->size();
        place.separator = separator;
      } catch (const Error&) {
        continue;  // Its quotes make no sense with this separator.
      }
    }
    if (most > 0) return place;
    place.offset += line.size() + 1;
  }
  fail(Exit::usage,
       strf("{} has no header line that names {}; it begins with {}", file.name, visitor.wanted, quote(first_line)));
}

void read_csv(const TextFile& file, const TableVisitor& visitor) {
  const HeaderPlace place = find_header(file, visitor);
  CsvReader reader(std::string_view(file.text).substr(place.offset), place.separator);
  try {
    Strings names = reader.next().value();
    while (names.size() > 1 && is_blank(names.back())) names.pop_back();
    visitor.header(names);
    while (auto cells = reader.next()) {
      if (std::all_of(cells->begin(), cells->end(), is_blank)) continue;
      while (cells->size() > names.size() && is_blank(cells->back())) cells->pop_back();
      if (cells->size() > names.size()) {
        fail(Exit::usage, strf("the row has {} cells, but the header has {}", cells->size(), names.size()),
             "Put quotes round cells that hold the separator");
      }
      cells->resize(names.size());
      if (*cells != names) visitor.row(*cells, place.lines_before + reader.line());
    }
  } catch (const Error& error) {
    fail_at(file.place(place.lines_before + reader.line()), error);
  }
}

void read_json_lines(const TextFile& file, const TableVisitor& visitor) {
  Strings names;
  file.each_line([&](std::string_view line, int number) {
    if (trim(line).empty()) return;
    const FlatObject object = parse_flat_object(line);
    if (object.names != names || names.empty()) {
      if (!visitor.is_header(object.names)) fail(Exit::usage, strf("the object does not name {}", visitor.wanted));
      names = object.names;
      visitor.header(names);
    }
    visitor.row(object.values, number);
  });
}

}  // namespace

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
  return line.find_first_of(",;\t") == std::string_view::npos ? Format::fixed : Format::csv;
}

std::string column_key(std::string_view name) {
  std::string key = fold(name);
  std::erase_if(key, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return key;
}

void read_table(const TextFile& file, Format format, const TableVisitor& visitor) {
  if (format == Format::json) return read_json_lines(file, visitor);
  read_csv(file, visitor);
}

}  // namespace shopwire
