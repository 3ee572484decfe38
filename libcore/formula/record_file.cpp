#include "formula/record_file.hpp"

#include <algorithm>
#include "base/format.hpp"
#include "formula/send.hpp"
#include "records/csv.hpp"
#include "records/table.hpp"

namespace shopwire::formula {
namespace {

bool names_fields(const Strings& cells, const Table& table) {
  return std::ranges::equal(cells, table.fields, [](const std::string& cell, const TableField& field) {
    return column_key(cell) == column_key(field.name);
  });
}

Strings fields_of(std::string_view line, const std::string& separator, bool csv) {
  line = separator == "\t" ? line.substr(0, line.find_last_not_of(' ') + 1) : trim_end(line);
  Strings fields = csv ? CsvReader(line, separator[0]).next().value() : split(replace_all(line, separator, "|"), '|');
  const bool has_bar = csv ? join(fields, "").find('|') != std::string::npos
                           : separator != "|" && line.find('|') != std::string_view::npos;
  if (has_bar && !trim(join(fields, "")).empty())
    fail(Exit::usage, "a field has |, which separates fields on the wire");
  return fields;
}

void fit_to_table(Strings& fields, const Table& table) {
  while (fields.size() > table.fields.size() && fields.back().empty()) fields.pop_back();
  table.check(fields);
}

}  // namespace

Strings parse_record_file(const TextFile& file, const std::optional<std::string>& separator, int address,
                          const std::optional<Table>& table) {
  const bool csv = format_implied_by(file.name) == Format::csv;
  const std::string between = separator.value_or(std::string(1, csv ? guess_separator(file.text) : '|'));
  Strings records;
  file.each_line([&](std::string_view line, int /*number*/) {
    if (trim(line).empty() || (csv && line.size() == 5 && line.starts_with("sep="))) return;
    Strings fields = fields_of(line, between, csv);
    if (trim(join(fields, "")).empty() || (csv && table && records.empty() && names_fields(fields, *table))) return;
    if (table) fit_to_table(fields, *table);
    records.push_back(join(fields, "|"));
    require_plain("the record", records.back(), longest_record_for(address));
  });
  if (records.empty()) fail(Exit::usage, strf("{} has no records", file.name));
  return records;
}

}  // namespace shopwire::formula
