#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// Numbers with a decimal point or comma. They are read without floating point, and whatever the locale is.

namespace shopwire {

struct DecimalDigits {
  std::string whole;
  std::string fraction;

  /// At least one digit, at most one point or comma, and nothing else.
  static std::optional<DecimalDigits> parse(std::string_view text);
  /// How many of that decimal place the number has, without any further decimals. Nothing if that is too large.
  std::optional<std::int64_t> units(std::size_t places) const;
};

/// The reverse of DecimalDigits::units(), with a decimal point: 895 and 2 give "8.95".
std::string amount_text(std::int64_t amount, int decimals);

/// A number from `min` to `max`; anything else is a usage error.
double require_real(std::string_view what, std::string_view text, double min, double max);

}  // namespace shopwire
