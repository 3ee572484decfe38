#include "records/json.hpp"

#include <nlohmann/json.hpp>

#include "base/encoding.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

/// A text with control characters is written in pure ASCII, so that none of them can reach a terminal.
std::string json_string(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', has_control_characters(text), nlohmann::json::error_handler_t::replace);
}

}  // namespace

JsonLine& JsonLine::literal(std::string_view key, std::string_view value) {
  members_ += strf("{}{}:{}", members_.empty() ? "" : ",", json_string(key), value);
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
