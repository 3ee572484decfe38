#pragma once

#include <memory>

#include "store/journal_file.hpp"

namespace shopwire {

/// Where a collector reaches its devices.
struct LineName {
  std::string family;  ///< One word, such as "formula".
  std::string place;   ///< A port, or a scale's address and section.

  std::string str() const { return family + ' ' + place; }
};

/// The journal in the state folder that remembers the devices of one line, whatever outputs their records go to. One
/// job has it at a time.
class LineJournal {
 public:
  LineJournal(const Path& state_folder, LineName name, Duration lock_wait, Reporter& reporter);
  /// Removes the state folder again if this job made it and has left nothing there.
  ~LineJournal();
  LineJournal(const LineJournal&) = delete;
  LineJournal& operator=(const LineJournal&) = delete;

  JournalFile& file() { return locked_->file; }
  /// What the journal of that line says, without its lock.
  static JournalSnapshot peek(const Path& state_folder, const LineName& name);
  const LineName& name() const { return name_; }
  /// The journals of the family's other lines in the same state folder.
  std::vector<Path> neighbours() const;

 private:
  LineName name_;
  Path folder_;
  bool made_folder_;
  std::optional<LockedJournal> locked_;
};

/// Creates the state folder if need be, and fails with advice if this user cannot write there.
void require_state_folder(const Path& folder);

}  // namespace shopwire
