#pragma once

#include "workbook/workbook.hpp"

// What spreadsheets and web shops do to the cells of a table.

namespace shopwire {

/// A usage error that names `what`, if the cell holds a spreadsheet's error value, such as #N/A.
void refuse_error_value(std::string_view what, std::string_view cell);

/// The same, if it holds a long number that a spreadsheet has rounded, such as 8,41E+12.
void refuse_rounded_number(std::string_view what, std::string_view cell);

/// A number or a code, without the apostrophe that kept a spreadsheet from changing it, and without no-break spaces.
std::string bare_code(std::string_view cell);

/// Without HTML's tags, and with characters for its entities. Text that only looks a little like HTML stays as it is.
std::string without_html(std::string_view text);

/// A date with the year first or the day first, in numbers or with the month's name, in the years 2000 to 2099.
std::optional<DateTime> parse_date(std::string_view text);

}  // namespace shopwire
