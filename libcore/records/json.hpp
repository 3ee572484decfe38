#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace shopwire {

/// One object of a JSON Lines file, with its members in the order of the calls.
class JsonLine {
 public:
  JsonLine& text(std::string_view key, std::string_view value);
  JsonLine& number(std::string_view key, std::int64_t value);
  JsonLine& texts(std::string_view key, std::span<const std::string> values);
  /// `value` is JSON already. Weights go in this way, so that they never pass through floating point.
  JsonLine& literal(std::string_view key, std::string_view value);
  std::string str() const { return '{' + members_ + '}'; }

 private:
  std::string members_;
};

}  // namespace shopwire
