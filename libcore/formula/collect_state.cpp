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
    const bool erasing = parts.back() == "erasing" || stored.contains("erasing");
    const Phase phase = erasing ? Phase::erasing : parts.back() == "wiped" ? Phase::wiped : Phase::saved;
    const std::string name = key.substr(std::min(key.find(' '), key.size() - 1) + 1);
    if (key.starts_with("file ") && parts.size() >= 3) {
      state.files[name] = {{count_in(parts[0]), count_in(parts[1]), parts[2]}, phase};
    } else if (key == "current" && parts.size() >= 2) {
      state.current = {parts[0], follower_in(parts[1]), phase};
    } else if (key == "kept last" && parts.size() == 2) {
      state.last_erased = {count_in(parts[0]), 0, parts[1]};
    } else if (key.starts_with("kept ")) {
      state.survivors[name] = value;
    }
  }
  return state;
}

State CollectState::stored() const {
  State stored{{"begun", begun_in}, {"unverified", unverified && !files.empty() ? "1" : ""}};
  if (wiped_at) stored["wiped at"] = std::to_string(wiped_at->time_since_epoch().count());
  for (const auto& [name, file] : files) {
    stored["file " + name] =
        strf("{} {} {}{}", file.saved.runs, file.saved.last_run, file.saved.fingerprint, suffix_for(file.phase));
  }
  if (current)
    stored["current"] = strf("{} {}{}", current->fingerprint, word_for(current->follower), suffix_for(current->phase));
  for (const auto& [name, contents] : survivors) stored["kept " + name] = contents;
  if (last_erased) stored["kept last"] = strf("{} {}", last_erased->runs, last_erased->fingerprint);
  return stored;
}

}  // namespace shopwire::formula
