#include "dct/value_list.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "dct/files.hpp"
#include "records/cell.hpp"
#include "records/header_words.hpp"

namespace shopwire::dct {
namespace {

/// Any one word of a column's name.
constexpr std::string_view badge_words =
    "record badge badges badgeid badgeno card cardid cardno tarjeta tarjetas ficha targeta cartao cracha tessera "
    "tesserino carte rfid nfc uid tag";
/// These may be an employee's number as well, so a badge's own column wins over them.
constexpr std::string_view number_headers =
    "value valor valore valeur code codigo codi codice matricula matricola matricule id numero number num no";
constexpr std::string_view message_headers = "message mensaje missatge mensagem messaggio text texto greeting saludo";
constexpr std::string_view person_headers = "name nombre nom nome apellidos cognome empleado employee dipendente";

std::vector<std::size_t> columns_named(const Strings& names, std::string_view known) {
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (rank_among(names[column], known)) found.push_back(column);
  }
  return found;
}

std::vector<std::size_t> badge_columns(const Strings& names) {
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const bool is_value =
        names[column].find_first_of("0123456789") != std::string::npos && names[column].find(' ') == std::string::npos;
    if (!is_value && has_word_among(names[column], badge_words)) found.push_back(column);
  }
  return found;
}

bool has_a_digit(std::string_view text) { return text.find_first_of("0123456789") != std::string_view::npos; }

[[noreturn]] void fail_column(const std::string& cause) {
  fail(Exit::usage, cause,
       "Put the values in the first column under the header 'badge', or name theirs with dct-load's --column");
}

class ValueReader {
 public:
  ValueReader(TableFile file, const ListOptions& options, Reporter& reporter)
      : file_(std::move(file)), options_(options), reporter_(reporter) {}

  std::vector<ListEntry> read() {
    std::vector<ListEntry> entries = read_entries();
    warn_of_strangers(entries);
    return entries;
  }

 private:
  std::vector<ListEntry> read_entries() {
    // Without a name or --format that says CSV, commas are part of the values, unless a header shows otherwise.
    const bool is_plain =
        !file_.sheets && file_.format != Format::json && !format_implied_by(file_.text.name) && !options_.column;
    if (file_.format == Format::fixed) file_.format = Format::csv;
    if (is_plain && !has_header() && (options_.has_messages || !is_numbers_and_names())) return read_plain();
    const TableShape shape = read_table(file_, visitor([&](const Strings& cells, int line) {
                                          rows_.push_back({line, cells});
                                        }));
    if (!shape.sheet.empty()) reporter_.note(strf("the list is taken from the sheet {}", quote(shape.sheet)));
    if (names_.empty()) skip_unknown_header();
    const std::size_t column = at_place(file_.text.name, [&] { return value_column(); });
    std::vector<ListEntry> entries;
    for (const Sheet::Row& row : rows_) {
      if (column < row.cells.size()) add(entries, row.cells[column], message_in(row.cells, column, shape), row.number);
    }
    return entries;
  }

  bool is_header(const Strings& names) const {
    if (options_.column && !options_.column->starts_with('#'))
      return std::ranges::count(names, column_key(*options_.column), column_key) > 0;
    const bool known = !badge_columns(names).empty() || !columns_named(names, number_headers).empty();
    return known && std::ranges::none_of(names, all_digits);
  }

  TableVisitor visitor(std::function<void(const Strings&, int)> row) {
    return {.is_header = [this](const Strings& names) { return is_header(names); },
            .header = [this](const Strings& names) { names_ = names; },
            .row = std::move(row),
            .wanted = options_.column ? quote(*options_.column) : "the badges",
            .header_is_optional = !options_.column || options_.column->starts_with('#')};
  }

  /// In a plain text only the first line can be one, since a later "CARD" is as good a value as any.
  bool has_header() const {
    const std::string_view text = file_.text.text;
    const std::string_view rest = text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
    const std::string line = replace_all(rest.substr(0, rest.find('\n')), "\"", "");
    return std::ranges::any_of(std::string_view(",;\t"),
                               [&](char separator) { return is_header(split(line, separator)); });
  }

