#pragma once

#include <cmath>

#include "base/clock.hpp"
#include "base/text.hpp"

// Reading .xlsx and .ods. Only a program that calls read_workbook() needs zlib.

namespace shopwire {

/// Its cells are text. A number has a decimal point and no groups, and a date is written as 2026-12-20. The value of
/// merged cells stands in their first column, in each of their rows.
struct Sheet {
  struct Row {
    int number = 0;
    Strings cells;
    bool hidden = false;
    std::vector<bool> is_number{};  ///< For each cell, whether it is stored as a number and not as a text.
  };

  std::string name;
  bool hidden = false;
  std::vector<Row> rows{};             ///< Only those that have something.
  bool active = false;                 ///< The workbook opens at this sheet.
  std::vector<bool> hidden_columns{};  ///< Those past its end are shown.
};

/// Stands in a cell whose formula has never been calculated.
constexpr std::string_view uncalculated_cell = "#UNCALCULATED!";

/// Stands before the text of a cell whose type is an error, unless that is one of the values that every program knows.
constexpr std::string_view error_cell_mark = "#ERROR: ";

/// The time that a spreadsheet means by a count of days.
inline DateTime date_of_serial(double days) {
  constexpr double days_before_1970 = 25569;
  return DateTime::from_epoch(std::chrono::seconds(std::llround((days - days_before_1970) * 24 * 3600)));
}

/// Anything that is no such workbook, or that unpacks to more than `limit`, is a usage error.
std::vector<Sheet> read_workbook(std::string_view bytes, std::size_t limit);

}  // namespace shopwire
