#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "formula/visit.hpp"

// Erasing whole files, and finding out what became of each.

namespace shopwire::formula {
namespace {

/// A satellite that never erases would otherwise add to the journal at every visit.
constexpr std::size_t most_doubted_copies = 3;

struct HeldWarnings : Reporter {
  void warn(std::string_view message) override { messages.emplace_back(message); }
  Strings messages;
};

bool is_end_of(const Strings& rest, const Strings& all) {
  return !rest.empty() && rest.size() < all.size() && std::equal(rest.rbegin(), rest.rend(), all.rbegin());
}

class FileErasure {
 public:
  FileErasure(Visit& visit, const std::vector<DeviceFile>& files, const FileFilter& filter)
      : visit_(visit), state_(visit.state), address_(visit.options.address), filter_(filter) {
    for (const DeviceFile& file : files) {
      if (!file.records.empty() && !state_.has_survived(file)) targets_.push_back(&file);
    }
  }

  Aftermath run();

 private:
  using Phase = CollectState::Phase;
  enum class Reply { not_asked, lost, confirmed, refused };

  std::size_t still_there(const std::string& name) const;
  bool may_be_scanned_again(const std::string& name) const;
  void set_phase(Phase phase);
  Contents look();
  void send();
  void give_up(Error error);
  void doubt(const DeviceFile& file, std::size_t count);
  bool settle(const DeviceFile& file, Erased result);
  Error why_not_erased() const;

