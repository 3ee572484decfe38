#pragma once

#include <array>
#include <map>

#include "records/cell_form.hpp"
#include "records/table.hpp"

// The shape of a table: what its columns hold, and which rows are unlike the others.

namespace shopwire {

struct ColumnSurvey {
  struct Found {
    int line = 0;
    std::string text;
  };

  std::size_t count(CellForm form) const { return forms.at(static_cast<std::size_t>(form)); }
  std::size_t numbers() const { return count(CellForm::whole) + count(CellForm::amount); }
  /// Whether so many of its cells are more than half of those that are filled.
  bool is_most(std::size_t cells) const { return 2 * cells > filled; }
  bool is_mostly(CellForm form) const { return is_most(count(form)); }
  /// Such as "'8,95', '12,50'".
  std::string shown_values() const;

  std::array<std::size_t, 6> forms{};
  std::size_t filled = 0;
  std::size_t above_zero = 0;    ///< Numbers other than 0.
  std::size_t enumerations = 0;  ///< Texts with several commas.
  std::size_t most_characters = 0;
  Strings values;                            ///< The first two that differ.
  std::array<std::vector<Found>, 6> firsts;  ///< The first few cells of each form.
  std::vector<bool> small_wholes;            ///< Which numbers up to 65535 have come.
  std::size_t distinct_small_wholes = 0;
  std::int64_t last_whole = -1;
  bool wholes_rise = true;
  std::size_t abbreviations = 0;  ///< Words such as LOM or CH-IB.
};

class TableSurvey {
 public:
  /// Only so many columns are looked at.
  static constexpr std::size_t most_columns = 256;

  /// A later header, as each JSON object may have, adds the names that are new.
  void take_header(const Strings& names);
  /// Only for records, and not for captions or totals.
  void take_row(const Strings& cells, const RowDetails& details, int line);

  /// Empty if the table has no header.
  const Strings& names() const { return names_; }
  const std::vector<ColumnSurvey>& columns() const { return columns_; }
  /// One that was not looked at counts as empty.
  const ColumnSurvey& column(std::size_t index) const;
  std::size_t rows() const { return rows_; }
  /// Names the rows that are unlike the others. Words in the `checked` columns are left to the caller.
  Strings oddities(const TableFile& file, const std::vector<std::size_t>& checked) const;
  std::optional<std::string> rows_of_other_length(const TableFile& file) const;

 private:
  Strings names_;
  std::vector<std::size_t> places_;  ///< Where each column of the latest header is in `columns_`.
  std::vector<ColumnSurvey> columns_;
  std::size_t rows_ = 0;
  std::map<std::size_t, std::vector<int>> lines_by_length_;
  std::vector<int> hidden_rows_;
};

/// "'Precio'", or "column 3" for one that has no name.
std::string column_title(const Strings& names, std::size_t column);

/// The row that stands where a header would: the widest with only names, above the first record. Empty if there is
/// none.
Strings likely_header(const TableFile& file);

}  // namespace shopwire
