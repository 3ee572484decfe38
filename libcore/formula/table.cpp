#include "formula/table.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "config/value_types.hpp"
#include "formula/commands.hpp"
#include "formula/download.hpp"

namespace shopwire::formula {
namespace {

constexpr std::size_t longest_record = 250;

TableField require_field(std::string_view description) {
  const Strings parts = split(trim(description), ':');
  if (parts.size() < 2 || parts[0].empty())
    fail(Exit::usage, strf("the field {} must be NAME:LENGTH, with options after further colons", quote(description)));
  require_plain("the field's name", parts[0], 10);
  TableField field{
      parts[0], static_cast<std::size_t>(require_int(strf("the length of {}", parts[0]), parts[1], 1, longest_record))};
  for (const std::string& option : std::span(parts).subspan(2)) {
    if (option.size() == 3 && option[1] == '-' && option[0] >= ' ' && option[0] <= option[2] && option[2] <= 'z') {
      field.lowest = option[0];
      field.highest = option[2];
      continue;
    }
    enum class Word { left, right, zero, digits };
    const Choice<Word> known{
        {"left", Word::left}, {"right", Word::right}, {"zero", Word::zero}, {"digits", Word::digits}};
    const Word word = known.parse(strf("an option of {}", field.name), option);
    if (word == Word::left || word == Word::right) field.left_aligned = word == Word::left;
    if (word == Word::zero) field.fill = '0';
    if (word == Word::digits) std::tie(field.lowest, field.highest) = std::pair('0', '9');
  }
  return field;
}

std::size_t record_length(const Table& table) {
  std::size_t length = 0;
  for (const TableField& field : table.fields) length += field.length;
  return length;
}

}  // namespace

Table Table::require(std::string_view name, int number, std::string_view fields) {
  require_plain("the table's name", name, 8);
  Table table{padded_name(name), number, {}};
  for (const std::string& description : split(fields, ',')) table.fields.push_back(require_field(description));
  if (table.fields.size() > 99 || record_length(table) > longest_record) {
    fail(Exit::usage, strf("a table has at most 99 fields, of {} characters together", longest_record));
  }
  return table;
}

Strings Table::commands(std::size_t records) const {
  if (records * record_length(*this) > 9'999'999) fail(Exit::usage, "the table is larger than its definition can say");
  Strings all{strf("{}3{}{:07}{:07}{:02}{}", body_of(Command::define_table), name, records * record_length(*this),
                   records, fields.size(), static_cast<char>('0' + number))};
  for (const TableField& field : fields) {
    all.push_back(strf("{}{:02}{:10}{:<3}{}{}{}{}", body_of(Command::define_field), all.size() - 1, field.name,
                       field.length, field.fill, field.lowest, field.highest, field.left_aligned ? 1 : 0));
  }
  return all;
}

void Table::check(const Strings& values) const {
  if (values.size() != fields.size()) {
    fail(Exit::usage, strf("the record has {}, but the table has {}", counted(values.size(), "field"), fields.size()),
         "Separate them with |, or pass --separator");
  }
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const TableField& field = fields[i];
    require_plain("field " + field.name, values[i], field.length);
    if (std::ranges::any_of(values[i], [&](char c) { return c < field.lowest || c > field.highest; })) {
      fail(Exit::usage, strf("field {} is {}, but its characters must be from '{}' to '{}'", field.name,
                             quote(values[i]), field.lowest, field.highest));
    }
  }
}

}  // namespace shopwire::formula
