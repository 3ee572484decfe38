#include "maxima/sync_state.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "maxima/closing.hpp"

namespace shopwire::maxima {

namespace {

Path stale_mark(const Path& state) { return companion(state, "stale"); }

bool is_of_terminal(const std::string& name) { return name[name.find_last_not_of("0123456789")] == 't'; }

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
    if (!record || (!record->empty() && !type.is_valid(*record))) {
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
  for (auto& [plu, known] : state) known = {{}, known.ingredients.empty() ? "" : "?"};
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

void SyncFile::note_outside_change() const {
  const std::string own = show(path_.filename());
  for (const std::string& name : list_folder(path_.parent_path())) {
    const Path mark = stale_mark(path_.parent_path() / name);
    if (name.starts_with("sync-") && (name == own || is_of_terminal(name) || is_of_terminal(own)) && !path_exists(mark))
      save_state(mark, {});
  }
}

}  // namespace shopwire::maxima
