#pragma once

#include "base/files.hpp"
#include "formula/table.hpp"

namespace shopwire::formula {

constexpr std::size_t max_terminal_file = std::size_t{16} << 20;

/// The records of a text or CSV file, checked, and as they are sent to that address. Without a `separator`, a text file
/// has | between its fields.
Strings parse_record_file(const TextFile& file, const std::optional<std::string>& separator, int address,
                          const std::optional<Table>& table);

}  // namespace shopwire::formula
