#pragma once

#include "base/decimal.hpp"

namespace shopwire::indicator {

/// A weight as the display's digits, never as floating point.
struct Decimal {
  std::int64_t units = 0;
  int places = 0;

  /// Spaces or zeros in front, a minus sign on either side of them, and a decimal point or comma.
  static std::optional<Decimal> parse(std::string_view text);
  static Decimal require(std::string_view what, std::string_view text);

  using Printable = void;
  std::string str() const { return amount_text(units, places); }
  Decimal with_places(int wanted) const;
  Decimal operator+(const Decimal& other) const;
  Decimal operator-(const Decimal& other) const { return *this + Decimal{-other.units, other.places}; }
  bool operator==(const Decimal&) const = default;
};

}  // namespace shopwire::indicator
