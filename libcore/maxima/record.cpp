#include "maxima/record.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

std::int64_t power_of_100(std::size_t exponent) {
  std::int64_t power = 1;
  while (exponent-- > 0) power *= 100;
  return power;
}

std::optional<std::int64_t> read_bcd(ByteView bytes, std::uint8_t first_mask) {
  std::int64_t value = 0;
  for (const std::uint8_t raw : bytes) {
    const int byte = raw & std::exchange(first_mask, 0xFF);
    if (byte >> 4 > 9 || (byte & 0x0F) > 9) return {};
    value = value * 100 + ((byte >> 4) * 10 + (byte & 0x0F));
  }
  return value;
}

/// A control byte prints as a space, as in the maker's library. Scales that it has loaded hold the CR LF of short
/// lines.
std::string read_text(const Field& field, ByteView data, Charset charset) {
  std::string bytes(chars_of(data.subspan(field.wire.offset, field.wire.size)));
  std::ranges::replace_if(
      bytes, [](char c) { return c >= 0 && c < ' '; }, ' ');
  return mask_controls(decode_text(trim_end(bytes), charset));
}

std::int64_t read_binary(const Wire& wire, ByteView bytes) {
  std::int64_t value = (bytes[0] & wire.mask) >> std::countr_zero(wire.mask);
  for (const std::uint8_t byte : bytes.subspan(1)) value = value << 8 | byte;
  return value;
}

/// A value that is no number of its column. A digit above 9 prints as its letter, as in the maker's library.
std::string odd_value(const Field& field, ByteView data) {
  const Wire& wire = field.wire;
  const ByteView bytes = data.subspan(wire.offset, wire.size);
  if (wire.coding == Coding::binary) return std::to_string(read_binary(wire, bytes));
  Bytes digits(bytes.begin(), bytes.end());
  digits[0] &= wire.mask;
  if (wire.coding == Coding::year)
    digits.insert(digits.begin(), data.size() > wire.offset + 3 ? data[wire.offset + 3] : 0);
  const std::string text = to_hex(digits, "");
  return field.column.kind == Kind::digits ? text : text.substr(std::min(text.find_first_not_of('0'), text.size() - 1));
}

}  // namespace

std::optional<std::int64_t> read_number(const Field& field, ByteView data) {
  const Wire& wire = field.wire;
  const ByteView bytes = data.subspan(wire.offset, wire.size);
  if (wire.coding == Coding::binary) {
    const std::int64_t value = read_binary(wire, bytes);
    return std::to_string(value).size() <= field.column.width ? std::optional(value) : std::nullopt;
  }
  const auto value = read_bcd(bytes, wire.mask);
  if (value && wire.coding == Coding::signed_bcd && bytes[0] >> 4 == 9) return *value - (power_of_100(wire.size) - 1);
  if (value && wire.coding == Coding::year) {
    const auto century = data.size() > wire.offset + 3 ? read_bcd(data.subspan(wire.offset + 3, 1), 0xFF) : 0;
    if (!century) return {};
    return (*century == 0 ? 20 : *century) * 100 + *value;
  }
  return value && std::to_string(*value).size() <= field.column.width ? value : std::nullopt;
}

void write_number(const Field& field, std::int64_t value, std::span<std::uint8_t> data) {
  const Wire& wire = field.wire;
  const bool binary = wire.coding == Coding::binary;
  if (value < 0) value += power_of_100(wire.size) - 1;
  if (binary) value <<= std::countr_zero(wire.mask);
  for (std::size_t i = wire.size; i-- > 0; value /= binary ? 256 : 100) {
    const std::uint8_t mask = i == 0 ? wire.mask : 0xFF;
    const std::int64_t byte = binary ? value : value / 10 % 10 << 4 | value % 10;
    data[wire.offset + i] = low_byte((data[wire.offset + i] & ~mask) | (byte & mask));
  }
}

void write_value(const Field& field, std::string_view value, Charset charset, std::span<std::uint8_t> data) {
  if (field.wire.coding == Coding::absent) return;
  if (field.wire.coding != Coding::text) {
    if (const auto number = parse_integer(value)) return write_number(field, *number, data);
    const std::string digits = std::string(2 * field.wire.size, '0').append(value);
    std::ranges::copy(from_hex(digits.substr(value.size())).value(), data.subspan(field.wire.offset).begin());
    return;
  }
  std::string bytes = at_place(strf("field {}", field.column.name), [&] { return encode_text(value, charset); });
  bytes.resize(field.wire.size, ' ');
  std::ranges::copy(bytes, data.subspan(field.wire.offset).begin());
}

Layout RecordType::layout() const {
  Layout columns{{.name = "dest", .width = 1, .kind = Kind::letter, .help = "section or terminal", .letters = "ST"},
                 {.name = "dest_number", .width = 2}};
  if (has_key()) columns.push_back(key);
  for (const Field& each : fields) columns.push_back(each.column);
  return columns;
}

const Field& RecordType::field(std::string_view field_name) const {
  const auto found = std::ranges::find_if(fields, [&](const Field& each) { return each.column.name == field_name; });
  if (found == fields.end()) throw std::logic_error(strf("{} has no field {}", name, field_name));
  return *found;
}

std::size_t RecordType::least_size() const {
  std::size_t size = 0;
  for (const Field& each : fields) size = std::max(size, each.wire.offset + each.wire.size);
  return size;
}

bool RecordType::is_complete(ByteView data) const { return data.size() >= least_size(); }

bool RecordType::is_valid(ByteView data) const {
  return std::ranges::all_of(fields, [&](const Field& each) {
    if (each.wire.offset + each.wire.size > data.size()) return false;
    return each.wire.coding == Coding::text || each.column.kind == Kind::reserved ||
           read_number(each, data).has_value();
  });
}

bool RecordType::is_in_range(ByteView data) const {
  return is_valid(data) && std::ranges::all_of(fields, [&](const Field& each) {
           return each.column.kind != Kind::number || each.column.max < 0 || read_number(each, data) <= each.column.max;
         });
}

Row RecordType::to_row(const Record& record, Charset charset) const {
  Row row{record.to.letter(), std::to_string(record.to.number)};
  if (has_key()) row.push_back(std::to_string(record.reg));
  for (const Field& each : fields) {
    if (each.wire.coding == Coding::text) {
      row.push_back(read_text(each, record.data, charset));
      continue;
    }
    const auto value = each.wire.coding == Coding::absent ? 0 : read_number(each, record.data);
    row.push_back(!value                             ? odd_value(each, record.data)
                  : each.column.kind == Kind::digits ? strf("{:0{}}", *value, each.column.width)
                                                     : std::to_string(*value));
  }
  return row;
}

Record RecordType::to_record(const Row& row, Charset charset) const {
  Record record{Destination::require(row[0], row[1]), has_key() ? static_cast<int>(parse_integer(row[2]).value()) : 0,
                Bytes(write_size)};
  for (std::size_t i = 0; i < fields.size(); ++i) write_value(fields[i], row[first_field() + i], charset, record.data);
  if (segments > 0) record.data.back() = 0;
  return record;
}

}  // namespace shopwire::maxima
