#pragma once

#include "prices/price_columns.hpp"
#include "prices/price_list.hpp"
#include "records/fault_list.hpp"
#include "records/table_survey.hpp"

// Whether the columns of a price list are what their names say, judged by what they hold.

namespace shopwire::maxima {

/// What one reading of a list has shown.
struct ListEvidence {
  const TableFile& file;
  const PriceListOptions& options;
  const PriceColumns& columns;
  const TableSurvey& survey;
  const TableShape& shape;
  bool has_prices = false;                         ///< Any that is not 0.
  std::vector<std::size_t> like_selling_prices{};  ///< Unused columns that are the price with a margin on it.
};

/// Changes `columns` for another reading, where the values show that a name has misled, or which column a refusal is
/// going to advise for the PLU. Returns whether it has changed any.
bool reconsider_columns(const ListEvidence& list, const FaultList& faults, PriceColumns& columns);

class ColumnCheck {
 public:
  /// Adds a fault for each doubt about the PLU's, the price's or the name's column.
  ColumnCheck(const ListEvidence& list, FaultList& faults);

  /// What is odd about the rows and the columns, but no reason to refuse the list.
  Strings warnings() const;
  /// The one refusal: every fault, every column, and the command to run. There must be a fault.
  [[noreturn]] void refuse(const Strings& warnings) const;

 private:
  using Columns = std::vector<std::size_t>;

  Columns unused_where(const std::function<bool(std::size_t, const ColumnSurvey&)>& test) const;
  bool is_hidden(std::size_t column) const;
  std::string titles_of(const Columns& columns) const;
  void offer(const std::string& field, const std::string& cause, const Columns& candidates);
  void check_plu();
  std::string doubt_about_price() const;
  void check_price();
  void check_name();
  void check_dates();
  void warn_of_unused(Strings& found) const;
  std::string describe(std::size_t column) const;
  Strings options_to_add() const;

  const ListEvidence& list_;
  FaultList& faults_;
  PriceColumns given_;                   ///< With only the user's own --map.
  std::map<std::string, Columns> open_;  ///< The fields for which the user must choose, with their candidates.
  std::optional<std::size_t> advised_plu_;
};

}  // namespace shopwire::maxima
