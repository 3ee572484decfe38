#include "prices/sync_state.hpp"

#include <algorithm>
#include <set>

#include "base/format.hpp"
#include "maxima/blocking.hpp"

namespace shopwire::maxima {

namespace {

Path stale_mark(const Path& state) { return companion(state, "stale"); }

/// The end of a sync file's name, such as "s0" or "t3".
std::string scale_in(const std::string& name) { return name.substr(name.rfind('-') + 1); }

/// The PLUs that a stale mark names. One that names none stands for all.
std::optional<std::vector<int>> stale_plus(const Path& mark) {
  const std::string list = value_of(load_state(mark), "plus");
  if (list.empty()) return {};
  std::vector<int> plus;
  for (const std::string_view word : words(list)) plus.push_back(require_int("a plu", word, 0, last_register));
  return plus;
}

}  // namespace

SyncState parse_sync_state(std::string_view text) {
  take_version_line(text, "sync");
  const RecordType type = record_type("pl");
  SyncState state;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const auto parts = words(line);
    auto record = parts.size() != 3 ? std::nullopt : parts[1] == "?" ? Bytes{} : from_hex(parts[1]);
    if (!record || (!record->empty() && !type.is_complete(*record))) {
      fail(Exit::usage, strf("the line {} is damaged", quote(line)),
           "Delete the file; wmsync then compares with the scale");
    }
    state[require_int("a plu", parts[0], 0, last_register)] = {std::move(*record),
                                                               parts[2] == "-" ? "" : std::string(parts[2])};
  }
  return state;
}

SyncFile::SyncFile(const Path& state_folder, const Network& network, Destination to)
    : path_(state_file(state_folder, "sync", network, to)) {}

SyncState SyncFile::load() const {
  if (!path_exists(path_)) return {};
  SyncState state = at_place(show(path_), [&] { return parse_sync_state(read_file(path_)); });
  if (!path_exists(stale_mark(path_))) return state;
  const auto plus = stale_plus(stale_mark(path_));
  for (auto& [plu, known] : state) {
    if (!plus || std::ranges::binary_search(*plus, plu)) known.forget_values();
  }
  return state;
}

void SyncFile::save(const SyncState& state) const {
  AtomicFile file(path_);
  file.write(version_line("sync"));
  for (const auto& [plu, known] : state) {
    file.write(strf("{} {} {}\n", plu, known.record.empty() ? "?" : to_hex(known.record, ""),
                    known.ingredients.empty() ? "-" : known.ingredients));
  }
  file.commit();
  remove_file(stale_mark(path_));
}

std::vector<Path> SyncFile::namesakes() const {
  const std::string own = show(path_.filename());
  std::vector<Path> found;
  for (const std::string& name : list_folder(path_.parent_path())) {
    if (!name.starts_with("sync-") || name == own) continue;
    if (scale_in(name) == scale_in(own) || scale_in(name).starts_with('t') || scale_in(own).starts_with('t'))
      found.push_back(path_.parent_path() / to_path(name));
  }
  return found;
}

void SyncFile::note_outside_change() const {
  std::vector<Path> files = namesakes();
  if (path_exists(path_)) files.push_back(path_);
  for (const Path& file : files) {
    if (!path_exists(stale_mark(file)) || stale_plus(stale_mark(file))) save_state(stale_mark(file), {});
  }
}

void SyncFile::note_own_change(std::span<const int> plus) const {
  if (plus.empty()) return;
  for (const Path& file : namesakes()) {
    const auto earlier = path_exists(stale_mark(file)) ? stale_plus(stale_mark(file)) : std::vector<int>{};
    if (!earlier) continue;
    std::set<int> all(earlier->begin(), earlier->end());
    all.insert(plus.begin(), plus.end());
    std::string list;
    for (const int plu : all) list += strf("{} ", plu);
    if (all.size() > earlier->size()) save_state(stale_mark(file), {{"plus", list}});
  }
}

std::optional<SyncState> SyncFile::load_from_earlier_address() const {
  if (path_exists(path_)) return {};
  std::optional<Path> newest;
  std::error_code ignored;
  for (const Path& file : namesakes()) {
    if (scale_in(show(file.filename())) != scale_in(show(path_.filename()))) continue;
    if (!newest || std::filesystem::last_write_time(file, ignored) > std::filesystem::last_write_time(*newest, ignored))
      newest = file;
  }
  if (!newest) return {};
  return at_place(show(*newest), [&] { return parse_sync_state(read_file(*newest)); });
}

}  // namespace shopwire::maxima
