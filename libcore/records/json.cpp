#include "records/json.hpp"

#include "base/encoding.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

std::string json_string(std::string_view text) {
  std::u32string escaped = U"\"";
  for (const char32_t point : code_points(text)) {
    if (point < 0x20 || (point >= 0x7F && point < 0xA0)) {
      escaped += code_points(strf("\\u{:04x}", static_cast<unsigned>(point)));
      continue;
    }
    if (point == '"' || point == '\\') escaped += U'\\';
    escaped += point;
  }
  return to_utf8(escaped) + '"';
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
