#include <algorithm>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "formula/commands.hpp"
#include "formula/misreading.hpp"
#include "formula/visit.hpp"

// Collecting record by record: read the current record and the next, save the first, erase it, and read again.

namespace shopwire::formula {
namespace {

constexpr int most_doubts = 5;
/// How many records are read ahead to judge the settings, when the first two leave a doubt.
constexpr int records_in_survey = 20;
/// Counting twins takes a download of them all. So after an erase that worked at once, so many are believed.
constexpr int twins_on_trust = 50;
/// If telling the caller of a record takes longer, the terminal may have left its cradle meanwhile.
constexpr Duration prompt_event = 100ms;

class RecordCollection {
 public:
  explicit RecordCollection(Visit& visit)
      : visit_(visit), exchange_(visit.exchange), state_(visit.state), address_(visit.options.address) {}

  bool run(std::size_t limit);

 private:
  using Phase = CollectState::Phase;
  using Follower = CollectState::Follower;
  using SavedRecord = CollectState::SavedRecord;

  void read_current();
  std::optional<DeviceFile> read_ahead(int count);
  std::optional<SavedRecord> read_with_follower();
  std::size_t count_twins();
  bool open_scans();
  void understand();
  void recognise(const std::optional<SavedRecord>& now);
  bool is_saved(const SavedRecord& now);
  void warn_if_saved_otherwise(const RecordBatch& first, const SavedRecord& record);
  void save(const SavedRecord& record, bool saved_before);
  Contents look();
  void erase();
  void note_doubt();

