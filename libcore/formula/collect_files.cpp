#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "formula/misreading.hpp"
#include "formula/passes.hpp"
#include "formula/visit.hpp"
#include "store/hex_file.hpp"
#include "store/partial_file.hpp"

// Collecting whole files: which of a download's records are new, and saving those.

namespace shopwire::formula {
namespace {

/// For so long, even a look at a few records is taken to be of those that the device has now.
constexpr auto plain_read_lifetime = 10min;
/// After so long, records like those of a terminal that left its cradle may be the same round, scanned again.
constexpr auto absence_lifetime = std::chrono::days(6);
/// The same limits for a file whose address has been seen empty since.
constexpr auto lifetime_after_empty = 1h;
constexpr std::size_t too_many_for_a_new_round = 10;
/// A satellite may receive more during each erase, so a visit must end somewhere.
constexpr int most_erases = 3;

/// With HEADING_COUNT=0, a number in a file's heading is part of its name, and may change whenever the file does.
void follow_renamed(const std::vector<DeviceFile>& files, CollectState& state) {
  for (const DeviceFile& file : files) {
    const auto is_it = [&](const auto& entry) {
      return name_without_number(entry.first) == name_without_number(file.name) &&
             find_file(files, entry.first) == nullptr && entry.second.saved.covers(file.records);
    };
    const auto old = std::ranges::find_if(state.files, is_it);
    if (state.files.contains(file.name) || old == state.files.end()) continue;
    state.files[file.name] = old->second;
    state.files.erase(old);
  }
}

class FileCollection {
 public:
  explicit FileCollection(Visit& visit)
      : visit_(visit),
        options_(visit.options),
        journal_(visit.journal),
        state_(visit.state),
        partial_(journal_.name(), visit.who, options_.style.framing()) {}

  void run();
  void tell_of_partial() {
    if (options_.on_partial)
      visit_.hold_event([&tell = options_.on_partial, words = partial_.pending()] { tell(words); });
  }

 private:
  using Phase = CollectState::Phase;

  void filter(std::vector<DeviceFile>& files);
  bool has_nothing_new(std::vector<DeviceFile> files) const;
  std::optional<std::vector<DeviceFile>> download_news();
  void recognise_port(const std::vector<DeviceFile>& files);
  void recognise_terminal(const DeviceFile& file);
  void set_aside_missing(const std::vector<DeviceFile>& files);
  void add_doubted(const std::vector<DeviceFile>& files, RecordBatch& batch);
  std::size_t already_saved(const DeviceFile& file);
  std::size_t records_in_look(const RecordBatch& all);
  bool save_news(const std::vector<DeviceFile>& files);
  void rescue(const std::vector<DeviceFile>& emptied);

