#include <algorithm>
#include <set>

#include "backup/backup.hpp"
#include "base/format.hpp"
#include "store/state.hpp"

// Putting a backup in the place of an earlier one.

namespace shopwire::maxima {
namespace {

void write_files(const Path& folder, const BackupFiles& files) {
  make_folder(folder);
  for (const auto& [name, content] : files) {
    if (name != manifest_name) write_file(folder / name, content);
  }
  write_file(folder / manifest_name, files.at(std::string(manifest_name)));
}

/// The keys of the rows that hold more than blanks and zeros.
std::set<std::string> filled_rows(std::string_view csv) {
  std::set<std::string> keys;
  const Strings lines = split(csv, '\n');
  for (const std::string& line : std::span(lines).subspan(1)) {
    const std::size_t comma = line.find(',');
    if (comma != std::string::npos && line.find_first_not_of(",0\" \r", comma) != std::string::npos)
      keys.insert(line.substr(0, comma));
  }
  return keys;
}

/// A 1-bit BMP whose rows are all alike shows nothing.
bool is_blank_bmp(std::string_view bmp) {
  constexpr std::size_t row_size = 56;
  constexpr std::size_t header_size = 62;
  const std::string_view rows = bmp.substr(std::min(header_size, bmp.size()));
  return rows.size() < row_size || rows.substr(row_size) == rows.substr(0, rows.size() - row_size);
}

/// How many records of an earlier backup's file have nothing in their place in the new one.
std::size_t lost_records(const std::string& name, std::string_view earlier, const BackupFiles& files) {
  const std::string_view now = files.contains(name) ? std::string_view(files.at(name)) : std::string_view();
  if (name.ends_with(".bmp")) return !is_blank_bmp(earlier) && is_blank_bmp(now) ? 1 : 0;
  if (!name.ends_with(".csv")) return now.empty() ? 1 : 0;
  const std::set<std::string> before = filled_rows(earlier);
  const std::set<std::string> after = filled_rows(now);
  return static_cast<std::size_t>(
      std::ranges::count_if(before, [&](const std::string& key) { return !after.contains(key); }));
}

}  // namespace

void check_backup_folder(const Path& folder) {
  const Path real = real_path(folder);
  const State manifest = load_state(real / manifest_name, "backup");
  for (const std::string& name : require_listing(real)) {
    if (name != manifest_name && !manifest.contains(name))
      fail(Exit::usage, strf("{} holds {}, which is no part of a backup", show(folder), name),
           "Name a new folder, or an earlier backup");
  }
  make_folder(real);
}

void save_backup(const Path& folder, const BackupFiles& files, Reporter& reporter) {
  const Path target = real_path(folder);
  const Strings earlier_names = require_listing(target);
  if (earlier_names.empty()) return write_files(target, files);
  Strings losses;
  for (const std::string& name : earlier_names) {
    const std::size_t lost = name == manifest_name ? 0 : lost_records(name, read_file(target / name), files);
    if (lost == 0) continue;
    losses.push_back(strf("{} in {}", counted(lost, "record"), name));
    if (name != "pl.csv" || !filled_rows(files.at(name)).empty()) continue;
    fail(Exit::no_result,
         strf("the scale has no PLUs, and the backup in {} has {}, so it is left as it is", show(folder), lost),
         "If the scale was wiped, wmrestore loads it again. To back it up as it is, name another folder");
  }
  // The earlier backup stays whole until the new one is.
  const Path draft = companion(target, "new");
  std::error_code ignored;
  std::filesystem::remove_all(draft, ignored);
  write_files(draft, files);
  const Path earlier = move_aside(target);
  replace_file(draft, target);
  if (losses.empty()) {
    std::filesystem::remove_all(earlier, ignored);
  } else {
    reporter.warn(
        strf("the earlier backup is kept as {}, since the new one lacks {}", show(earlier), join(losses, ", ")));
  }
}

}  // namespace shopwire::maxima
