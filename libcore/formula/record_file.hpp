#pragma once

#include "formula/table.hpp"
#include "records/table.hpp"

namespace shopwire::formula {

constexpr std::size_t max_terminal_file = std::size_t{16} << 20;

/// What becomes of words that are too long for their field.
enum class LongText { refuse, cut };

/// The records of a text file, CSV, JSON Lines or a workbook, checked, and as they are sent to that address. Without a
/// `separator`, a text file has | between its fields. A header is left out, and says which column is which of the
/// table's fields.
Strings parse_record_file(TableFile file, const std::optional<std::string>& separator, int address,
                          const std::optional<Table>& table, Reporter& reporter, LongText long_text = LongText::refuse);
[[deprecated("pass a TableFile")]] inline Strings parse_record_file(const TextFile& file,
                                                                    const std::optional<std::string>& separator,
                                                                    int address, const std::optional<Table>& table) {
  return parse_record_file({file}, separator, address, table, no_reporter());
}

}  // namespace shopwire::formula
