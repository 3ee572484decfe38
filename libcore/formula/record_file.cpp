#include "formula/record_file.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/garbled.hpp"
#include "formula/send.hpp"
#include "records/cell.hpp"
#include "records/fault_list.hpp"
#include "records/header_words.hpp"

namespace shopwire::formula {
namespace {

enum class Meaning { unknown, code, name, price };

Meaning meaning_of(std::string_view header) {
  if (rank_among(header, code_headers) || rank_among(header, barcode_headers)) return Meaning::code;
  if (rank_among(header, name_headers)) return Meaning::name;
  return price_name(header) == PriceName::yes ? Meaning::price : Meaning::unknown;
}

/// The column with the field's own name, or else the only one that means the same.
std::optional<std::size_t> column_for(const TableField& field, const Strings& names) {
  if (const auto same = std::ranges::find(names, column_key(field.name), column_key); same != names.end())
    return same - names.begin();
  const Meaning meaning = meaning_of(field.name);
  if (meaning == Meaning::unknown || std::ranges::count(names, meaning, meaning_of) != 1) return {};
  return std::ranges::find(names, meaning, meaning_of) - names.begin();
}

/// In text with tabs, a spreadsheet puts quotes around a cell that has a quote or a comma, and doubles those within.
std::string without_quotes(const std::string& field) {
  if (field.size() < 2 || !field.starts_with('"') || !field.ends_with('"')) return field;
  const std::string inner = field.substr(1, field.size() - 2);
  return replace_all(inner, "\"\"", "").find('"') == std::string::npos ? replace_all(inner, "\"\"", "\"") : field;
}

class RecordReader {
 public:
  RecordReader(const TableFile& file, int address, const std::optional<Table>& table, LongText long_text)
      : file_(file), address_(address), table_(table), long_text_(long_text), faults_([&file](int line) {
          return file.place(line);
        }) {}

  void read_text(const std::string& separator) {
    file_.text.each_line([&](std::string_view line, int number) {
      line = separator == "\t" ? line.substr(0, line.find_last_not_of(' ') + 1) : trim_end(line);
      if (separator != "|" && line.find('|') != std::string_view::npos) fail_bar();
      Strings fields = split(replace_all(line, separator, "|"), '|');
      if (separator == "\t") std::ranges::transform(fields, fields.begin(), without_quotes);
      if (!trim(join(fields, "")).empty()) take(fields, number);
    });
  }

  void read_cells(Reporter& reporter) {
    const TableShape shape =
        read_table(file_, {.is_header = [&](const Strings& names) { return is_header(names); },
                           .header = [&](const Strings& names) { take_header(names, reporter); },
                           .row = [&](const Strings& cells, int line) { take_row(in_order(cells), line); },
                           .wanted = "the table's fields",
                           .header_is_optional = true});
    if (!shape.sheet.empty()) reporter.note(strf("the records are taken from the sheet {}", quote(shape.sheet)));
  }

  Strings finish(Reporter& reporter) {
    faults_.fail_if_any();
    if (records_.empty()) fail(Exit::usage, strf("{} has no records", file_.text.name));
    if (!skipped_.empty())
      reporter.doubt(strf("skipped {} whose first field is empty, as in captions and totals: line {}",
                          counted(skipped_.size(), "row"), int_list_text(skipped_)));
    if (folded_ > 0)
      reporter.doubt(
          strf("a terminal has only ASCII, which changes {}, such as {}", counted(folded_, "field"), example_));
    if (!cut_.empty())
      reporter.note(
          strf("{} cut to the length of a field: line {}", counted(cut_.size(), "text"), int_list_text(cut_)));
    return std::move(records_);
  }

 private:
  [[noreturn]] static void fail_bar() { fail(Exit::usage, "a field has |, which separates fields on the wire"); }

  bool is_header(const Strings& names) const {
    const auto is_field = [&](const std::string& name) {
      return table_ && std::ranges::count(table_->fields, column_key(name),
                                          [](const TableField& field) { return column_key(field.name); }) > 0;
    };
    const auto filled = std::ssize(names) - std::ranges::count(names, "");
    const auto known = std::ranges::count_if(names, [&](const std::string& name) {
      return !name.empty() &&
             (is_field(name) || meaning_of(name) != Meaning::unknown || price_name(name) != PriceName::no);
    });
    const auto has_number = [](const std::string& name) { return !name.empty() && all_digits(name.substr(0, 1)); };
    const bool is_title = filled == 1 && (names.size() > 1 || (table_ && table_->fields.size() > 1));
    return known > 0 && (known > 1 || 2 * known >= filled) && !is_title && std::ranges::none_of(names, has_number);
  }