  Visit& visit_;
  CollectState& state_;
  int address_;
  const FileFilter& filter_;
  std::vector<const DeviceFile*> targets_;
  std::vector<DeviceFile> left_;
  HeldWarnings warnings_;  ///< Those of the last look, which must not wait for the console.
  Reply reply_ = Reply::not_asked;
  std::optional<Error> refusal_;
  bool is_untouched_ = true;  ///< No erase has been sent since the device was last seen as it was read.
};

/// How many records of the saved file the last look has found.
std::size_t FileErasure::still_there(const std::string& name) const {
  const DeviceFile* file = find_file(left_, name);
  const auto saved = state_.files.find(name);
  return file == nullptr || saved == state_.files.end() ? 0 : saved->second.saved.covers(file->records).value_or(0);
}

/// A satellite goes on receiving during the erase, and one article is often scanned twice.
bool FileErasure::may_be_scanned_again(const std::string& name) const {
  return is_satellite(address_) && (reply_ == Reply::lost || reply_ == Reply::confirmed) &&
         state_.files.at(name).saved.runs < too_many_for_chance;
}

void FileErasure::set_phase(Phase phase) {
  for (const DeviceFile* file : targets_) state_.files.at(file->name).phase = phase;
}

Contents FileErasure::look() {
  warnings_.messages.clear();
  visit_.begin_reading();
  Download download = download_unless_known(visit_.exchange, address_, visit_.options.name, warnings_, {}).value();
  visit_.end_reading();
  if (download.failure && !download.found_no_file()) throw Error(*download.failure);
  left_ = std::move(download.files);
  filter_(left_);
  const auto kept = static_cast<std::size_t>(
      std::ranges::count_if(targets_, [&](const DeviceFile* file) { return still_there(file->name) > 0; }));
  const bool has_more =
      std::ranges::any_of(left_, [&](const DeviceFile& file) { return still_there(file.name) < file.records.size(); });
  if (kept < targets_.size()) return has_more ? Contents::different : Contents::gone;
  is_untouched_ = !has_more && !may_be_scanned_again(targets_.front()->name);
  // Without a confirmation the erase would be repeated, and would take records with it that may be new.
  return has_more || (!is_untouched_ && reply_ == Reply::lost) ? Contents::different : Contents::as_read;
}

void FileErasure::send() {
  const std::string& name = visit_.options.name;
  reply_ = Reply::lost;
  is_untouched_ = false;
  try {
    // A satellite erases only what it has sent, so with no download in between a repeat can take nothing more. A look
    // would do harm here: it could not tell an erase that was lost from an article that was scanned again.
    const auto erase = is_satellite(address_) ? delete_records : delete_once;
    if (!erase(visit_.exchange, address_, name.empty() ? "*" : padded_name(name)))
      fail_answer(address_, "the deletion", word(Status::no_file));
    reply_ = Reply::confirmed;
  } catch (const Error& error) {
    if (error.code != Exit::refused && error.code != Exit::no_result) throw;
    // A refusal is only a hint too: it may answer a copy of the command that the line has made.
    reply_ = Reply::refused;
    refusal_ = error;
  }
}

/// For a device that cannot be looked at, or that never hears the erase. It returns only if the erase was confirmed.
void FileErasure::give_up(Error error) {
  const Uninterruptible brief;
  const bool believed = reply_ == Reply::confirmed && !is_untouched_;
  set_phase(is_untouched_ ? Phase::saved : believed ? Phase::wiped : Phase::erasing);
  if (believed) state_.begun_in.clear();
  visit_.remember();
  if (believed && concerns_one_device(error))
    return visit_.warn(strf("{} confirmed the erase, but that could not be checked: {}", visit_.who, error.cause));
  if (error.code == Exit::interrupted) throw Error(error);
  if (error.code == Exit::unknown_outcome) error.code = Exit::silent;
  fail_at(is_untouched_ ? "the records are saved, but not erased" : "the records are saved, but may not be erased",
          error);
}

void FileErasure::doubt(const DeviceFile& file, std::size_t count) {
  if (state_.doubted.size() >= most_doubted_copies * file.records.size()) return;
  for (const std::string& raw : std::span(find_file(left_, file.name)->records).first(count)) {
    if (!file.damaged.contains(raw)) state_.doubted.push_back(raw);
  }
}

/// Notes what became of a file. Returns false if it may be in a terminal that is no longer in the cradle.
bool FileErasure::settle(const DeviceFile& file, Erased result) {
  CollectState::SavedFile& saved = state_.files.at(file.name);
  const DeviceFile* left = find_file(left_, file.name);
  const bool satellite = is_satellite(address_);
  if (const std::size_t count = still_there(file.name); count > 0) {
    if (may_be_scanned_again(file.name)) doubt(file, count);
    if (satellite || result != Erased::unknown) saved.phase = Phase::saved;
    // An erase that takes some files and leaves others has left tables.
    if (result == Erased::yes) state_.note_survivor(*left);
    return true;
  }
  if (reply_ == Reply::confirmed && left != nullptr && is_end_of(left->records, file.records) &&
      (!satellite || runs_of(left->records).size() >= too_many_for_chance)) {
    saved = {CollectState::Beginning::of(left->records)};
    return true;
  }
  if (reply_ == Reply::confirmed || satellite) {
    // One article is often scanned again, so after an erase that was confirmed and checked, a few prove nothing.
    if (satellite && (reply_ != Reply::confirmed || saved.saved.runs >= too_many_for_chance))
      state_.last_erased = saved.saved;
    state_.files.erase(file.name);
    return true;
  }
  // An empty terminal is probably the one that was erased. If it is another, the records return with a warning.
  if (result == Erased::yes) saved.phase = Phase::wiped;
  if (result == Erased::not_sent) saved.phase = Phase::saved;
  state_.set_aside(file.name, visit_.options.clock());
  return result == Erased::yes;
}

Error FileErasure::why_not_erased() const {
  Error error(
      Exit::no_result, visit_.who + " confirmed the erase, and still holds them",
      "They are not saved again. If the file is a loaded table, name it in TABLE; otherwise empty the device by "
      "other means");
  if (reply_ == Reply::refused) error = *refusal_;
  if (reply_ == Reply::lost) error = {Exit::silent, visit_.who + " did not answer the erase"};
  if (reply_ == Reply::not_asked) error = {Exit::no_result, visit_.who + " kept getting new ones", "Try again"};
  error.cause = "the records are saved, but not erased: " + error.cause;
  return error;
}

Aftermath FileErasure::run() {
  check_stop();
  set_phase(Phase::erasing);
  visit_.remember();
  Erased result{};
  try {
    result = erase_and_check({[&] { return look(); }, [&] { send(); }, visit_.seen_at(),
                              std::max(visit_.exchange.settings().retries + 1, 2)},
                             visit_.exchange.clock());
  } catch (const Error& error) {
    give_up(error);
    return {};
  }
  const Uninterruptible see_it_through;
  bool is_same_device = true;
  for (const DeviceFile* file : targets_) is_same_device = settle(*file, result) && is_same_device;
  const bool some_remain = std::ranges::any_of(targets_, [&](const DeviceFile* file) {
    return state_.files.contains(file->name) && !state_.survivors.contains(file->name);
  });
  if (!some_remain) state_.begun_in.clear();
  visit_.remember();
  if (!is_same_device) {
    fail(
        result == Erased::not_sent ? Exit::no_result : Exit::unknown_outcome,
        strf("the records are saved, but may not be erased: {} now holds something else, so it may be another terminal",
             visit_.who),
        "Run the job again, with each terminal in its cradle in turn");
  }
  const bool is_refused = reply_ == Reply::refused || (result == Erased::ignored && !is_satellite(address_));
  // A satellite that restarts forgets what it has sent, and then erases nothing. So it gets another try.
  if (some_remain && is_refused) throw why_not_erased();
  for (const std::string& message : warnings_.messages) visit_.warn(message);
  return {std::move(left_), some_remain ? std::optional(why_not_erased()) : std::nullopt};
}

}  // namespace

Aftermath erase_files(Visit& visit, const std::vector<DeviceFile>& files, const FileFilter& filter) {
  return FileErasure(visit, files, filter).run();
}

}  // namespace shopwire::formula
