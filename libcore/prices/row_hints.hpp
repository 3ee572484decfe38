#pragma once

#include "prices/price_columns.hpp"
#include "prices/price_list.hpp"

// What shows only when the cells of one row, or the names of several, are compared.

namespace shopwire::maxima {

/// Finds an unused column that is the price with a margin on it, whatever it is called.
class MarginCheck {
 public:
  void take_row(const Strings& cells, const PriceColumns& columns);
  std::vector<std::size_t> likely_selling_prices(const Strings& names) const;

 private:
  std::size_t rows_ = 0;
  std::map<std::size_t, std::size_t> dearer_;  ///< By column, in how many of those rows.
};

/// The PLU's number, if it stands one cell to the right of its column in a row that has words too.
std::optional<int> slipped_plu(const Strings& cells, const PriceColumns& columns);

/// The PLUs whose names fill the field, or nearly, and are equal.
std::vector<int> equal_long_names(std::span<const Article> articles);

}  // namespace shopwire::maxima
