#include "dct/transaction.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/format.hpp"
#include "dct/frame.hpp"

namespace shopwire::dct {
namespace {

constexpr int interactive_offset = 50;

/// Takes "V nn name v ll data" off the block. A long name stands between two RS.
std::optional<Transaction> take_validation(std::string_view& block) {
  if (block.size() < 4 || block[0] != 'V' || !all_digits(block.substr(1, 2))) return {};
  std::string_view rest = block.substr(3);
  const std::size_t name_end = rest[0] == rs ? rest.find(rs, 1) : 0;
  if (name_end > 13 || rest.size() < name_end + 4 || !all_digits(rest.substr(name_end + 2, 2))) return {};
  const std::string_view name = name_end == 0 ? rest.substr(0, 1) : rest.substr(1, name_end - 1);
  const auto length = static_cast<std::size_t>(parse_integer(rest.substr(name_end + 2, 2)).value());
  rest.remove_prefix(name_end + 4);
  if (rest.size() < length) return {};
  block = rest.substr(std::min(rest.find(rs, length), rest.size() - 1) + 1);
  return Transaction{Transaction::Type::validation, shown_text(name), shown_text(rest.substr(0, length))};
}

Transaction parse_transaction(std::string_view record, const TransactionShape& shape) {
  const bool enhanced = record.size() >= 3 && (record[0] == 'B' || record[0] == 'I') &&
                        from_hex(record.substr(1, 2)).value_or(Bytes{}).size() == 1;
  const bool compatible = record.size() >= 2 && all_digits(record.substr(0, 2));
  if (!enhanced && !compatible) return {Transaction::Type::buffered, "?", shown_text(record)};
  const std::string_view id = record.substr(0, enhanced ? 3 : 2);
  const bool interactive = enhanced ? id[0] == 'I' : parse_integer(id) >= interactive_offset;
  Transaction transaction{
      interactive ? Transaction::Type::interactive : Transaction::Type::buffered, std::string(id), {}};
  record.remove_prefix(id.size());
  const std::size_t tail = shape.stamp_digits + (shape.sequence ? 2 : 0);
  if (record.size() >= tail &&
      (shape.stamp_digits == 0 || all_digits(record.substr(record.size() - tail, shape.stamp_digits)))) {
    transaction.stamp = record.substr(record.size() - tail, shape.stamp_digits);
    transaction.sequence = shown_text(record.substr(record.size() - tail + shape.stamp_digits));
    record.remove_suffix(tail);
  }
  transaction.data = shown_text(record);
  return transaction;
}

}  // namespace

Layout TransactionShape::layout() const {
  Layout columns{
      {"terminal", 1, Kind::text},
      {.name = "function", .width = 3, .kind = Kind::text, .help = "as the terminal sent it"},
      {.name = "data",
       .width = data_width,
       .kind = Kind::text,
       .help = "DATA_WIDTH wide; longer data makes the line longer"},
      {.name = "time_stamp",
       .width = std::max<std::size_t>(stamp_digits, 1),
       .kind = Kind::text,
       .help = "the terminal's, as HHMMSS"},
      {"sequence", 2, Kind::text},
      {.name = "answer", .width = 1, .kind = Kind::text, .help = "of an interactive one: B accepted, C refused"},
      {.name = "received", .width = 19, .kind = Kind::text, .help = "this computer's date and time"}};
  if (!punch_time) return columns;
  columns.push_back({.name = "time",
                     .width = 25,
                     .kind = Kind::text,
                     .help = "with PUNCH_TIME=1: when it was made, with the offset from UTC"});
  columns.push_back({.name = "doubt",
                     .width = 40,
                     .kind = Kind::text,
                     .help = "with PUNCH_TIME=1: why that may be wrong; longer words make the line longer"});
  return columns;
}

std::string Transaction::identity() const {
  const std::string id =
      all_digits(function) ? std::to_string(parse_integer(function).value() % interactive_offset) : function.substr(1);
  return strf("{}\n{}\n{}\n{}", id, data, stamp, sequence);
}

bool Transaction::has_impossible_stamp() const {
  return stamp.size() == 6 && (stamp.substr(0, 2) > "24" || stamp[2] > '5' || stamp[4] > '5');
}

std::vector<Transaction> parse_block(std::string_view block, const TransactionShape& shape) {
  std::vector<Transaction> transactions;
  while (!block.empty()) {
    if (auto request = take_validation(block)) {
      transactions.push_back(std::move(*request));
      continue;
    }
    const std::string_view record = block.substr(0, block.find(rs));
    block.remove_prefix(std::min(record.size() + 1, block.size()));
    if (!record.empty()) transactions.push_back(parse_transaction(record, shape));
  }
  return transactions;
}

}  // namespace shopwire::dct
