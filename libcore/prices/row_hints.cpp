#include "prices/row_hints.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "prices/article_rows.hpp"
#include "records/amount.hpp"
#include "records/cell_form.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::size_t rows_in_sample = 100;
constexpr std::int64_t highest_margin = 3;

/// In ten-thousandths; 0 for anything but an amount.
std::int64_t amount_in(std::string_view cell) {
  if (!holds_number(cell)) return 0;
  return result_or(std::int64_t{0}, [&] { return require_amount("", cell, 4, 99'999'999'999); });
}

}  // namespace

void MarginCheck::take_row(const Strings& cells, const PriceColumns& columns) {
  const std::int64_t price = rows_ < rows_in_sample ? amount_in(cell_at(cells, columns.find("price"))) : 0;
  if (price == 0) return;
  ++rows_;
  for (const std::size_t column : columns.ignored()) {
    const std::string_view cell = cell_at(cells, column);
    const std::int64_t other = amount_in(cell);
    if (other > price && other <= highest_margin * price) ++dearer_[column];
  }
}

std::vector<std::size_t> MarginCheck::likely_selling_prices(const Strings& names) const {
  std::vector<std::size_t> found;
  for (const auto& [column, rows] : dearer_) {
    const bool is_named = column < names.size() && price_name(names[column]) != PriceName::no;
    if (rows > 1 && 10 * rows >= 9 * rows_ && !is_named) found.push_back(column);
  }
  return found;
}

std::optional<int> slipped_plu(const Strings& cells, const PriceColumns& columns) {
  const auto column = columns.find("plu");
  if (!column || !cell_at(cells, column).empty()) return {};
  const std::int64_t number = parse_integer(cell_at(cells, *column + 1)).value_or(-1);
  const bool has_words = form_of(cell_at(cells, *column + 2)) == CellForm::words;
  const bool is_text_there = columns.field_of(*column + 1) == "name";
  return number >= 0 && number <= last_register && has_words && is_text_there ? std::optional(static_cast<int>(number))
                                                                              : std::nullopt;
}

std::vector<int> equal_long_names(std::span<const Article> articles) {
  std::map<std::string_view, std::set<int>> by_name;
  for (const Article& article : articles) {
    const std::string_view name = trim_end(chars_of(article.data).substr(0, segment_size));
    if (article.given[0] && name.size() + 1 >= segment_size) by_name[name].insert(article.plu);
  }
  std::set<int> plus;
  for (const auto& entry : by_name) {
    if (entry.second.size() > 1) plus.insert(entry.second.begin(), entry.second.end());
  }
  return {plus.begin(), plus.end()};
}

}  // namespace shopwire::maxima
