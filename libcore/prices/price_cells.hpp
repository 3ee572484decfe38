#pragma once

#include "maxima/record_file.hpp"
#include "prices/price_list.hpp"

// The cells of a price list that take more than reading a number.

namespace shopwire::maxima {

/// wmexport writes this for a space at the start of a text, which a spreadsheet's CSV would lose.
constexpr std::string_view kept_space = "\u00A0";

/// Makes names and ingredients fit for the scale.
class ScaleTexts {
 public:
  explicit ScaleTexts(const PriceListOptions& options) : options_(options) {}

  /// The text in the scale's character set, without padding. `as_is` is for text that came from a scale.
  std::string take(int plu, std::string_view field, std::string_view cell, std::size_t room, bool as_is);
  /// For what wmexport has written. A spreadsheet may have spoiled it since, but its signs and spaces are meant.
  std::string take_exported(int plu, std::string_view field, std::string_view cell, std::size_t room);
  /// Warns of all that was changed.
  void report(Reporter& reporter) const;

 private:
  void refuse_spoiled(std::string_view field, std::string_view text) const;
  std::string fit(int plu, std::string_view field, std::string text, std::size_t room);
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
  /// For a price that has only one reading. One of 0 shows nothing but its decimal mark.
  void note(std::string_view cell, std::int64_t amount, int line);
  /// Nothing unless the prices have shown one decimal mark, and only one.
  std::optional<char> mark() const;
  bool all_whole() const { return !wholes_.empty() && others_ == 0; }
  std::int64_t first_whole() const { return wholes_.front().amount; }
  bool all_zero() const { return wholes_.empty() && others_ == 0; }
  /// The prices without decimals that may well count the smallest coin, such as 895 among prices like 8,95.
  std::vector<Whole> likely_in_cents() const;
  [[deprecated("use likely_in_cents(); sync_prices() warns of the others")]] std::vector<Whole> perhaps_in_cents(
      bool likely) const {
    return likely ? likely_in_cents() : std::vector<Whole>();
  }

 private:
  std::int64_t unit_ = 1;
  std::string marks_;
  std::vector<Whole> wholes_;
  std::size_t others_ = 0;
  std::int64_t dearest_other_ = 0;
  bool keeps_zeros_ = false;  ///< The list writes 2,00 or 1,30, so a price without decimals was typed by hand.
};

}  // namespace shopwire::maxima
