#pragma once

#include "base/text.hpp"

// What a cell is by its signs alone, in any language.

namespace shopwire {

enum class CellForm {
  empty,
  whole,   ///< Only digits.
  amount,  ///< A number with decimals, a sign or a currency: 8,95 or 3 €.
  date,    ///< Three numbers with / - or . between them.
  code,    ///< Digits among other signs, and no word: A-0012.
  words,
};

CellForm form_of(std::string_view cell);

inline bool is_number(CellForm form) { return form == CellForm::whole || form == CellForm::amount; }
bool holds_number(std::string_view cell);

/// At least two names, and no number or date.
bool looks_like_header(const Strings& cells);

}  // namespace shopwire
