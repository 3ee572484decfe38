#pragma once

#include <map>

#include "base/reporter.hpp"
#include "maxima/exchange.hpp"

// All that can be written to a scale, as a folder of ordinary files. docs/formats.md describes it.

namespace shopwire::maxima {

/// The files of a backup by name, the manifest among them.
using BackupFiles = std::map<std::string, std::string>;

constexpr std::string_view manifest_name = "manifest.txt";

/// A file that the scale refuses is left out, with a note.
BackupFiles read_scale(Exchange& exchange, Destination from, int last_plu, Reporter& reporter);

/// Fails unless `folder` is missing, empty, or holds nothing but a backup, and so may be replaced.
void check_backup_folder(const Path& folder);
/// An earlier backup in the folder is replaced only if the new one has something for each of its records. Otherwise it
/// is renamed, with a warning. If the new one has no PLUs at all and the earlier one has, nothing is changed.
void save_backup(const Path& folder, const BackupFiles& files, Reporter& reporter = no_reporter());

/// A backup, checked whole and ready for one destination. Call SyncFile::note_outside_change() before you write it.
class Restoration {
 public:
  Restoration(const Path& folder, Destination to, const Network& network);

  /// A line for each part.
  Strings contents() const;
  /// Goes on after a part that the scale refuses, and then fails with all of those.
  void write(Exchange& exchange, bool verify, Reporter& reporter) const;
  /// The last PLU that the backup looked at. Backups of release 1.0.0 do not say.
  std::optional<int> last_plu() const { return last_plu_; }
  /// -1 if it has none.
  int highest_plu() const;
  struct Surplus {
    std::vector<Record> plus;  ///< Those that the backup looked for and does not have.
    std::size_t in_scale = 0;  ///< How many PLUs the scale has, as far as the backup looked.
  };

  /// Only reads, so that its result can be checked before anything is written.
  Surplus surplus(Exchange& exchange, int last_plu) const;
  /// Deletes those PLUs with their ingredients, and the labels that the backup does not have. Returns how many.
  std::size_t prune(Exchange& exchange, Surplus surplus) const;
  [[deprecated("pass the surplus()")]] std::size_t prune(Exchange& exchange, int last_plu) const {
    return prune(exchange, surplus(exchange, last_plu));
  }

 private:
  void check_labels(Reporter& reporter) const;

  struct Part {
    RecordType type;
    std::vector<Record> records;
  };

  const std::vector<Record>& plus() const;

  Destination to_;
  std::optional<int> last_plu_;
  RecordType ingredients_;
  std::vector<Part> parts_;
  std::map<std::string_view, Bytes> logos_;
  std::map<int, Bytes> labels_;
};

}  // namespace shopwire::maxima