  void take_header(const Strings& names, Reporter& reporter) {
    order_.clear();
    if (!table_) return reporter.note(strf("the header is not sent: {}", join(names, ", ")));
    Strings missing;
    bool in_place = names.size() == table_->fields.size();
    for (const TableField& field : table_->fields) {
      const auto column = column_for(field, names);
      // A column that no field names may stand in that field's place, unless it is a cost or the like.
      const bool may_stand_in = order_.size() < names.size() && price_name(names[order_.size()]) == PriceName::no;
      in_place = in_place && (column ? *column == order_.size() : may_stand_in);
      if (!column || std::ranges::count(order_, *column) > 0) missing.push_back(field.name);
      order_.push_back(column.value_or(order_.size()));
    }
    if (!missing.empty() && !in_place) {
      fail(Exit::usage,
           strf("no single column is the field {}; the columns are: {}", join(missing, " or "), join(names, ", ")),
           "Give the columns the names that FIELDS has");
    }
  }

  Strings in_order(const Strings& cells) const {
    Strings fields;
    for (const std::size_t column : order_) fields.push_back(cells.at(column));
    if (order_.empty()) fields = cells;
    // A workbook has no empty cells at the end of a row.
    if (file_.sheets && table_ && fields.size() < table_->fields.size()) fields.resize(table_->fields.size());
    for (std::string& field : fields) {
      if (field.starts_with('\'')) field = bare_code(field);
    }
    return fields;
  }

  void take_row(Strings fields, int line) {
    if (order_.empty() || !fields.front().empty()) return take(std::move(fields), line);
    skipped_.push_back(line);
  }

  void take(Strings fields, int line) {
    while (table_ && fields.size() > table_->fields.size() && fields.back().empty()) fields.pop_back();
    const bool by_field = table_ && fields.size() == table_->fields.size();
    bool good = true;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const std::string name = strf("field {}", by_field ? table_->fields[i].name : std::to_string(i + 1));
      bool passed = false;
      faults_.guard(name, line, [&] {
        check_field(name, fields[i]);
        if (by_field && i > 0) fit(table_->fields[i], fields[i], line);
        if (by_field) Table{{}, 0, {table_->fields[i]}}.check({fields[i]});
        passed = true;
      });
      good = good && passed;
    }
    if (!good) return;
    faults_.guard("record", line, [&] {
      if (table_ && !by_field) table_->check(fields);
      records_.push_back(join(fields, "|"));
      require_plain("the record", records_.back(), longest_record_for(address_));
    });
  }

  /// Only words are cut. A code or a number that was cut would be another one.
  void fit(const TableField& field, std::string& text, int line) {
    const Meaning meaning = meaning_of(field.name);
    const bool has_letter = std::ranges::any_of(text, [](char c) { return c >= 'A'; });
    if (text.size() <= field.length || !has_letter || meaning == Meaning::code || meaning == Meaning::price) return;
    if (long_text_ == LongText::refuse)
      fail(Exit::usage, strf("field {} has {} characters, but at most {} fit", field.name, text.size(), field.length),
           "With --truncate, it is cut");
    text = trim_end(text.substr(0, field.length));
    cut_.push_back(line);
  }

  void check_field(const std::string& name, std::string& field) {
    refuse_error_value(name, field);
    refuse_rounded_number(name, field);
    if (field.find('|') != std::string::npos) fail_bar();
    if (is_ascii(field)) return;
    if (is_spoiled(field))
      fail(Exit::usage, strf("{} is garbled: {}", name, quote(field)), "Export the file again as UTF-8");
    const std::string plain = fold_to_ascii(field);
    if (folded_++ == 0) example_ = strf("{} to {}", quote(field), quote(plain));
    field = plain;
  }

  const TableFile& file_;
  int address_;
  const std::optional<Table>& table_;
  LongText long_text_;
  FaultList faults_;
  std::vector<int> cut_;
  std::vector<std::size_t> order_;  ///< For each of the table's fields, its column. Empty if the cells go as they come.
  Strings records_;
  std::vector<int> skipped_;
  std::size_t folded_ = 0;
  std::string example_;
};

}  // namespace

Strings parse_record_file(TableFile file, const std::optional<std::string>& separator, int address,
                          const std::optional<Table>& table, Reporter& reporter, LongText long_text) {
  const bool is_json =
      !file.sheets && guess_format(file.text) == Format::json && file.text.text.find("\":") != std::string::npos;
  const bool has_cells = is_json || file.sheets || format_implied_by(file.text.name) == Format::csv;
  file.format = is_json ? Format::json : Format::csv;
  if (separator) file.separator = separator->front();
  RecordReader reader(file, address, table, long_text);
  if (has_cells) {
    reader.read_cells(reporter);
  } else {
    reader.read_text(separator.value_or("|"));
  }
  return reader.finish(reporter);
}

}  // namespace shopwire::formula
