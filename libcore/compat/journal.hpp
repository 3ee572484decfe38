#pragma once

#include "store/journal.hpp"

// The journal of release 1.0.0. store/journal.hpp declares the members that it had.

namespace shopwire {

/// The last entry of a journal file, and whether its records are known to be in the output.
struct JournalEntry {
  State state;
  std::uint64_t offset = 0;  ///< The output's size before the append.
  std::string lead;          ///< Written before the records: the CSV header, or a line end that the file lacked.
  std::string records;
  bool finished = true;

  /// As version 1 of the journal has it.
  [[deprecated("only Journal should write its file")]] std::string line() const;
  /// Reads any version. Of a finished append, it gives only the state.
  [[deprecated("use Journal::recall()")]] static JournalEntry last_in(std::string_view file_text);
};

}  // namespace shopwire
