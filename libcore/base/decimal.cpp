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
  std::string digits = strf("{:0{}}", amount, decimals + (amount < 0 ? 2 : 1));
  return decimals == 0 ? digits : digits.insert(digits.size() - static_cast<std::size_t>(decimals), ".");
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
