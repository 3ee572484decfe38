#include "indicator/decimal.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire::indicator {

std::optional<Decimal> Decimal::parse(std::string_view text) {
  constexpr std::size_t most_digits = 9;
  const std::size_t minus = text.find('-');
  if (minus != std::string_view::npos) {
    if (text.find_first_not_of(" 0") != minus) return {};
    text.remove_prefix(minus + 1);
  }
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  if (minus == std::string_view::npos && text.starts_with('+'))
    text.remove_prefix(std::min(text.find_first_not_of(' ', 1), text.size()));
  const auto number = DecimalDigits::parse(text);
  if (!number || number->whole.size() + number->fraction.size() > most_digits) return {};
  const std::size_t places = number->fraction.size();
  return Decimal{number->units(places).value() * (minus == std::string_view::npos ? 1 : -1), static_cast<int>(places)};
}

Decimal Decimal::require(std::string_view what, std::string_view text) {
  const auto value = parse(trim(text));
  if (!value) fail(Exit::usage, strf("{} is {}, but must be a number such as 1.250", what, quote(text)));
  return *value;
}

Decimal Decimal::with_places(int wanted) const {
  Decimal result = *this;
  for (; result.places < wanted; ++result.places) result.units *= 10;
  for (; result.places > wanted; --result.places) result.units /= 10;
  return result;
}

Decimal Decimal::operator+(const Decimal& other) const {
  const int common = std::max(places, other.places);
  return {with_places(common).units + other.with_places(common).units, common};
}

}  // namespace shopwire::indicator
