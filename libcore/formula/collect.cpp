#include "formula/collect.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "formula/passes.hpp"
#include "store/journal.hpp"
#include "store/partial_file.hpp"

namespace shopwire::formula {
namespace {

using Phase = CollectState::Phase;
using Beginning = CollectState::Beginning;
using Follower = CollectState::Follower;

constexpr int most_doubts = 5;
/// Fewer different records than this may well have been scanned a second time, in the same order.
constexpr std::size_t too_many_for_chance = 3;
/// For so long, even a look at fewer records is taken to be of those that the device has now.
constexpr auto look_lifetime = 10min;

std::string contents_of(const DeviceFile& file) { return fingerprint(join(file.records, "\n")); }

const DeviceFile* find_file(const std::vector<DeviceFile>& files, const std::string& name) {
  const auto found = std::ranges::find_if(files, [&](const DeviceFile& file) { return file.name == name; });
  return found == files.end() ? nullptr : &*found;
}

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

/// So many wrong checks point at the line's settings, and then the bytes that we have may not be the device's.
void require_mostly_readable(const std::vector<DeviceFile>& files, int address) {
  std::size_t damaged = 0;
  std::size_t all = 0;
  for (const DeviceFile& file : files) {
    all += file.records.size();
    for (const std::string& raw : file.records) damaged += file.damaged.count(raw);
  }
  if (damaged <= 1 || 2 * damaged <= all) return;
  fail(Exit::garbled,
       strf("{} of the {} of {} have a wrong check, so nothing was erased", damaged, counted(all, "record"),
            device_name(address)),
       "Check DATA_BITS, PARITY and CHECK in [formula]");
}

}  // namespace

Collector::Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options)
    : exchange_(exchange),
      journal_(journal),
      reporter_(reporter),
      options_(std::move(options)),
      device_(journal_name(options_.address)) {}

RecordBatch Collector::new_batch() const {
  return {options_.address, exchange_.settings(), options_.style, options_.clock()};
}

CollectState Collector::recall() {
  CollectState state = CollectState::from(journal_.recall(device_));
  journal_.require_writable(device_);
  return state;
}

void Collector::remember(const CollectState& state) { journal_.remember(device_, state.stored()); }

void Collector::warn_of_repeats(std::string_view why) {
  reporter_.warn(strf("{} {}; both are kept, and they may be repeats", device_name(options_.address), why));
}

/// With `follows_look`, the output holds the batch's predecessors, and must stay where it is.
void Collector::save(const RecordBatch& batch, CollectState& state, bool follows_look) {
  if (!batch.records.empty() || follows_look) {
    if (!options_.append && !follows_look && !journal_.is_output(state.begun_in)) journal_.start_new_output();
    state.begun_in = journal_.output_id();
  }
  state.wiped_at.reset();
  batch.warn_of_damage(reporter_, journal_.output());
  journal_.commit(device_, {batch.text, batch.hex, device_}, state.stored());
  for (const Record& record : batch.records) {
    if (options_.saved) options_.saved(record);
  }
}

/// The port may have had another name when the device's records were saved.
void Collector::recognise_device(const std::vector<DeviceFile>& files, CollectState& state) {
  using Port = Journal::Elsewhere::Port;
  if (!state.files.empty()) return;
  for (const Journal::Elsewhere& other : journal_.elsewhere(device_)) {
    const CollectState theirs = CollectState::from(other.state);
    std::size_t runs = 0;
    bool all_here = other.device == device_;
    for (const auto& [name, each] : theirs.files) {
      const DeviceFile* file = find_file(files, name);
      all_here = all_here && file != nullptr && each.saved.covers(file->records);
      runs += theirs.survivors.contains(name) ? 0 : each.saved.runs;
    }
    if (!all_here || runs == 0) continue;
    const bool same = other.port == Port::same || (other.port == Port::unknown && runs >= too_many_for_chance);
    if (same && journal_.take_over(other, device_, other.state)) {
      state = theirs;
      return;
    }
    warn_of_repeats("begins with records that were saved from a device of that number on another port");
  }
}