  /// Whether every line is like "100017,Ann".
  bool is_numbers_and_names() const {
    return std::ranges::all_of(split(file_.text.text, '\n'), [](const std::string& line) {
      const Strings parts = split(line, ',');
      return trim(line).empty() ||
             (parts.size() > 1 && all_digits(trim(parts[0])) && trim(parts[1]).size() > 1 && !has_a_digit(parts[1]));
    });
  }

  std::vector<ListEntry> read_plain() {
    bool all_have_more = true;
    file_.text.each_line([&](std::string_view line, int /*number*/) {
      all_have_more =
          all_have_more && (trim(line).empty() || trim(line).find_first_of(";\t") != std::string_view::npos);
    });
    std::vector<ListEntry> entries;
    file_.text.each_line([&](std::string_view whole, int number) {
      const std::string line = without_invisible(trim(whole));
      const std::size_t end =
          options_.has_messages || all_have_more ? std::min(line.find_first_of(";\t"), line.size()) : line.size();
      rows_.push_back({number, {unquoted(line.substr(0, end)), unquoted(line.substr(std::min(end + 1, line.size())))}});
    });
    std::erase_if(rows_, [](const Sheet::Row& row) { return row.cells[0].empty(); });
    if (all_have_more) skip_unknown_header();
    if (all_have_more && !rows_.empty()) at_place(file_.text.name, [&] { value_column(); });
    if (all_have_more && !rows_.empty() && !options_.has_messages)
      reporter_.note(
          strf("of each line of {}, only what stands before the semicolon or tab is taken", file_.text.name));
    for (const Sheet::Row& row : rows_) add(entries, row.cells[0], row.cells[1], row.number);
    return entries;
  }

