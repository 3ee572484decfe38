#pragma once

#include "base/decimal.hpp"

namespace shopwire {

/// Reads a number as people and spreadsheets write it (1,40 €, 1.234,50, $1,234.50) as a count of its last decimal
/// place. One that could be read in two ways, has more decimals or exceeds `max` is a usage error that names `what`.
/// `known_mark` is the decimal mark, if other numbers have shown which sign that is.
std::int64_t require_amount(std::string_view what, std::string_view text, int decimals, std::int64_t max,
                            std::optional<char> known_mark = {});

/// Whether the text has nothing but the signs of such a number, or of a negative one.
bool looks_like_amount(std::string_view text);

/// The point or comma that would be the number's decimal mark.
std::optional<char> decimal_mark(std::string_view text);

/// Whether that sign could as well be for thousands, as in 1.250.
bool is_ambiguous_amount(std::string_view text, int decimals, std::int64_t max);

}  // namespace shopwire