/// A device only adds at the end, so what is saved must be the beginning of the file.
std::size_t Collector::already_saved(const DeviceFile& file, const CollectState& state) {
  if (file.records.empty()) return 0;
  // A satellite erases what it remembers having sent. If it restarts in between, it confirms and erases nothing.
  if (state.last_erased && state.last_erased->covers(file.records))
    warn_of_repeats("begins with the records that it last erased");
  if (state.current && state.current->fingerprint == fingerprint(file.records.front()))
    warn_of_repeats("begins with a record that an unfinished job saved");
  const auto found = state.files.find(file.name);
  if (found == state.files.end()) return 0;
  const auto& [saved, phase] = found->second;
  const auto count = saved.covers(file.records);
  const std::string who = device_name(options_.address);
  if (!count && phase == Phase::saved && !state.survivors.contains(file.name)) {
    reporter_.warn(strf(
        "{} no longer begins with the records that were saved from it; all are kept, and some may be repeats", who));
  }
  if (count && state.unverified && phase == Phase::saved) {
    RecordBatch last = new_batch();
    last.add(DeviceFile{file.name, {}, {file.records[*count - 1]}});
    if (journal_.contents().has_line(last.text)) return *count;
    warn_of_repeats("has records that an earlier release noted as saved, and that are not in the output");
    return 0;
  }
  if (!count || phase == Phase::saved) return count.value_or(0);
  if (phase == Phase::wiped || saved.runs < too_many_for_chance) {
    warn_of_repeats("begins with records that were saved, and may have been erased since");
    return 0;
  }
  reporter_.note(strf(
      "{} begins with the very records that an unfinished job saved, so they were not erased; they are written once",
      who));
  return *count;
}

/// How many of the download's first records a plain read has already put into the output.
std::size_t Collector::records_in_look(const RecordBatch& all, const CollectState& state) {
  const auto look = journal_.look(device_);
  if (!look && options_.append && state.files.empty() && journal_.is_unmarked() &&
      journal_.contents().has_line(all.text))
    warn_of_repeats(strf("begins with a record that is already in {}", show(journal_.output())));
  if (!look || look->text.empty() || (state.wiped_at && *state.wiped_at >= look->time)) return 0;
  Strings lines = split(look->text, '\n');
  lines.pop_back();
  // Since the look, the device may have been emptied at its keyboard, and the same articles scanned again.
  const bool believable =
      runs_of(lines).size() >= too_many_for_chance || std::chrono::abs(options_.clock() - look->time) <= look_lifetime;
  const bool fits = all.text.starts_with(look->text) && believable;
  // What was saved before the look was taken is in an earlier file as well.
  if (!fits || (!look->collected && !state.files.empty()))
    warn_of_repeats(strf("may have records that a plain download has put in {}", show(journal_.output())));
  return fits ? lines.size() : 0;
}

/// Nothing if the device has only what is saved. Then its twins need no second pass.
std::optional<Download> Collector::download_news(CollectState& state) {
  const auto tidy = [&](std::vector<DeviceFile>& files) {
    if (options_.name.empty()) drop_table(files, options_.table);
    follow_renamed(files, state);
  };
  const auto is_known = [&](std::vector<DeviceFile> files) {
    tidy(files);
    std::erase_if(files, [](const DeviceFile& file) { return file.records.empty(); });
    return !state.unverified && files.size() == state.files.size() &&
           std::ranges::all_of(files, [&](const DeviceFile& file) {
             const auto found = state.files.find(file.name);
             return found != state.files.end() && found->second.phase == Phase::saved &&
                    found->second.saved.covers(file.records) == file.records.size() &&
                    (!options_.erase || state.survivors.contains(file.name));
           });
  };
  auto download = download_unless_known(exchange_, options_.address, options_.name, reporter_, is_known);
  if (!download) return {};
  if (options_.may_be_absent && download->failure &&
      download->failure->detail == static_cast<int>(ResultCode::file_opened))
    return Download{};
  tidy(download->files);
  return download;
}

