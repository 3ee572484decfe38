#include "base/decimal.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {

std::optional<DecimalDigits> DecimalDigits::parse(std::string_view text) {
  const std::size_t mark = std::min(text.find_first_of(".,"), text.size());
  DecimalDigits number{std::string(text.substr(0, mark)), std::string(text.substr(std::min(mark + 1, text.size())))};
  return all_digits(number.whole + number.fraction) ? std::optional(std::move(number)) : std::nullopt;
}

std::optional<std::int64_t> DecimalDigits::units(std::size_t places) const {
  return parse_integer('0' + whole + (fraction + std::string(places, '0')).substr(0, places));
}

std::string amount_text(std::int64_t amount, int decimals) {
  const auto places = static_cast<std::size_t>(decimals);
  const std::size_t sign = amount < 0 ? 1 : 0;
  std::string digits = std::to_string(amount);
  if (digits.size() <= sign + places) digits.insert(sign, sign + places + 1 - digits.size(), '0');
  if (places > 0) digits.insert(digits.size() - places, 1, '.');
  return digits;
}

double require_real(std::string_view what, std::string_view text, double min, double max) {
  const auto number = DecimalDigits::parse(trim(text));
  if (const auto billionths = number ? number->units(9) : std::nullopt) {
    const double value = static_cast<double>(*billionths) / 1e9;
    if (value >= min && value <= max) return value;
  }
  fail(Exit::usage, strf("{} is {}, but must be a number from {} to {}", what, quote(text), min, max));
}

}  // namespace shopwire
