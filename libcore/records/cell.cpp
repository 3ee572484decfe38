#include "records/cell.hpp"

#include <algorithm>
#include <array>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

/// How each month's name begins in the six languages.
constexpr std::array<std::string_view, 12> month_beginnings{
    "jan ene gen",  "feb fev",     "mar",     "apr abr avr", "may mai mag", "jun giu juin",
    "jul lug juil", "aug ago aou", "sep set", "oct ott out", "nov",         "dec dic des dez"};

std::optional<std::int64_t> month_number(std::string_view part) {
  for (std::size_t month = 0; month < month_beginnings.size(); ++month) {
    for (const std::string_view beginning : words(month_beginnings.at(month))) {
      if (part.starts_with(beginning)) return month + 1;
    }
  }
  return parse_integer(part);
}

}  // namespace

void refuse_error_value(std::string_view what, std::string_view cell) {
  cell = trim(cell);
  if (cell == uncalculated_cell) {
    fail(Exit::usage, strf("{} is a formula whose result is not stored in the workbook", what),
         "Open it in a spreadsheet program, and save it again");
  }
  if (!cell.starts_with('#') && !cell.starts_with("Err:")) return;
  static const auto known = words(
      "#N/A #N/D #N/C #ND #REF! #RIF! #VALUE! #VALOR! #VALORE! #VALEUR! #DIV/0! #NAME? #NOMBRE? #NOME? #NOM? #NUM! "
      "#NOMBRE! "
      "#NULL! #NULO! #NULLO! #NUL! #SPILL! #CALC! #ERROR!");
  const bool by_type = cell.starts_with(trim(error_cell_mark));
  if (by_type) cell = trim(cell.substr(trim(error_cell_mark).size()));
  if (by_type || std::ranges::find(known, fold_to_ascii(cell)) != known.end() ||
      (cell.starts_with("Err:") && all_digits(cell.substr(4))))
    fail(Exit::usage, strf("{} is {}, a spreadsheet's error value", what, quote(cell)), "Correct its formula");
}

void refuse_rounded_number(std::string_view what, std::string_view cell) {
  const std::string number = lower(trim(cell));
  const std::size_t exponent = number.find("e+");
  if (exponent == std::string::npos || exponent == 0 || number.find_first_not_of("0123456789.,") != exponent ||
      !all_digits(std::string_view(number).substr(exponent + 2)))
    return;
  fail(Exit::usage, strf("{} is {}, which a spreadsheet has rounded", what, quote(cell)),
       "Format the column as text, and enter it again");
}

std::string bare_code(std::string_view cell) {
  const std::string spaced = is_ascii(cell) ? std::string(cell) : replace_all(cell, "\u00A0", " ");
  const std::string_view code = trim(spaced);
  return std::string(code.starts_with('\'') && all_digits(code.substr(1)) ? code.substr(1) : code);
}

std::optional<DateTime> parse_date(std::string_view text) {
  std::string spaced = fold(text);
  // A spreadsheet may add the time of day.
  if (const std::size_t colon = spaced.find(':'); colon != std::string::npos)
    spaced.erase(std::min(spaced.find_last_of(" t", colon), colon));
  std::ranges::replace_if(
      spaced, [](char c) { return c == '/' || c == '-' || c == '.' || c == ','; }, ' ');
  auto parts = words(spaced);
  std::erase(parts, "de");
  if (parts.size() != 3) return {};
  if (parts[0].size() == 4 && all_digits(parts[0])) std::swap(parts[0], parts[2]);
  if (!all_digits(parts[0])) std::swap(parts[0], parts[1]);
  const auto day = parse_integer(parts[0]);
  const auto month = month_number(parts[1]);
  auto year = parse_integer(parts[2]);
  if (!day || !month || !year || *day > 31 || *month > 12) return {};
  if (parts[2].size() == 2) *year += 2000;
  if (*year < 2000 || *year > 2099) return {};
  const DateTime date{static_cast<int>(*year), static_cast<int>(*month), static_cast<int>(*day)};
  return date.valid() ? std::optional(date) : std::nullopt;
}

}  // namespace shopwire