std::size_t Collector::take_files() {
  CollectState state = recall();
  const auto download = download_news(state);
  if (!download) return 0;
  const auto& files = download->files;
  const auto& failure = download->failure;
  RecordBatch all = new_batch();
  all.add(files);
  const PartialFile partial(journal_.name(), device_name(options_.address), options_.style.framing());
  if (failure) {
    Error error = *failure;
    partial.keep(all.text, error);
    throw Error(std::move(error));
  }
  if (!all.records.empty()) recognise_device(files, state);
  std::size_t in_look = all.records.empty() ? 0 : records_in_look(all, state);
  const bool follows_look = in_look > 0;
  CollectState next = state;
  if (options_.name.empty()) next.files.clear();
  if (options_.name.empty()) next.survivors.clear();
  next.unverified = false;
  next.current.reset();
  next.last_erased.reset();
  RecordBatch fresh = new_batch();
  bool erasable = false;
  for (const DeviceFile& file : files) {
    std::size_t looked_at = 0;
    for (; looked_at < file.records.size() && in_look > 0; ++looked_at)
      in_look -= 1 - file.damaged.count(file.records[looked_at]);
    next.files.erase(file.name);
    next.survivors.erase(file.name);
    if (file.records.empty()) continue;
    next.files[file.name] = {Beginning::of(file.records)};
    if (const auto kept = state.survivors.find(file.name);
        kept != state.survivors.end() && kept->second == contents_of(file)) {
      next.survivors.insert(*kept);
      continue;
    }
    const std::size_t saved = already_saved(file, state);
    saved_earlier_ += saved;
    fresh.add(file, saved, looked_at);
    erasable = true;
  }
  if (!erasable) next.begun_in.clear();
  if (!fresh.records.empty() && options_.on_files) options_.on_files(files);
  save(fresh, next, follows_look);
  partial.remove_if_within(all.text);
  if (erasable && options_.erase) erase_files(files, std::move(next));
  return fresh.records.size();
}

/// Downloads again, and puts back into `state` the files of `before` that are still there. Returns whether any is.
bool Collector::note_what_is_left(const std::vector<DeviceFile>& erased, const CollectState& before,
                                  CollectState& state) {
  Reporter silent;
  const Download left = try_download(exchange_, options_.address, options_.name, silent);
  if (left.failure && left.failure->detail != static_cast<int>(ResultCode::file_opened)) throw Error(*left.failure);
  bool any = false;
  for (const DeviceFile& file : left.files) {
    const auto saved = before.files.find(file.name);
    if (find_file(erased, file.name) == nullptr || saved == before.files.end() ||
        !saved->second.saved.covers(file.records))
      continue;
    state.files[file.name] = {saved->second.saved};
    any = true;
  }
  return any;
}

void Collector::erase_files(const std::vector<DeviceFile>& files, CollectState state) {
  const int address = options_.address;
  require_mostly_readable(files, address);
  CollectState erased = state;
  erased.begun_in.clear();
  for (const DeviceFile& file : files) {
    if (!file.records.empty()) state.files.at(file.name).phase = Phase::erasing;
    erased.files.erase(file.name);
  }
  check_stop();
  const Uninterruptible see_it_through;
  remember(state);
  try {
    if (!delete_records(exchange_, address, options_.name.empty() ? "*" : padded_name(options_.name)))
      fail_answer(address, "the deletion", word(Status::no_file));
  } catch (const Error& error) {
    if (error.code != Exit::refused && error.code != Exit::no_result)
      fail_at("the records are saved, but may not be erased", error);
    // That may be the answer to a second copy of the command, after the first has erased. Only the device can tell.
    if (at_place("the records are saved, but may not be erased",
                 [&] { return note_what_is_left(files, state, erased); })) {
      erased.begun_in = state.begun_in;
      remember(erased);
      fail_at("the records are saved, but not erased", error);
    }
  }
  if (is_satellite(address)) erased.last_erased = Beginning::of(files.front().records);
  if (options_.watch_survivors && !is_satellite(address)) note_what_is_left(files, state, erased);
  for (const DeviceFile& file : files) {
    if (erased.files.contains(file.name)) erased.survivors[file.name] = contents_of(file);
  }
  remember(erased);
}