  Visit& visit_;
  Exchange& exchange_;
  CollectState& state_;
  int address_;
  DeviceFile current_;  ///< One record, or none.
  Strings ahead_;       ///< That record and the next.
  std::vector<DeviceFile> seen_;
  int doubts_ = 0;  ///< How often in a row the terminal did not hold what we expected.
  int trust_ = 0;
  std::size_t twins_ = 0;  ///< How many equal records the file began with before the erase; 0 if not counted.
  int surveyed_ = 0;
  bool is_understood_ = false;
  bool keeps_bytes_ = false;
  bool is_sent_ = false;
  bool is_confirmed_ = false;
};

void RecordCollection::read_current() {
  visit_.begin_reading();
  current_ = current_file(exchange_, address_, 1);
  visit_.end_reading();
}

/// Nothing from a terminal that gives only one record at a time.
std::optional<DeviceFile> RecordCollection::read_ahead(int count) {
  try {
    DeviceFile file = current_file(exchange_, address_, count, current_.records);
    visit_.end_reading();
    return file;
  } catch (const Error& error) {
    if (error.code != Exit::refused) throw;
    return {};
  }
}

/// Nothing if the current record is no longer the one that was read.
std::optional<CollectState::SavedRecord> RecordCollection::read_with_follower() {
  const std::string& raw = current_.records.front();
  const auto next = read_ahead(2);
  ahead_ = next ? next->records : current_.records;
  if (ahead_.empty() || ahead_.front() != raw) return {};
  if (!next || (ahead_.size() == 2 && ahead_[1] == raw)) return SavedRecord{fingerprint(raw), {}};
  if (ahead_.size() == 1) return SavedRecord{fingerprint(raw), {Follower::Kind::none}};
  return SavedRecord{fingerprint(raw), {Follower::Kind::known, fingerprint(ahead_[1])}};
}

std::size_t RecordCollection::count_twins() {
  for (int count = 4;; count *= 4) {
    const auto file = read_ahead(count);
    const std::size_t twins = !file || file->records.empty() ? 0 : runs_of(file->records).front().count;
    if (twins < static_cast<std::size_t>(count)) return twins;
  }
}

/// The current record is that of the open file, and a table may stay open after it was loaded.
bool RecordCollection::open_scans() {
  const CollectOptions& options = visit_.options;
  if (current_.records.empty() && !current_.is_missing) return true;
  const LoadedTables tables = visit_.loaded_tables();
  if (options.name.empty() && options.table.empty() && tables.empty()) return true;
  const auto opens = [&] {
    const std::string open = open_file_name(exchange_, address_);
    if (options.name.empty()) return !open.empty() && !names_table(options.table, open) && !tables.has_name(open);
    if (open == trim(options.name)) return true;
    open_file(exchange_, address_, options.name);
    read_current();
    return open_file_name(exchange_, address_) == trim(options.name);
  };
  return result_or(false, opens, concerns_one_device);
}

void RecordCollection::understand() {
  if (is_understood_ || --surveyed_ > 0) return;
  const Evidence evidence = evidence_in(address_, ahead_, exchange_.settings());
  is_understood_ = evidence == Evidence::for_settings;
  keeps_bytes_ = false;
  if (evidence != Evidence::unclear) return;
  const DeviceFile survey = ahead_.size() == 1 ? current_ : read_ahead(records_in_survey).value_or(current_);
  surveyed_ = static_cast<int>(survey.records.size());
  keeps_bytes_ = visit_.understand({&survey, 1});
}

/// Several terminals may share an address, and each may have left its cradle with a record that is saved.
void RecordCollection::recognise(const std::optional<SavedRecord>& now) {
  if (state_.current && now && state_.current->fingerprint == now->fingerprint) return;
  const bool has_moved_on = state_.current && now && state_.current->follower.fingerprint == now->fingerprint;
  if (!has_moved_on) state_.set_current_aside();
  state_.current.reset();
  const auto returned = std::ranges::find_if(state_.absent_records, [&](const SavedRecord& each) {
    return now && each.fingerprint == now->fingerprint &&
           (each.follower == now->follower || each.follower.kind != Follower::Kind::known);
  });
  if (returned == state_.absent_records.end()) return;
  state_.current = *returned;
  if (returned->follower.kind != Follower::Kind::known) state_.current->phase = Phase::wiped;
  state_.absent_records.erase(returned);
}

bool RecordCollection::is_saved(const SavedRecord& now) {
  if (!state_.current) return false;
  if (state_.current->phase == Phase::saved) return true;
  const Follower& then = state_.current->follower;
  // A terminal in its cradle scans nothing, but between two runs it may have been out and scanned a twin.
  const bool unmoved = then == now.follower && then.kind == Follower::Kind::known;
  if (unmoved && state_.current->phase == Phase::erasing) return true;
  if (then == now.follower || then.kind == Follower::Kind::none) {
    visit_.warn_of_repeats("has a record like the one that was saved and may have been erased");
  } else {
    state_.set_current_aside();  // It was erased, unless this is another terminal that begins with the same article.
  }
  return false;
}

/// One record at a time cannot be compared with what a download of whole files, or one on another port, has saved.
void RecordCollection::warn_if_saved_otherwise(const RecordBatch& first, const SavedRecord& record) {
  Journal& journal = visit_.journal;
  bool saved =
      std::erase_if(state_.files, [&](const auto& file) { return !state_.survivors.contains(file.first); }) > 0;
  const auto look = visit_.options.append ? journal.look(visit_.device) : std::nullopt;
  saved = saved || (look && !first.text.empty() && look->text.starts_with(first.text));
  for (const Journal::Elsewhere& other : journal.elsewhere(visit_.device)) {
    const auto theirs = CollectState::from(other.state).current;
    saved = saved || (other.device == visit_.device && theirs && theirs->fingerprint == record.fingerprint);
  }
  if (saved) visit_.warn_of_repeats("has records that another download has saved");
}

void RecordCollection::save(const SavedRecord& record, bool saved_before) {
  RecordBatch batch = visit_.new_batch();
  if (keeps_bytes_) batch.keep_all_bytes();
  if (!saved_before) batch.add(current_);
  if (visit_.saved_now == 0 && !saved_before) warn_if_saved_otherwise(batch, record);
  state_.current = record;
  visit_.save(batch);
  if (doubts_ == 0) seen_.push_back(current_);
  if (!current_.damaged.empty() && !visit_.options.force) require_mostly_readable(seen_, address_);
}

Contents RecordCollection::look() {
  const SavedRecord& before = *state_.current;
  const Contents changed = is_confirmed_ ? Contents::gone : Contents::different;
  read_current();
  if (current_.records.empty() || fingerprint(current_.records.front()) != before.fingerprint) return changed;
  if (is_sent_ && before.follower.kind == Follower::Kind::unknown) {
    // Twins look the same before and after, but for their number.
    if (!is_confirmed_ || twins_ == 0) return changed;
    return count_twins() == twins_ ? Contents::as_read : Contents::gone;
  }
  const auto now = read_with_follower();
  return now && now->follower == before.follower ? Contents::as_read : Contents::different;
}

void RecordCollection::note_doubt() {
  is_understood_ = false;
  surveyed_ = trust_ = 0;
  if (++doubts_ <= most_doubts) return;
  fail(Exit::unknown_outcome, strf("whether {} has deleted its current record is unknown", visit_.who),
       "Check the line");
}

void RecordCollection::erase() {
  check_stop();
  is_sent_ = is_confirmed_ = false;
  bool is_untouched = true;
  bool is_slow = false;
  const auto look_and_note = [&] {
    const Contents found = look();
    is_untouched = !is_sent_ || found == Contents::as_read;
    is_slow = is_slow || (is_sent_ && is_untouched);
    return found;
  };
  const auto send = [&] {
    is_sent_ = true;
    is_untouched = false;
    is_confirmed_ = delete_once(exchange_, address_, "-");
    if (!is_confirmed_) fail_answer(address_, "the deletion of its current record", word(Status::no_file));
  };
  state_.current->phase = Phase::erasing;
  visit_.remember();
  Erased result{};
  try {
    result = erase_and_check({look_and_note, send, visit_.seen_at(), most_doubts + 1}, exchange_.clock());
  } catch (const Error& error) {
    const Uninterruptible brief;
    if (is_confirmed_) state_.current->phase = Phase::wiped;
    // The command was sent only once, so a refusal shows that the record is still there.
    if (is_untouched || (error.code == Exit::refused && !is_confirmed_)) state_.current->phase = Phase::saved;
    visit_.remember();
    throw;
  }
  const Uninterruptible see_it_through;
  if (is_untouched) state_.current->phase = Phase::saved;
  const bool was_believed = state_.current->follower.kind == Follower::Kind::unknown && twins_ == 0;
  if (result == Erased::yes) state_.current.reset();
  visit_.remember();
  if (result == Erased::ignored) {
    fail(Exit::no_result,
         strf("the record is saved, but not erased: {} confirmed the erase, and still holds it", visit_.who),
         "It is not saved again. Try DOWNLOAD=file, or download without --current");
  }
  if (result != Erased::yes) return note_doubt();
  doubts_ = 0;
  trust_ = is_slow ? 0 : was_believed ? trust_ - 1 : twins_on_trust;
}

bool RecordCollection::run(std::size_t limit) {
  if (limit > 0) read_current();
  for (bool is_first = true; visit_.saved_now < limit || doubts_ > 0; is_first = false) {
    const Instant before_events = exchange_.clock().now();
    visit_.release_events();
    const bool has_waited = exchange_.clock().now() - before_events > prompt_event;
    if (has_waited) read_current();
    if ((is_first || has_waited || doubts_ > 0) && !open_scans()) return false;
    if (current_.records.empty()) {
      recognise({});
      break;
    }
    const auto record = read_with_follower();
    if (!record) {
      note_doubt();
      read_current();
      continue;
    }
    if (is_first || has_waited || doubts_ > 0) recognise(record);
    const bool saved_before = is_saved(*record);
    if (!saved_before && visit_.saved_now == limit) break;
    understand();
    twins_ = trust_ <= 0 && ahead_.size() == 2 && ahead_[0] == ahead_[1] ? count_twins() : 0;
    save(*record, saved_before);
    erase();
  }
  state_.current.reset();
  state_.begun_in.clear();
  visit_.remember();
  return true;
}

}  // namespace

bool collect_records(Visit& visit, std::size_t limit) { return RecordCollection(visit).run(limit); }

}  // namespace shopwire::formula
