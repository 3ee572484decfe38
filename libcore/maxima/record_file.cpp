#include <algorithm>

#include "base/format.hpp"
#include "maxima/catalog.hpp"
#include "maxima/joined_lines.hpp"
#include "maxima/record_file.hpp"
#include "records/cell.hpp"
#include "records/fault_list.hpp"
#include "records/fixed.hpp"

namespace shopwire::maxima {
namespace {

std::optional<std::size_t> find_name(const Strings& names, std::string_view wanted) {
  const std::string key = column_key(wanted);
  const auto is_it = [&](const std::string& name) { return column_key(name) == key; };
  const auto found = std::ranges::find_if(names, is_it);
  if (found == names.end()) return {};
  if (std::any_of(found + 1, names.end(), is_it)) fail(Exit::usage, strf("two columns are named {}", wanted));
  return found - names.begin();
}

/// A cell as the column takes it, after what a spreadsheet may have done to it.
std::string checked_cell(const RecordType& type, std::size_t index, const Column& column, const std::string& cell) {
  const std::string what = strf("field {}", column.name);
  refuse_error_value(what, cell);
  if (column.kind == Kind::text || column.kind == Kind::letter) return column.check(cell);
  refuse_rounded_number(what, cell);
  const std::string code = bare_code(cell);
  const bool is_date = index >= type.first_field() && type.fields[index - type.first_field()].is_date();
  if (column.kind == Kind::digits && code.empty()) return column.check("0");
  const bool is_written_out = is_date && code.find_first_not_of("0123456789ABCDEF") != std::string::npos;
  return column.check(is_written_out ? std::to_string(require_scale_date(column.name, code)) : code);
}

void parse_named(const RecordType& type, const TableFile& file, std::optional<Destination> fallback,
                 const std::function<void(const Row&)>& take) {
  const Layout layout = type.layout();
  std::vector<std::optional<std::size_t>> sources;
  FaultList faults([&](int line) { return file.place(line); });
  TableVisitor visitor;
  visitor.wanted = strf("the column {}", layout[2].name);
  visitor.is_header = [&](const Strings& names) { return find_name(names, layout[2].name).has_value(); };
  visitor.header = [&](const Strings& names) {
    sources.clear();
    Strings missing;
    for (const Column& column : layout) {
      sources.push_back(find_name(names, column.name));
      if (!sources.back() && (sources.size() > 2 || !fallback)) missing.emplace_back(column.name);
    }
    if (!missing.empty()) {
      fail(Exit::usage, strf("these columns are missing: {}", join(missing, ", ")),
           type.name == "pl" ? "To change some fields and keep the others, use wmsync" : "");
    }
  };
  visitor.row = [&](const Strings& cells, int line) {
    Row row;
    for (std::size_t i = 0; i < layout.size(); ++i) {
      faults.guard(layout[i].name, line, [&] {
        row.push_back(sources[i] ? checked_cell(type, i, layout[i], cells[*sources[i]])
                      : i == 0   ? fallback->letter()
                                 : std::to_string(fallback->number));
      });
    }
    if (row.size() == layout.size()) faults.guard("record", line, [&] { take(row); });
  };
  read_table(file, visitor);
  faults.fail_if_any();
}

/// The maker's library takes a space in a code or a date for 0. Returns whether one followed a digit, which changes it.
bool fill_blank_digits(const Layout& layout, std::u32string& line) {
  std::size_t at = 0;
  for (const Column& column : layout) {
    at += column.width + 1;
    // In a line whose columns have slipped, a blank could be anything.
    if (at <= line.size() && line[at - 1] != U' ' && (column.kind != Kind::text || &column != &layout.back()))
      return false;
  }
  bool after_digit = false;
  at = 0;
  for (const Column& column : layout) {
    if (column.kind == Kind::digits && at + column.width < line.size()) {
      const auto cell = std::span(line).subspan(at, column.width);
      after_digit = after_digit || std::ranges::adjacent_find(cell, [](char32_t a, char32_t b) {
                                     return a != U' ' && b == U' ';
                                   }) != cell.end();
      std::ranges::replace(cell, U' ', U'0');
    }
    at += column.width + 1;
  }
  return after_digit;
}

/// As RecordType::to_record(), with the checks that span fields.
Record checked_record(const RecordType& type, const Row& row, Charset scale_charset) {
  Record record = type.to_record(row, scale_charset);
  if (type.name == "rel" && !clock_time(record.data).valid()) {
    fail(Exit::usage, strf("field day: the calendar has no {}", clock_time(record.data).iso().substr(0, 10)));
  }
  return record;
}

/// As parse_fixed(), but a code may have blanks, and a text any length.
Row parse_leniently(const Layout& layout, std::string_view line, bool& changes_code) {
  Row row;
  const auto strict_error = failure_of([&] { row = parse_fixed(layout, line); });
  if (!strict_error) return row;
  std::u32string points = code_points(trim(line));
  changes_code = fill_blank_digits(layout, points);
  Layout roomy = layout;
  for (Column& column : roomy)
    column.max = column.kind == Kind::text ? static_cast<std::int64_t>(max_line_length) : column.max;
  if (failure_of([&] { row = parse_fixed(roomy, to_utf8(points)); })) throw Error(*strict_error);
  return row;
}

}  // namespace

std::string LineWriter::line(const Record& record, Charset scale_charset) const {
  Row row = type_.to_row(record, scale_charset);
  if (style_.format != Format::fixed) return style_.record(layout_, row);
  // As in the maker's library, a number that is too wide for its column prints as zeros.
  for (std::size_t i = type_.first_field(); i < row.size(); ++i) {
    if (layout_[i].kind == Kind::number && row[i].size() > layout_[i].width) row[i] = "0";
  }
  if (type_.segments == 0) return style_.record(layout_, row);
  // It also drops the padding of ingredients, if there is more than this.
  constexpr std::size_t padding_kept = 30;
  const std::string padded = fixed_line(layout_, row);
  const std::size_t padding = layout_.back().width - count_characters(row.back());
  return style_.finish(padding > padding_kept ? trim_end(padded) : padded);
}

std::int64_t require_scale_date(std::string_view field, std::string_view cell) {
  // The manual's own example has 30 here, perhaps a number of days.
  constexpr std::int64_t most_days = 999;
  constexpr std::int64_t first_serial = 43'831;  // 1 January 2020.
  constexpr std::int64_t last_serial = 73'050;   // 31 December 2099.
  const auto joined = [](std::string_view a, std::string_view b, std::string_view c) {
    return parse_date(strf("{}/{}/{}", a, b, c));
  };
  std::optional<DateTime> date = parse_date(cell);
  if (const auto number = all_digits(cell) ? parse_integer(cell) : std::nullopt) {
    if (*number <= most_days) return *number;
    const std::string digits = strf("{:0{}}", *number, cell.size() > 6 ? 8 : 6);
    date = joined(digits.substr(0, 2), digits.substr(2, 2), digits.substr(4));
    if (!date && digits.size() == 8) date = joined(digits.substr(0, 4), digits.substr(4, 2), digits.substr(6));
    if (!date && cell.size() == 5 && *number >= first_serial && *number <= last_serial)
      date = date_of_serial(static_cast<double>(*number));
  }
  if (!date) {
    refuse_error_value(strf("field {}", field), cell);
    fail(Exit::usage, strf("field {} is {}, but must be a date that exists, such as 31/12/2026, 2026-12-31 or 311226",
                           field, quote(cell)));
  }
  return (date->day * 100 + date->month) * 100 + date->year % 100;
}

Row parse_scale_line(const Layout& layout, std::string_view line,
                     const std::function<void(const std::string&)>& on_change) {
  bool changes_code = false;
  Row row = parse_leniently(layout, line, changes_code);
  refuse_further_record(layout, row, line);
  if (changes_code) on_change("a space in a code or a date is sent as 0");
  for (std::size_t i = 0; i < layout.size(); ++i) {
    const std::size_t room = layout[i].max >= 0 ? static_cast<std::size_t>(layout[i].max) : layout[i].width;
    const std::u32string text = code_points(row[i]);
    if (layout[i].kind != Kind::text || text.size() <= room) continue;
    on_change(
        strf("field {} has room for {} characters, and loses '{}'", layout[i].name, room, to_utf8(text.substr(room))));
    row[i] = trim_end(to_utf8(text.substr(0, room)));
  }
  return row;
}

std::size_t keep_only(std::vector<Record>& records, Destination to, Range range) {
  return std::erase_if(records, [&](const Record& record) {
    return record.to != to || record.reg < range.first || record.reg > range.last;
  });
}

std::vector<Record> parse_records(const RecordType& type, const TextFile& file, Format format, Charset scale_charset,
                                  std::optional<Destination> fallback) {
  return parse_records(type, {file, format}, scale_charset, fallback, no_reporter());
}

std::vector<Record> parse_records(const RecordType& type, const TableFile& file, Charset scale_charset,
                                  std::optional<Destination> fallback, Reporter& reporter) {
  std::vector<Record> records;
  const auto take = [&](const Row& row) { records.push_back(checked_record(type, row, scale_charset)); };
  if (file.sheets || file.format != Format::fixed) {
    parse_named(type, file, fallback, take);
    return records;
  }
  const Layout layout = type.layout();
  each_record(layout, file.text, [&](std::string_view line, int number) {
    const auto warn = [&](const std::string& change) { reporter.doubt(strf("{}: {}", file.place(number), change)); };
    take(parse_scale_line(layout, line, warn));
  });
  return records;
}

}  // namespace shopwire::maxima