Follower Collector::look_ahead(const Strings& current) {
  try {
    const Strings next = current_file(exchange_, options_.address, 2, current).records;
    if (next.size() == 1) return {Follower::Kind::none};
    return next.size() == 2 && next[0] != next[1] ? Follower{Follower::Kind::known, fingerprint(next[1])} : Follower{};
  } catch (const Error& error) {
    if (error.code != Exit::refused) throw;
    return {};
  }
}

bool Collector::current_is_saved(const CollectState::SavedRecord& now, const CollectState& state, bool just_tried) {
  if (!state.current || state.current->fingerprint != now.fingerprint) return false;
  if (state.current->phase == Phase::saved) return true;
  const Follower& then = state.current->follower;
  // A terminal in its cradle scans nothing, but between two runs it may have been out and scanned a twin.
  const bool unmoved =
      then == now.follower && (then.kind == Follower::Kind::known || (then.kind == Follower::Kind::none && just_tried));
  if (unmoved && state.current->phase == Phase::erasing) return true;
  if (then == now.follower || then.kind == Follower::Kind::none)
    warn_of_repeats("has a record like the one that was saved and may have been erased");
  return false;
}

/// `doubts` counts how often in a row the answer to this was lost.
void Collector::erase_current(CollectState& state, int& doubts) {
  check_stop();
  const Uninterruptible see_it_through;
  state.current->phase = Phase::erasing;
  remember(state);
  try {
    if (!delete_records(exchange_, options_.address, "-"))
      fail_answer(options_.address, "the deletion of its current record", word(Status::no_file));
    doubts = 0;
    state.current.reset();
    remember(state);
  } catch (const Error& error) {
    // This command is sent only once, so a refusal shows that the record is still there.
    if (error.code == Exit::refused) state.current->phase = Phase::saved;
    if (error.code == Exit::refused) remember(state);
    if (error.code != Exit::unknown_outcome || ++doubts > most_doubts) throw;
  }
}

std::size_t Collector::take_records(std::size_t limit) {
  const int address = options_.address;
  CollectState state = recall();
  std::size_t taken = 0;
  std::vector<DeviceFile> seen;
  for (int doubts = 0; taken < limit || doubts > 0;) {
    const DeviceFile current = current_file(exchange_, address, 1);
    if (current.records.empty()) break;
    if (doubts == 0) seen.push_back(current);
    const CollectState::SavedRecord record{fingerprint(current.records[0]), look_ahead(current.records)};
    const bool saved = current_is_saved(record, state, doubts > 0);
    if (!saved && taken == limit) break;
    RecordBatch batch = new_batch();
    if (!saved) batch.add(current);
    if (taken == 0 && !saved) warn_if_saved_otherwise(batch, record, state);
    state.current = record;
    save(batch, state);
    taken += saved ? 0 : 1;
    if (!current.damaged.empty()) require_mostly_readable(seen, address);
    erase_current(state, doubts);
  }
  state.current.reset();
  state.begun_in.clear();
  remember(state);
  return taken;
}

/// One record at a time cannot be compared with what a download of whole files, or one on another port, has saved.
void Collector::warn_if_saved_otherwise(const RecordBatch& first, const CollectState::SavedRecord& record,
                                        CollectState& state) {
  bool saved = std::erase_if(state.files, [&](const auto& file) { return !state.survivors.contains(file.first); }) > 0;
  const auto look = options_.append ? journal_.look(device_) : std::nullopt;
  saved = saved || (look && !first.text.empty() && look->text.starts_with(first.text));
  for (const Journal::Elsewhere& other : journal_.elsewhere(device_)) {
    const auto theirs = CollectState::from(other.state).current;
    saved = saved || (other.device == device_ && theirs && theirs->fingerprint == record.fingerprint);
  }
  if (saved) warn_of_repeats("has records that another download has saved");
}

}  // namespace shopwire::formula
