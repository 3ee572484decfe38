#include "records/cell_form.hpp"

#include <algorithm>

#include "records/amount.hpp"

namespace shopwire {
namespace {

struct Signs {
  std::size_t digits = 0;
  std::size_t spaces = 0;
  std::size_t longest_word = 0;

  explicit Signs(std::string_view text) {
    std::size_t word = 0;
    for (const char c : text) {
      const bool is_letter = (c & 0x80) != 0 || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
      word = is_letter ? word + 1 : 0;
      longest_word = std::max(longest_word, word);
      digits += c >= '0' && c <= '9' ? 1 : 0;
      spaces += c == ' ' ? 1 : 0;
    }
  }
};

bool has_form_of_date(std::string_view cell) {
  cell = cell.substr(0, cell.find_first_of(" T"));
  const std::size_t mark = cell.find_first_of("/-.");
  if (mark == std::string_view::npos || std::ranges::count(cell, cell[mark]) != 2) return false;
  const Strings parts = split(cell, cell[mark]);
  return std::ranges::all_of(parts, all_digits) && parts[1].size() <= 2;
}

}  // namespace

CellForm form_of(std::string_view cell) {
  constexpr std::size_t longest_number = 32;
  constexpr std::size_t shortest_word = 3;
  cell = trim(cell);
  if (cell.empty()) return CellForm::empty;
  const Signs signs(cell);
  if (signs.digits == 0) return CellForm::words;
  if (signs.digits == cell.size() - (cell[0] == '\'' ? 1 : 0)) return CellForm::whole;
  if (cell.size() <= longest_number && has_form_of_date(cell)) return CellForm::date;
  if (cell.size() <= longest_number && looks_like_amount(cell)) return CellForm::amount;
  return signs.spaces > 0 && signs.longest_word >= shortest_word ? CellForm::words : CellForm::code;
}

bool holds_number(std::string_view cell) { return is_number(form_of(cell)); }

bool looks_like_header(const Strings& cells) {
  const auto is_value = [](const std::string& cell) { return holds_number(cell) || form_of(cell) == CellForm::date; };
  return std::ranges::count_if(cells, [](const std::string& cell) { return !trim(cell).empty(); }) >= 2 &&
         std::ranges::none_of(cells, is_value);
}

}  // namespace shopwire
