#pragma once

#include <algorithm>

#include "maxima/record_file.hpp"
#include "prices/price_list.hpp"

// The cells of a price list that take more than reading a number.

namespace shopwire::maxima {

/// Makes names and ingredients fit for the scale.
class ScaleTexts {
 public:
  explicit ScaleTexts(const PriceListOptions& options) : options_(options) {}

  /// The text in the scale's character set, without padding. `as_is` is for text that came from a scale.
  std::string take(int plu, std::string_view field, std::string_view cell, std::size_t room, bool as_is);
  /// Warns of all that was changed.
  void report(Reporter& reporter) const;

 private:
  std::string cut(int plu, std::string_view field, const std::string& text, std::size_t room);

  const PriceListOptions& options_;
  std::size_t cut_names_ = 0;
  Strings cut_ingredients_;
  std::string substituted_;
};

/// What the way in which a list writes its prices says about any one of them.
class PriceHabits {
 public:
  struct Whole {
    int line = 0;
    std::int64_t amount = 0;
  };

  explicit PriceHabits(int decimals);

  /// How many of the smallest coin make a whole one.
  std::int64_t unit() const { return unit_; }
  /// For a price that has only one reading.
  void note(std::string_view cell, std::int64_t amount, int line);
  /// Nothing unless the prices have shown one decimal mark, and only one.
  std::optional<char> mark() const;
  bool all_whole() const { return !wholes_.empty() && others_ == 0; }
  std::int64_t first_whole() const { return wholes_.front().amount; }
  bool all_zero() const {
    return dearest_other_ == 0 && std::ranges::all_of(wholes_, [](const Whole& each) { return each.amount == 0; });
  }
  /// The prices without decimals that may well count the smallest coin, such as 895 among prices like 8,95. Those that
  /// are `likely` to cannot be trusted, and the others only stand out.
  std::vector<Whole> perhaps_in_cents(bool likely) const;

 private:
  std::int64_t unit_ = 1;
  std::string marks_;
  std::vector<Whole> wholes_;
  std::size_t others_ = 0;
  std::int64_t dearest_other_ = 0;
  bool keeps_zeros_ = false;  ///< The list writes 2,00 or 1,30, so a price without decimals was typed by hand.
};

}  // namespace shopwire::maxima
