#pragma once

#include "formula/record.hpp"
#include "formula/send.hpp"
#include "store/journal_file.hpp"

// Jobs that replace something in a device, and must not take unsaved scans with it.

namespace shopwire::formula {

struct TableLoad {
  int terminal = 1;
  Table table;
  Strings records;
  /// The line's journal, which knows what was saved and what was loaded. Null if there is none.
  JournalFile* journal = nullptr;
  bool force = false;
  std::function<void()> before_replacing{};  ///< From then until the load has ended, the table is not whole.
};

/// Defines the table and fills it. A file of that name which may hold unsaved scans is Exit::no_result, unless forced.
void load_table(Exchange& exchange, const TableLoad& load, Reporter& reporter);

/// As delete_records(), for a user who erases without saving. The line's `journal`, unless it is null, is told of it.
bool delete_unsaved(Exchange& exchange, int address, const std::string& what, JournalFile* journal);

/// Where a job that is no collector keeps records which the device may not give again.
struct RecordCopy {
  Path file;
  RecordStyle style;
};

/// Exit::no_result if the satellite holds records, which setting it up could wipe.
void require_empty_satellite(Exchange& exchange, int satellite, const RecordCopy& copy, Reporter& reporter);

/// As load_program(), which may wipe the terminal's files. So their records are first put into the copy. It is removed
/// if the terminal still has them afterwards; otherwise the job fails with Exit::no_result, and names it.
void load_program_with_copy(Exchange& exchange, int terminal, const Strings& lines, const RecordCopy& copy,
                            Reporter& reporter);

}  // namespace shopwire::formula
