#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shopwire {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

inline ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view chars_of(ByteView bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

constexpr std::uint8_t byte_at(std::string_view text, std::size_t index) {
  return static_cast<std::uint8_t>(text[index]);
}

/// The low eight bits of `value`.
constexpr std::uint8_t low_byte(std::int64_t value) { return static_cast<std::uint8_t>(value & 0xFF); }

/// Upper-case hex pairs with `gap` between them.
std::string to_hex(ByteView bytes, std::string_view gap = " ");

/// Hex pairs in either case, with or without spaces between them.
std::optional<Bytes> from_hex(std::string_view text);

/// The unsigned little-endian number in `bytes`, of which there are at most four.
std::uint32_t little_endian(ByteView bytes);

/// 16 hex digits that tell records apart (FNV-1a). Journals store them, so the function must never change.
std::string fingerprint(std::string_view data);

}  // namespace shopwire