  Visit& visit_;
  const CollectOptions& options_;
  Journal& journal_;
  CollectState& state_;
  PartialFile partial_;
  std::optional<LoadedTables> tables_;
  /// What the last download had in the file that TABLE names, unless that is just as we loaded it.
  std::vector<DeviceFile> left_out_;
  int erases_ = 0;
};

void FileCollection::filter(std::vector<DeviceFile>& files) {
  for (DeviceFile& file : files) {
    if (options_.force && heading_is_record(file)) file.records.insert(file.records.begin(), file.name);
  }
  if (options_.name.empty()) {
    std::erase_if(files, [&](const DeviceFile& file) { return tables_->has(file, visit_.exchange.settings()); });
    left_out_.clear();
    for (const DeviceFile& file : files) {
      std::vector<DeviceFile> kept{{file.name, {}, {}}};
      drop_table(kept, options_.table);
      if (kept.empty() && !file.records.empty()) left_out_.push_back(file);
    }
    drop_table(files, options_.table);
  }
  follow_renamed(files, state_);
}

bool FileCollection::has_nothing_new(std::vector<DeviceFile> files) const {
  std::erase_if(files, [](const DeviceFile& file) { return file.records.empty() && !heading_is_record(file); });
  return !state_.unverified && state_.doubted.empty() && files.size() == state_.files.size() &&
         std::ranges::all_of(files, [&](const DeviceFile& file) {
           const auto found = state_.files.find(file.name);
           return found != state_.files.end() && found->second.phase == Phase::saved &&
                  found->second.saved.covers(file.records) == file.records.size() &&
                  (!options_.erase || state_.survivors.contains(file.name));
         });
}

/// Nothing if the device has only what is saved. Then its twins need no second pass.
std::optional<std::vector<DeviceFile>> FileCollection::download_news() {
  tables_ = visit_.loaded_tables();
  const auto is_known = [&](std::vector<DeviceFile> files) {
    filter(files);
    return has_nothing_new(std::move(files));
  };
  visit_.begin_reading();
  auto download = download_unless_known(visit_.exchange, options_.address, options_.name, visit_, is_known);
  visit_.end_reading();
  if (!download) return {};
  if (options_.may_be_absent && download->found_no_file()) {
    if (options_.on_absent) options_.on_absent();
    return std::vector<DeviceFile>{};
  }
  filter(download->files);
  if (!download->failure) return std::move(download->files);
  const auto suspicion = suspect_reading(options_.address, download->files, visit_.exchange.settings());
  RecordBatch all = visit_.new_batch();
  if (options_.force || !suspicion || !suspicion->is_firm) all.add(download->files);
  partial_.keep(all.text, *download->failure);
  throw Error(*download->failure);
}

/// The port may have had another name when the device's records were saved.
void FileCollection::recognise_port(const std::vector<DeviceFile>& files) {
  if (!state_.files.empty()) return;
  const auto compare = [&](const Journal::Elsewhere& other) {
    const CollectState theirs = CollectState::from(other.state);
    std::size_t runs = 0;
    bool all_here = other.device == visit_.device;
    for (const auto& [name, each] : theirs.files) {
      const DeviceFile* file = find_file(files, name);
      all_here = all_here && file != nullptr && each.saved.covers(file->records);
      runs += theirs.survivors.contains(name) ? 0 : each.saved.runs;
    }
    return all_here && runs > 0 ? std::optional(Journal::Match{other.state, runs < too_many_for_chance}) : std::nullopt;
  };
  const auto adopted = journal_.adopt_moved_device(visit_.device, journal_.elsewhere(visit_.device), compare, [&] {
    visit_.warn_of_repeats("begins with records that were saved from a device of that number on another port");
  });
  if (adopted) state_ = CollectState::from(*adopted);
}

/// Several terminals may share an address. The one in the cradle is known only by how its file begins.
void FileCollection::recognise_terminal(const DeviceFile& file) {
  const auto last = state_.files.find(file.name);
  const bool had_one = last != state_.files.end();
  const std::size_t of_last = had_one ? last->second.saved.covers(file.records).value_or(0) : 0;
  const auto covered_by = [&](const CollectState::AbsentFile& each) {
    const bool same_name = name_without_number(each.name) == name_without_number(file.name);
    return same_name ? each.file.saved.covers(file.records).value_or(0) : 0;
  };
  const auto best = std::ranges::max_element(state_.absent_files, {}, covered_by);
  if (best != state_.absent_files.end() && covered_by(*best) > of_last) {
    CollectState::SavedFile returned = best->file;
    const bool is_recent = std::chrono::abs(options_.clock() - best->since) <= absence_lifetime;
    if (returned.saved.runs < too_many_for_chance || !is_recent) returned.phase = Phase::wiped;
    state_.absent_files.erase(best);
    state_.set_aside(file.name, options_.clock());
    state_.files[file.name] = returned;
  } else if (had_one && of_last == 0) {
    if (last->second.phase == Phase::saved && !state_.survivors.contains(file.name)) {
      visit_.warn(
          strf("{} no longer begins with the records that were saved from it; all are kept, and some may be repeats",
               visit_.who));
    }
    state_.set_aside(file.name, options_.clock());
  }
}

void FileCollection::set_aside_missing(const std::vector<DeviceFile>& files) {
  Strings missing;
  for (const auto& [name, saved] : state_.files) {
    const DeviceFile* file = find_file(files, name);
    const bool was_asked_for = options_.name.empty() || name == trim(options_.name);
    if (file == nullptr ? was_asked_for : file->records.empty()) missing.push_back(name);
  }
  for (const std::string& name : missing) {
    // This may be the same terminal, emptied, and the same round may be scanned again. So the file is known again
    // only if it is long, and for a short while: it is set aside as if most of its time had passed.
    CollectState::SavedFile& last = state_.files.at(name);
    if (last.phase != Phase::saved || last.saved.runs < too_many_for_a_new_round) last.phase = Phase::wiped;
    state_.set_aside(name, options_.clock() - absence_lifetime + lifetime_after_empty);
  }
}

/// Once the satellite has let go of what was saved, it is known to erase. So what it showed again may have been new.
void FileCollection::add_doubted(const std::vector<DeviceFile>& files, RecordBatch& batch) {
  const auto is_held = [&](const DeviceFile& file) { return state_.files.contains(file.name); };
  if (state_.doubted.empty() || std::ranges::any_of(files, is_held)) return;
  visit_.warn_of_repeats("had the same records again right after an erase");
  batch.add(DeviceFile{{}, {}, std::exchange(state_.doubted, {})});
}

/// A device only adds at the end, so what is saved must be the beginning of the file.
std::size_t FileCollection::already_saved(const DeviceFile& file) {
  if (state_.last_erased && state_.last_erased->covers(file.records))
    visit_.warn_of_repeats("begins with the records that it last erased");
  const auto found = state_.files.find(file.name);
  if (state_.current && state_.current->fingerprint == fingerprint(file.records.front())) {
    if (std::exchange(state_.current, {})->phase == Phase::saved && found == state_.files.end()) return 1;
    visit_.warn_of_repeats("begins with a record that an unfinished job saved");
  }
  if (found == state_.files.end()) return 0;
  const auto& [saved, phase] = found->second;
  const std::size_t count = saved.covers(file.records).value_or(0);
  if (count > 0 && state_.unverified && phase == Phase::saved) {
    RecordBatch last = visit_.new_batch();
    last.add(DeviceFile{file.name, {}, {file.records[count - 1]}});
    if (journal_.contents().has_line(last.text)) return count;
    visit_.warn_of_repeats("has records that an earlier release noted as saved, and that are not in the output");
    return 0;
  }
  if (phase == Phase::saved) return count;
  if (phase == Phase::wiped || saved.runs < too_many_for_chance) {
    visit_.warn_of_repeats("begins with records that were saved, and may have been erased since");
    return 0;
  }
  visit_.note(strf(
      "{} begins with the very records that an unfinished job saved, so they were not erased; they are written once",
      visit_.who));
  return count;
}

/// How many of the download's first records a plain read has already put into the output.
std::size_t FileCollection::records_in_look(const RecordBatch& all) {
  const auto look = journal_.look(visit_.device);
  if (!look && options_.append && state_.files.empty() && journal_.is_unmarked() &&
      journal_.contents().has_line(all.text))
    visit_.warn_of_repeats(strf("begins with a record that is already in {}", show(journal_.output())));
  if (!look || look->text.empty() || (state_.wiped_at && *state_.wiped_at >= look->time)) return 0;
  Strings lines = split(look->text, '\n');
  lines.pop_back();
  // Since the look, the device may have been emptied at its keyboard, and the same articles scanned again.
  const bool believable = runs_of(lines).size() >= too_many_for_chance ||
                          std::chrono::abs(options_.clock() - look->time) <= plain_read_lifetime;
  const bool fits = all.text.starts_with(look->text) && believable;
  // What was saved before the look was taken is in an earlier file as well.
  if (!fits || (!look->collected && !state_.files.empty()))
    visit_.warn_of_repeats(strf("may have records that a plain download has put in {}", show(journal_.output())));
  return fits ? lines.size() : 0;
}

/// Returns whether the device holds anything that an erase should remove.
bool FileCollection::save_news(const std::vector<DeviceFile>& files) {
  RecordBatch all = visit_.new_batch();
  all.add(files);
  RecordBatch fresh = visit_.new_batch();
  if (!has_nothing_new(files)) {
    if (options_.erase && !options_.force) require_mostly_readable(files, options_.address);
    if (visit_.understand(files)) fresh.keep_all_bytes();
  }
  const bool is_first_reading = erases_ == 0 && !all.records.empty();
  if (is_first_reading) recognise_port(files);
  std::size_t in_look = is_first_reading ? records_in_look(all) : 0;
  const bool follows_look = in_look > 0;
  set_aside_missing(files);
  for (const DeviceFile& file : files) {
    if (!file.records.empty()) recognise_terminal(file);
  }
  // Each satellite has an address of its own.
  if (is_satellite(options_.address)) state_.absent_files.clear();
  add_doubted(files, fresh);
  bool erasable = false;
  for (const DeviceFile& file : files) {
    std::size_t looked_at = 0;
    for (; looked_at < file.records.size() && in_look > 0; ++looked_at)
      in_look -= 1 - file.damaged.count(file.records[looked_at]);
    if (file.records.empty() || state_.has_survived(file)) continue;
    const std::size_t saved = already_saved(file);
    if (erases_ == 0) visit_.saved_earlier += saved;
    fresh.add(file, saved, looked_at);
    state_.files[file.name] = {CollectState::Beginning::of(file.records)};
    state_.survivors.erase(file.name);
    erasable = true;
  }
  state_.unverified = false;
  state_.set_current_aside();
  state_.last_erased.reset();
  if (!erasable) state_.begun_in.clear();
  if (!fresh.records.empty() && options_.on_files)
    visit_.hold_event([&tell = options_.on_files, files] { tell(files); });
  visit_.save(fresh, follows_look);
  partial_.remove_if_within(all.text);
  return erasable;
}

/// Erasing all files should leave a table. So this one may have held scans, of which we now have the only copy.
void FileCollection::rescue(const std::vector<DeviceFile>& emptied) {
  RecordBatch batch = visit_.new_batch();
  batch.keep_all_bytes();
  batch.add(emptied);
  const Uninterruptible only_copy;
  journal_.commit(visit_.device, {{}, batch.hex}, state_.stored());
  fail(Exit::no_result,
       strf("the erase has also emptied the file {} of {}, which TABLE names; the bytes of its {} are kept in {}",
            emptied.front().name, visit_.who, counted(emptied.front().records.size(), "record"),
            show(hex_file(journal_.output()))),
       "If it holds scans, take it out of TABLE. If it is a table, set NAME to the file of the scans");
}

void FileCollection::run() {
  auto files = download_news();
  if (!files) return;
  std::optional<Error> failure;
  // The look after an erase is a download like any other, and a satellite counts its records as sent.
  while (save_news(*files) && options_.erase) {
    if (erases_++ == most_erases) {
      if (failure) throw Error(*failure);
      break;
    }
    const std::vector<DeviceFile> unsaved = left_out_;
    Aftermath after = erase_files(visit_, *files, [&](std::vector<DeviceFile>& found) { filter(found); });
    if (!unsaved.empty() && left_out_.empty()) rescue(unsaved);
    failure = after.failure;
    files = std::move(after.left);
    const auto is_done = [&](const DeviceFile& file) { return file.records.empty() || state_.has_survived(file); };
    if (state_.doubted.empty() && std::ranges::all_of(*files, is_done)) return;
  }
  if (erases_ > 0 && !std::exchange(state_.begun_in, {}).empty()) visit_.remember();
}

}  // namespace

void collect_files(Visit& visit) {
  FileCollection collection(visit);
  const auto failure = failure_of([&] { collection.run(); });
  collection.tell_of_partial();
  if (failure) throw Error(*failure);
}

}  // namespace shopwire::formula
