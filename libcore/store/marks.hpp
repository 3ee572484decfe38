#pragma once

#include <map>

#include "base/files.hpp"

namespace shopwire {

/// What is known about the records in a file. It is kept with the file, so it holds under any spelling of the path and
/// for any job: in an extended attribute, or where there are none in the hidden file ".NAME.marks".
struct FileMarks {
  /// A part of the file that a plain read wrote. Those records are still in the device.
  struct Look {
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
    WallTime time;
  };

  bool collected = false;                          ///< The file may hold the only copy of some records.
  std::map<std::string, Look, std::less<>> looks;  ///< By device.

  bool empty() const { return !collected && looks.empty(); }

  static FileMarks parse(std::string_view text);
  static FileMarks read(const Path& file);
  void write(const Path& file) const { write_for_draft(file, file); }
  /// For a file that is about to be renamed to `file`.
  void write_for_draft(const Path& draft, const Path& file) const;
};

/// Whether replacing the file could destroy the only copy of some records. In doubt, it could.
bool may_hold_only_copy(const Path& file);

/// Removes the ".NAME.marks" in a folder whose files have gone.
void remove_orphaned_marks(const Path& folder);

}  // namespace shopwire
