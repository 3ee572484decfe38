#pragma once

#include "base/text.hpp"

// Taking apart lines that are just as wmtotik writes them, as nearly all of a year's are. The general readers of CSV
// and JSON take ten times as long, and get any other line.

namespace shopwire::sales {

struct Cell {
  static constexpr std::int64_t no_number = -1;

  std::string_view text;
  std::int64_t number = no_number;  ///< If the text is a few digits and nothing else.

  /// The digits at the start of `rest`, or else one capital letter, or else nothing.
  static Cell take_plain(std::string_view& rest) {
    constexpr std::size_t most_digits = 18;
    const char* const first = rest.data();
    const char* const last = first + std::min(rest.size(), most_digits);
    const char* next = first;
    std::int64_t number = 0;
    for (; next != last && *next >= '0' && *next <= '9'; ++next) number = number * 10 + (*next - '0');
    const bool has_digits = next != first;
    if (!has_digits && next != last && *next >= 'A' && *next <= 'Z') ++next;
    rest.remove_prefix(static_cast<std::size_t>(next - first));
    return {{first, next}, has_digits ? number : no_number};
  }
};

using Cells = std::vector<Cell>;

/// False unless the line has only plain cells, with one separator between each two.
inline bool split_plain(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  for (;; line.remove_prefix(1)) {
    cells.push_back(Cell::take_plain(line));
    if (line.empty() || line.front() != separator) return line.empty();
  }
}

/// Splits JSON objects that have these members in this order, with plain values and no spaces.
class PlainObjects {
 public:
  PlainObjects() = default;
  explicit PlainObjects(const Strings& names) {
    for (const std::string& name : names) {
      if (name.find_first_of("\"\\") != std::string::npos) openings_.emplace_back("\n");  // No line has this.
      openings_.push_back((openings_.empty() ? "{\"" : ",\"") + name + "\":");
    }
  }

  bool split(std::string_view line, Cells& cells) const {
    const auto take = [&](std::string_view start) {
      const bool is_there = line.starts_with(start);
      line.remove_prefix(is_there ? start.size() : 0);
      return is_there;
    };
    cells.clear();
    for (const std::string& opening : openings_) {
      if (!take(opening)) return false;
      const bool is_text = take("\"");
      const Cell& cell = cells.emplace_back(Cell::take_plain(line));
      const bool is_number = cell.number != Cell::no_number && (cell.text.size() == 1 || cell.text.front() != '0');
      if (!(is_text ? take("\"") : is_number || (cell.text.empty() && take("null")))) return false;
    }
    return line == "}";
  }

 private:
  Strings openings_;  ///< What stands before each value.
};

}  // namespace shopwire::sales
