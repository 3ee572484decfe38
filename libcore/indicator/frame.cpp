#include "indicator/frame.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/format.hpp"
#include "link/line.hpp"

namespace shopwire::indicator {
namespace {

constexpr char stx = 0x02;
constexpr char etx = 0x03;
constexpr std::size_t base_size = 30;
constexpr std::size_t repeater_size = 10;
constexpr std::string_view filler = "$TRZ\r\n\x03";

/// False if the field is neither a number, nor dashes, nor blank.
bool read_field(std::string_view field, std::optional<Decimal>& value) {
  value = Decimal::parse(field);
  return value || field.find_first_not_of(" -.,") == std::string_view::npos;
}

std::optional<Reading> parse_base(std::string_view record) {
  Reading reading{.stable = record[1] == '2' || record[1] == '3'};
  const auto field = [&](std::size_t index) { return record.substr(2 + 7 * index, 7); };
  if (!all_digits(record.substr(0, 1)) || record[1] < ' ' || !read_field(field(0), reading.tare) ||
      !read_field(field(1), reading.weight) || !read_field(field(2), reading.unit_weight) ||
      !read_field(field(3), reading.pieces)) {
    return {};
  }
  if (reading.weight && reading.tare) reading.gross = *reading.weight + *reading.tare;
  return reading;
}

std::optional<Reading> parse_repeater(std::string_view record) {
  const char status = record[1];
  Reading reading{.stable = status == 'I' || status == 'A' || status == 'B'};
  if (!read_field(record.substr(2), reading.weight)) return {};
  if (status == 'A' || status == '!') reading.gross = reading.weight;
  return reading;
}

/// A repeater record with a weight of seven characters, up to its CR.
bool is_narrow(std::string_view text) {
  return text.size() >= repeater_size && text[text.size() - repeater_size] == stx && text.back() == '\r';
}

std::string check_of(std::string_view text) {
  std::uint8_t sum = 0;
  for (const std::uint8_t byte : bytes_of(text)) sum ^= byte;
  return strf("{:02X}", sum);
}

}  // namespace

const Layout& reading_layout() {
  static const Layout layout{
      {.name = "address", .width = 2, .min = 1, .max = last_address, .help = "1 unless in network mode"},
      {.name = "stable", .width = 1, .kind = Kind::flag},
      {.name = "weight", .width = 9, .kind = Kind::decimal, .help = "as displayed; the records carry no unit"},
      {.name = "tare", .width = 9, .kind = Kind::decimal},
      {.name = "gross", .width = 9, .kind = Kind::decimal},
      {.name = "unit_weight", .width = 8, .kind = Kind::decimal, .help = "grams a piece"},
      {.name = "pieces", .width = 7, .kind = Kind::decimal}};
  return layout;
}

Row Reading::row() const {
  Row cells{std::to_string(address), stable ? "1" : "0"};
  for (const auto& value : {weight, tare, gross, unit_weight, pieces}) cells.push_back(value ? value->str() : "");
  return cells;
}

std::optional<Reading> parse_record(std::string_view record) {
  if (record.size() == base_size) return parse_base(record);
  if (record.size() == repeater_size && record[0] == stx) return parse_repeater(record);
  return {};
}

std::size_t split_direct(std::string_view bytes) {
  const std::size_t end = bytes.find_first_of("\r\x06\x15");
  if (end == std::string_view::npos) return 0;
  if (!is_narrow(bytes.substr(0, end + 1))) return end + 1;
  return bytes.size() == end + 1 ? 0 : bytes[end + 1] == etx ? end + 2 : end + 1;
}

std::optional<Reading> parse_direct(std::string_view frame) {
  // Scales that send seven characters end with ETX. Without it, this is eight with one lost, and that may be the sign.
  if (frame.ends_with(etx) && is_narrow(frame.substr(0, frame.size() - 1)))
    return parse_repeater(frame.substr(frame.size() - repeater_size - 1, repeater_size - 1));
  if (!frame.ends_with('\r')) return {};
  frame.remove_suffix(1);
  const std::size_t start = frame.rfind(stx);
  if (start != std::string_view::npos) return parse_record(frame.substr(start));
  while (!frame.empty() && is_filler(frame.substr(0, 1))) frame.remove_prefix(1);
  return parse_record(frame);
}

bool is_filler(std::string_view frame) {
  return std::ranges::all_of(frame, [](char c) {
    const auto byte = static_cast<std::uint8_t>(c);
    return filler.find(c) != std::string_view::npos || is_stray(c) || (byte > 0x80 && byte <= 0x80 + last_address);
  });
}

bool is_clean_text(std::string_view frame) {
  constexpr std::ptrdiff_t too_long_for_chance = 6;
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~'; };
  return std::ranges::count_if(frame, is_plain) >= too_long_for_chance && std::ranges::all_of(frame, [&](char c) {
           return is_plain(c) || c == stx || filler.find(c) != std::string_view::npos;
         });
}

std::string encode_request(Command command, std::optional<int> address, bool with_cr) {
  return (address ? std::string(1, static_cast<char>(0x80 + *address)) : "") + static_cast<char>(command) +
         (with_cr ? "\r" : "");
}

std::size_t split_network(std::string_view bytes) { return bytes.find('\r') + 1; }

std::optional<NetworkReply> parse_network(std::string_view frame) {
  // An echo of the request may come first. It begins just like the reply, so the reply begins at the last address.
  const auto address = std::find_if(frame.rbegin(), frame.rend(), [](char c) { return (c & 0x80) != 0; });
  if (address == frame.rend()) return {};
  frame.remove_prefix(static_cast<std::size_t>(frame.rend() - address) - 1);
  if (frame.size() < 6 || frame.back() != '\r' || frame[frame.size() - 4] != etx) return {};
  const std::string_view checked = frame.substr(1, frame.size() - 5);
  if (upper(frame.substr(frame.size() - 3, 2)) != check_of(checked)) return {};
  return NetworkReply{byte_at(frame, 0) - 0x80, checked[0], std::string(checked.substr(1))};
}

std::string encode_network(const NetworkReply& reply) {
  const std::string checked = reply.command + reply.answer;
  return static_cast<char>(0x80 + reply.address) + checked + etx + check_of(checked) + '\r';
}

}  // namespace shopwire::indicator
