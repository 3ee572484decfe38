#pragma once

#include "prices/dated_rows.hpp"
#include "prices/price_cells.hpp"
#include "prices/price_columns.hpp"

namespace shopwire::maxima {

std::string_view cell_at(const Strings& cells, std::optional<std::size_t> column);

/// Makes articles of a price list's rows. A bad cell becomes a fault, under the name of its field.
class ArticleRows {
 public:
  ArticleRows(const PriceListOptions& options, const PriceColumns& columns, FaultList& faults)
      : texts(options), habits(options.decimals), options_(options), columns_(columns), faults_(faults) {}

  /// Call it whenever the columns have changed. Returns whether any of them is a field of a PLU.
  bool take_columns();
  /// Without a column for the PLU, the other cells are still checked.
  void take_row(const Strings& cells, const RowDetails& details, int line);
  /// Reads the prices whose decimal mark only the other rows could show.
  void end();

  std::vector<Article> articles;
  Periods periods;
  ScaleTexts texts;
  PriceHabits habits;
  std::size_t unpriced = 0;
  bool has_undecided_prices() const { return !undecided_.empty(); }

 private:
  /// A price such as 1,250.
  struct Undecided {
    std::size_t article;
    std::size_t field;
    std::string cell;
  };

  void guard(std::string_view field, int line, const std::function<void()>& work);
  std::int64_t price_in(const Field& field, std::string_view cell, std::optional<char> mark) const;
  std::string text_in(int plu, std::string_view field, std::string_view cell, std::size_t room);
  void take_price(Article& article, std::size_t index, const std::string& cell, bool is_number);
  void take_field(Article& article, std::size_t index, std::string_view cell, bool is_number);
  void take_route(Article& article, const Strings& cells);
  void take_period(Article& article, const Strings& cells);

  const PriceListOptions& options_;
  const PriceColumns& columns_;
  FaultList& faults_;
  RecordType type_ = record_type("pl");
  /// For each field of the record, its name in the list and its column.
  std::vector<std::pair<std::string_view, std::optional<std::size_t>>> sources_;
  std::vector<Undecided> undecided_;
};

}  // namespace shopwire::maxima
