#include "formula/collect_state.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::formula {
namespace {

using Phase = CollectState::Phase;
using Follower = CollectState::Follower;

std::string runs_fingerprint(std::span<const Run> runs) {
  std::string all;
  for (const Run& run : runs) all += run.text + '\n';
  return fingerprint(all);
}

std::size_t count_in(std::string_view text) {
  return static_cast<std::size_t>(std::max<std::int64_t>(parse_integer(text).value_or(0), 0));
}

Follower follower_in(const std::string& word) {
  if (word == "alone") return {Follower::Kind::none};
  return word == "unknown" ? Follower{} : Follower{Follower::Kind::known, word};
}

std::string word_for(const Follower& follower) {
  if (follower.kind == Follower::Kind::known) return follower.fingerprint;
  return follower.kind == Follower::Kind::none ? "alone" : "unknown";
}

const char* suffix_for(Phase phase) {
  return phase == Phase::erasing ? " erasing" : phase == Phase::wiped ? " wiped" : "";
}

Phase phase_in(const std::string& word) {
  return word == "erasing" ? Phase::erasing : word == "wiped" ? Phase::wiped : Phase::saved;
}

std::string text_of(const CollectState::SavedFile& file) {
  return strf("{} {} {}{}", file.saved.runs, file.saved.last_run, file.saved.fingerprint, suffix_for(file.phase));
}

std::string text_of(const CollectState::SavedRecord& record) {
  return strf("{} {}{}", record.fingerprint, word_for(record.follower), suffix_for(record.phase));
}

std::string contents_of(const DeviceFile& file) { return fingerprint(join(file.records, "\n")); }

template <typename Entry>
void add_absent(std::vector<Entry>& all, Entry entry) {
  constexpr std::size_t most_absent = 32;
  all.push_back(std::move(entry));
  if (all.size() > most_absent) all.erase(all.begin());
}

/// Reads "absent NN NAME", "absent-current NN" and "doubted". The numbers keep the order.
void read_later_key(const std::string& key, const std::string& value, CollectState& state) {
  constexpr std::size_t name_offset = std::string_view("absent NN ").size();
  const Strings parts = split(value, ' ');
  const Phase phase = phase_in(parts.back());
  if (key.starts_with("absent ") && key.size() >= name_offset && parts.size() >= 4) {
    state.absent_files.push_back({key.substr(name_offset),
                                  {{count_in(parts[1]), count_in(parts[2]), parts[3]}, phase},
                                  WallTime(WallTime::duration(parse_integer(parts[0]).value_or(0)))});
  } else if (key.starts_with("absent-current ") && parts.size() >= 2) {
    state.absent_records.push_back({parts[0], follower_in(parts[1]), phase});
  } else if (key == "doubted") {
    const Strings records = split(value, ',');
    for (const std::string& hex : std::span(records).first(records.size() - 1))
      state.doubted.emplace_back(chars_of(from_hex(hex).value_or(Bytes{})));
  }
}

}  // namespace

std::string journal_name(int address) { return strf("formula {}", address); }

CollectState::Beginning CollectState::Beginning::of(std::span<const std::string> records) {
  const std::vector<Run> runs = runs_of(records);
  return {runs.size(), runs.empty() ? 0 : runs.back().count, runs_fingerprint(runs)};
}

std::optional<std::size_t> CollectState::Beginning::covers(std::span<const std::string> records) const {
  const std::vector<Run> found = runs_of(records);
  if (runs == 0 || runs > found.size() || runs_fingerprint(std::span(found).first(runs)) != fingerprint) return {};
  std::size_t count = std::min(found[runs - 1].count, last_run);
  for (const Run& run : std::span(found).first(runs - 1)) count += run.count;
  return count;
}

void CollectState::note_wipe(WallTime time) {
  wiped_at = time;
  for (auto& [name, file] : files) file.phase = Phase::wiped;
  if (current) current->phase = Phase::wiped;
  for (AbsentFile& absent : absent_files) absent.file.phase = Phase::wiped;
  for (SavedRecord& absent : absent_records) absent.phase = Phase::wiped;
}

void CollectState::set_aside(const std::string& name, WallTime now) {
  survivors.erase(name);
  auto found = files.extract(name);
  if (found.empty()) return;
  if (unverified) found.mapped().phase = Phase::wiped;
  add_absent(absent_files, {name, found.mapped(), now});
}

void CollectState::set_current_aside() {
  if (current) add_absent(absent_records, *current);
  current.reset();
}

void CollectState::note_survivor(const DeviceFile& file) { survivors[file.name] = contents_of(file); }

bool CollectState::has_survived(const DeviceFile& file) const {
  const auto found = survivors.find(file.name);
  return found != survivors.end() && found->second == contents_of(file);
}

CollectState CollectState::from(const State& stored) {
  CollectState state;
  state.unverified = stored.contains("unverified");
  state.begun_in = value_of(stored, "begun");
  if (const auto time = parse_integer(value_of(stored, "wiped at")))
    state.wiped_at = WallTime(WallTime::duration(*time));
  for (const auto& [key, value] : stored) {
    const Strings parts = split(value, ' ');
    // Version 1 of the journal has one key "erasing" for the whole device.
    const Phase phase = stored.contains("erasing") ? Phase::erasing : phase_in(parts.back());
    const std::string name = key.substr(std::min(key.find(' '), key.size() - 1) + 1);
    if (key.starts_with("file ") && parts.size() >= 3) {
      state.files[name] = {{count_in(parts[0]), count_in(parts[1]), parts[2]}, phase};
    } else if (key == "current" && parts.size() >= 2) {
      state.current = {parts[0], follower_in(parts[1]), phase};
    } else if (key == "kept last" && parts.size() == 2) {
      state.last_erased = {count_in(parts[0]), 0, parts[1]};
    } else if (key.starts_with("kept ")) {
      state.survivors[name] = value;
    } else {
      read_later_key(key, value, state);
    }
  }
  return state;
}

State CollectState::stored() const {
  State stored{{"begun", begun_in}, {"unverified", unverified && !files.empty() ? "1" : ""}};
  if (wiped_at) stored["wiped at"] = std::to_string(wiped_at->time_since_epoch().count());
  for (const auto& [name, file] : files) stored["file " + name] = text_of(file);
  if (current) stored["current"] = text_of(*current);
  for (std::size_t i = 0; i < absent_files.size(); ++i) {
    const auto& [name, file, since] = absent_files[i];
    stored[strf("absent {:02} {}", i, name)] = strf("{} {}", since.time_since_epoch().count(), text_of(file));
  }
  for (std::size_t i = 0; i < absent_records.size(); ++i)
    stored[strf("absent-current {:02}", i)] = text_of(absent_records[i]);
  for (const std::string& raw : doubted) stored["doubted"] += to_hex(bytes_of(raw)) + ',';
  for (const auto& [name, contents] : survivors) stored["kept " + name] = contents;
  if (last_erased) stored["kept last"] = strf("{} {}", last_erased->runs, last_erased->fingerprint);
  return stored;
}

}  // namespace shopwire::formula
