#pragma once

#include "formula/record.hpp"

namespace shopwire::formula {

/// One file of a download. Its records are as they came, still compressed.
struct DeviceFile {
  std::string name;
  std::optional<std::size_t> promised;
  Strings records;
  std::set<std::string> damaged{};  ///< Those of `records` that are whole frames with a wrong check. See Transfer.
  bool is_missing = false;          ///< For current records: the terminal has no open file.
};

/// Null if there is none of that name.
const DeviceFile* find_file(const std::vector<DeviceFile>& files, std::string_view name);

struct Download {
  std::vector<DeviceFile> files;
  std::optional<Error> failure{};  ///< If it could not be finished, `files` is what came, and may have repeats.

  /// Whether the failure is only that the terminal has no file of the name that was asked for.
  bool found_no_file() const { return failure && failure->detail == static_cast<int>(ResultCode::file_opened); }
};

/// Equal frames in a row. Frames have no number, so these are twins, or repeats after a lost acknowledgement.
struct Run {
  std::string text;
  std::size_t count = 1;
};

std::vector<Run> runs_of(std::span<const std::string> frames);

/// The names in a value of TABLE, which has commas between them.
Strings table_names(std::string_view tables);
bool names_table(std::string_view tables, std::string_view file);

/// A file's name as commands take it: at least eight characters. A name that could break the frame is a usage error.
std::string padded_name(std::string_view name);

/// Downloads all files, or the terminal's file of that name. Where a repeat could be hiding among the records, it
/// downloads again and compares; where that cannot settle it, it keeps both and warns.
Download try_download(Exchange& exchange, int address, const std::string& name, Reporter& reporter);
/// The same, but it returns nothing if `is_known` says of the first pass that it has nothing new. It leaves it to the
/// caller to judge the digit order.
std::optional<Download> download_unless_known(Exchange& exchange, int address, const std::string& name,
                                              Reporter& reporter,
                                              const std::function<bool(const std::vector<DeviceFile>&)>& is_known);
/// Drops a table that the host has loaded, which a download of all files brings too.
void drop_table(std::vector<DeviceFile>& files, const std::string& table);
/// Warns if the records of several files are about to go into one.
void warn_of_several(const std::vector<DeviceFile>& files, int address, Reporter& reporter);
/// As try_download(), but it throws the failure, and fails for a damaged record too.
[[deprecated("use try_download()")]] std::vector<DeviceFile> download(Exchange& exchange, int address,
                                                                      const std::string& name, Reporter& reporter);

/// Up to `count` records of a terminal, from its current one.
DeviceFile current_file(Exchange& exchange, int address, int count);
/// The same, for a caller that has just read the current record.
DeviceFile current_file(Exchange& exchange, int address, int count, const Strings& current);
/// As current_file(), but it fails for a damaged record.
[[deprecated("use current_file()")]] Strings current_records(Exchange& exchange, int address, int count);

/// `what` is "*", "-" for the current record, or a padded name. False if there was no such file.
bool delete_records(Exchange& exchange, int address, std::string_view what);
/// The same, but it is never sent again after a lost answer, which is Exit::unknown_outcome. By then another terminal
/// may be in the cradle.
bool delete_once(Exchange& exchange, int address, std::string_view what);

}  // namespace shopwire::formula
