#include "base/bytes.hpp"

#include <charconv>

#include "base/format.hpp"

namespace shopwire {

std::string to_hex(ByteView bytes, std::string_view gap) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string text;
  text.reserve(bytes.size() * (2 + gap.size()));
  for (const std::uint8_t byte : bytes) {
    if (!text.empty()) text += gap;
    text += digits[byte >> 4];
    text += digits[byte & 0x0F];
  }
  return text;
}

std::optional<Bytes> from_hex(std::string_view text) {
  Bytes bytes;
  bytes.reserve(text.size() / 2);
  while (!text.empty()) {
    if (text.front() == ' ') {
      text.remove_prefix(1);
      continue;
    }
    std::uint8_t byte = 0;
    if (text.size() < 2 || std::from_chars(text.data(), text.data() + 2, byte, 16).ptr != text.data() + 2) return {};
    bytes.push_back(byte);
    text.remove_prefix(2);
  }
  return bytes;
}

std::uint32_t little_endian(ByteView bytes) {
  std::uint32_t value = 0;
  for (std::size_t index = bytes.size(); index-- > 0;) value = value << 8 | bytes[index];
  return value;
}

std::string fingerprint(std::string_view data) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const std::uint8_t byte : bytes_of(data)) hash = (hash ^ byte) * 0x100000001B3;
  return strf("{:016x}", hash);
}

}  // namespace shopwire
