#pragma once

#include "records/table_input.hpp"

// Lists of badges and other values, for a terminal's validation files and for the answers of dct-poll.

namespace shopwire::dct {

struct ListEntry {
  std::string value;
  std::string message;
  int line = 0;
};

struct ListOptions {
  /// Then in a plain text, a semicolon or a tab begins a line's message.
  bool has_messages = false;
  std::optional<std::string> column{};  ///< That of the values: its name, or #N for the Nth.
};

/// Reads one value a line, or one column of a table, with or without a header.
std::vector<ListEntry> read_value_list(TableFile file, const ListOptions& options, Reporter& reporter);

/// The same, checked and joined as parse_file() does it for a validation file.
std::string read_validation_file(char file, TableFile table, const ListOptions& options, Reporter& reporter);

}  // namespace shopwire::dct