  static std::string unquoted(std::string_view cell) {
    cell = trim(cell);
    if (cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"')) cell.remove_prefix(1);
    if (cell.size() < 2 || !cell.starts_with('"') || !cell.ends_with('"')) return std::string(cell);
    const std::string inner = replace_all(cell.substr(1, cell.size() - 2), "\"\"", "\"");
    return inner.starts_with("=\"") ? unquoted(inner) : inner;
  }

  /// A first row without any digit, above rows that all have one, names the columns in words that we do not know.
  void skip_unknown_header() {
    const auto has_number = [](const Sheet::Row& row) { return std::ranges::any_of(row.cells, has_a_digit); };
    if (rows_.size() < 2 || has_number(rows_.front()) || !std::all_of(rows_.begin() + 1, rows_.end(), has_number))
      return;
    const std::string first = quote(join(rows_.front().cells, "; "));
    // A value too many locks nobody out, so a single word stays.
    if (rows_.front().cells.size() == 1 || options_.has_messages)
      return reporter_.doubt(strf("{} is taken as a value; if it is a header, name the column 'badge'", first));
    reporter_.note(strf("{} is taken as the header", first));
    rows_.erase(rows_.begin());
  }

  std::size_t value_column() const {
    if (options_.column && options_.column->starts_with('#'))
      return static_cast<std::size_t>(require_int("--column", options_.column->substr(1), 1, 16'384) - 1);
    if (options_.column)
      return static_cast<std::size_t>(std::ranges::find(names_, column_key(*options_.column), column_key) -
                                      names_.begin());
    const auto badges = badge_columns(names_);
    const auto found = badges.empty() ? columns_named(names_, number_headers) : badges;
    if (found.size() > 1)
      fail_column(strf("both {} and {} could hold the values", quote(names_[found[0]]), quote(names_[found[1]])));
    if (!badges.empty()) return badges.front();
    refuse_rival_of(found.empty() ? 0 : found.front());
    if (!found.empty()) return found.front();
    const auto number_is_later = [](const Sheet::Row& row) {
      return !has_a_digit(row.cells.front()) && std::ranges::any_of(row.cells, all_digits);
    };
    if (!rows_.empty() && std::ranges::all_of(rows_, number_is_later))
      fail_column("the first column has words, and a later one numbers");
    return 0;
  }

  /// Short numbers beside a column of long ones are more likely the employees' than their badges'.
  void refuse_rival_of(std::size_t chosen) const {
    for (std::size_t other = 0; !rows_.empty() && other < rows_.front().cells.size(); ++other) {
      const auto is_longer_code = [&](const Sheet::Row& row) {
        if (std::max(other, chosen) >= row.cells.size()) return false;
        const std::string& cell = row.cells[other];
        return cell.size() > row.cells[chosen].size() && has_a_digit(cell) &&
               cell.find_first_not_of("0123456789ABCDEFabcdef") == std::string::npos;
      };
      if (std::ranges::all_of(rows_, is_longer_code))
        fail_column(strf("both column {} and column {} could hold the values", chosen + 1, other + 1));
    }
  }

  /// Among numbers, anything else is more likely a caption or a number that a spreadsheet has formatted.
  void warn_of_strangers(const std::vector<ListEntry>& entries) const {
    Strings strangers;
    bool all_have_words = !entries.empty() && !options_.has_messages;
    for (const ListEntry& entry : entries) {
      if (!all_digits(entry.value)) strangers.push_back(quote(entry.value));
      const auto parts = words(entry.value);
      all_have_words = all_have_words && parts.size() > 1 && all_digits(parts[0]) && !has_a_digit(parts[1]);
    }
    if (all_have_words) {
      reporter_.doubt(
          strf("each line is taken whole, as in {}; put a semicolon between a badge and a name", strangers.front()));
    } else if (!strangers.empty() && 2 * strangers.size() <= entries.size()) {
      reporter_.doubt(strf("the other values are numbers, but these are taken too: {}", join(strangers, ", ")));
    }
  }

  std::string message_in(const Strings& cells, std::size_t value, const TableShape& shape) const {
    for (const std::string_view known : {message_headers, person_headers}) {
      if (const auto found = columns_named(names_, known); !found.empty()) return cells.at(found.front());
    }
    if (value + 1 >= cells.size()) return {};
    if (!names_.empty() || !shape.separator) return cells[value + 1];
    Strings rest(cells.begin() + static_cast<std::ptrdiff_t>(value) + 1, cells.end());
    while (!rest.empty() && rest.back().empty()) rest.pop_back();
    return join(rest, std::string{*shape.separator} + ' ');
  }

  void add(std::vector<ListEntry>& entries, const std::string& cell, std::string message, int line) const {
    at_place(file_.place(line), [&] {
      refuse_error_value("the value", cell);
      refuse_rounded_number("the value", cell);
    });
    std::string value = bare_code(cell);
    // An export may write a whole number as 100017.0.
    if (value.size() > 5 && (value.ends_with(".0") || value.ends_with(",0")) &&
        all_digits(value.substr(0, value.size() - 2)))
      value.resize(value.size() - 2);
    if (!value.empty()) entries.push_back({std::move(value), std::move(message), line});
  }

  TableFile file_;
  const ListOptions& options_;
  Reporter& reporter_;
  Strings names_;
  std::vector<Sheet::Row> rows_;
};

}  // namespace

std::vector<ListEntry> read_value_list(TableFile file, const ListOptions& options, Reporter& reporter) {
  return ValueReader(std::move(file), options, reporter).read();
}

std::string read_validation_file(char file, TableFile table, const ListOptions& options, Reporter& reporter) {
  // Each value keeps its line, so that a fault is named at its place.
  TextFile values{table.text.name, {}};
  int line = 1;
  for (const ListEntry& entry : read_value_list(std::move(table), options, reporter)) {
    if (entry.value.find('\n') != std::string::npos)
      fail(Exit::usage, strf("{}: the value has a line break", values.place(entry.line)));
    values.text.append(static_cast<std::size_t>(entry.line - std::exchange(line, entry.line)), '\n')
        .append(entry.value);
  }
  return parse_file(file, values);
}

}  // namespace shopwire::dct
