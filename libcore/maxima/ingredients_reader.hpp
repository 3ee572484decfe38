#pragma once

#include "maxima/register_list.hpp"

namespace shopwire::maxima {

/// Reads whole texts of ingredients, also where they have more lines than INGREDIENTS.
class IngredientsReader {
 public:
  IngredientsReader(Exchange& exchange, Destination from)
      : exchange_(exchange), from_(from), lines_needed_(exchange.network().model.ingredient_lines) {}

  /// Nothing if the scale gives no ingredients for that PLU. It fails if the scale has fewer lines than INGREDIENTS.
  std::optional<Bytes> read(int plu);
  /// INGREDIENTS or, if a text has gone beyond it, the number of lines that the scale has.
  int lines_needed() const { return lines_needed_; }

 private:
  ListEnd read_lines(int plu, const ListOptions& options, Bytes& text);
  void read_further_lines(int plu, Bytes& text);

  Exchange& exchange_;
  Destination from_;
  int lines_needed_;
  int most_lines_ = 255;  ///< Lower once the lines of two PLUs in a row have ended at the same place.
  int last_end_ = 0;
  bool has_given_all_lines_ = false;
  bool has_no_more_texts_ = false;
};

}  // namespace shopwire::maxima
