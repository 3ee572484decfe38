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
void save_backup(const Path& folder, const BackupFiles& files);

/// A backup, checked whole and ready for one destination.
class Restoration {
 public:
  Restoration(const Path& folder, Destination to, const Network& network);

  /// A line for each part.
  Strings contents() const;
  /// Goes on after a part that the scale refuses, and then fails with all of those.
  void write(Exchange& exchange, bool verify, Reporter& reporter) const;
  /// Deletes the PLUs and labels that the backup does not have. Returns how many.
  std::size_t prune(Exchange& exchange, int last_plu) const;

 private:
  struct Part {
    RecordType type;
    std::vector<Record> records;
  };

  Destination to_;
  std::vector<Part> parts_;
  std::map<std::string_view, Bytes> logos_;
  std::map<int, Bytes> labels_;
};

}  // namespace shopwire::maxima
