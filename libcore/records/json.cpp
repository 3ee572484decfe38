#include "records/json.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "base/encoding.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

/// A text with control characters is written in pure ASCII, so that none of them can reach a terminal.
void append_string(std::string& json, std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  const auto is_plain_or_high = [&](char c) { return is_plain(c) || (c & 0x80) != 0; };
  if (std::ranges::all_of(text, is_plain) ||
      (std::ranges::all_of(text, is_plain_or_high) && is_utf8(text) && !has_control_characters(text))) {
    ((json += '"') += text) += '"';
  } else {
    json += nlohmann::json(text).dump(-1, ' ', has_control_characters(text), nlohmann::json::error_handler_t::replace);
  }
}

}  // namespace

JsonLine& JsonLine::literal(std::string_view key, std::string_view value) {
  constexpr std::size_t usual_line = 256;
  if (members_.empty()) members_.reserve(usual_line);
  if (!members_.empty()) members_ += ',';
  append_string(members_, key);
  (members_ += ':') += value;
  return *this;
}

JsonLine& JsonLine::text(std::string_view key, std::string_view value) {
  append_string(literal(key, "").members_, value);
  return *this;
}

JsonLine& JsonLine::number(std::string_view key, std::int64_t value) { return literal(key, std::to_string(value)); }

JsonLine& JsonLine::texts(std::string_view key, std::span<const std::string> values) {
  Strings items;
  for (const std::string& value : values) append_string(items.emplace_back(), value);
  return literal(key, '[' + join(items, ",") + ']');
}

}  // namespace shopwire
