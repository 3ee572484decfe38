#include "records/json.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "base/encoding.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

/// A text with control characters is written in pure ASCII, so that none of them can reach a terminal.
std::string json_string(std::string_view text) {
  const auto needs_no_escape = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::ranges::all_of(text, needs_no_escape)) return '"' + std::string(text) + '"';
  return nlohmann::json(text).dump(-1, ' ', has_control_characters(text), nlohmann::json::error_handler_t::replace);
}

}  // namespace

JsonLine& JsonLine::literal(std::string_view key, std::string_view value) {
  members_.append(members_.empty() ? "" : ",").append(json_string(key)).append(":").append(value);
  return *this;
}

JsonLine& JsonLine::text(std::string_view key, std::string_view value) { return literal(key, json_string(value)); }

JsonLine& JsonLine::number(std::string_view key, std::int64_t value) { return literal(key, std::to_string(value)); }

JsonLine& JsonLine::texts(std::string_view key, std::span<const std::string> values) {
  Strings items;
  for (const std::string& value : values) items.push_back(json_string(value));
  return literal(key, '[' + join(items, ",") + ']');
}

}  // namespace shopwire
