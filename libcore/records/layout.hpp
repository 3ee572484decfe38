#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace shopwire {

enum class Kind {
  text,
  letter,    ///< One of the characters in Column::letters.
  number,    ///< Filled with zeros in a fixed-width line.
  digits,    ///< A code or a date: its leading zeros matter, so it is text in CSV and JSON.
  decimal,   ///< A weight: filled with spaces on the left, and empty when there is none.
  flag,      ///< 0 or 1; false or true in JSON.
  reserved,  ///< Zeros in a fixed-width line, and absent from CSV and JSON.
};

struct Column {
  std::string_view name;
  std::size_t width = 0;
  Kind kind = Kind::number;
  std::int64_t min = 0;
  std::int64_t max = -1;  ///< -1 stands for the largest number that fits.
  std::string_view help{};
  std::string_view
      letters{};  ///< If not empty: in a text the only characters allowed, in a number those beside digits.

  std::int64_t largest() const;
  /// The allowed values, in words.
  std::string range() const;
  /// `value` in the form that a Row holds; a usage error if the column does not allow it.
  std::string check(std::string_view value) const;
};

/// A record's columns in order. In a fixed-width line one space stands between them.
using Layout = std::vector<Column>;

/// A value for each column: text without trailing spaces, numbers in plain decimal.
using Row = Strings;

/// The position of the column, or the layout's size if it has none of that name.
std::size_t column_index(const Layout& layout, std::string_view name);

/// `row` rearranged by name into another layout; columns that it lacks are empty.
Row convert_row(const Row& row, const Layout& from, const Layout& to);

/// A table of position, width, name, range and meaning, for --help and the reference pages.
std::string describe(const Layout& layout);

}  // namespace shopwire
