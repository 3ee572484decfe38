#include "store/journal_file.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "store/output_name.hpp"

namespace shopwire {
namespace {

constexpr std::uint64_t compact_above = std::uint64_t{1} << 20;
constexpr int most_tries = 20;

JournalSnapshot::Devices with_state(JournalSnapshot::Devices devices, const std::string& device, const State& state) {
  devices[device] = state;
  return without_empty_values(std::move(devices));
}

/// A helper lies in the work folder of its file, or was left beside that file by release 1.0.0.
bool is_helper(const Path& path) { return folder_of(path).extension() == ".work" || path.extension() == ".witness"; }

/// Forgets the paths that a stranger may have put into the journal. Waiting records then go to the job's own output.
void drop_strange_paths(JournalSnapshot& entry, const Path& journal) {
  const auto is_strange_helper = [&](const Path& helper) {
    return !helper.empty() && !is_helper(helper) && !may_follow(journal, work_folder(helper));
  };
  if (is_strange_helper(entry.spent_helper)) entry.spent_helper.clear();
  if (entry.append &&
      (is_strange_helper(entry.append->plan.helper) || !may_follow(journal, work_folder(entry.append->plan.file))))
    entry.append.reset();
  for (auto& [device, waiting] : entry.waiting) {
    if (!waiting.output.empty() && !may_follow(journal, companion(waiting.output, "journal"))) waiting.output.clear();
  }
}

}  // namespace

JournalSnapshot JournalFile::peek(const Path& path) {
  std::string text;
  try {
    text = read_file(path, 4 * max_file_size);
  } catch (const Error& error) {
    if (error.code == Exit::no_input) return {};
    fail(Exit::output, error.cause, "Check its mode and owner. Do not delete it: it prevents repeats");
  }
  return at_place(show(path), [&] { return JournalSnapshot::last_in(text, path); });
}

JournalFile::JournalFile(Path path, std::string line_name, Reporter& reporter)
    : path_(std::move(path)), reporter_(reporter), entry_(peek(path_)) {
  const bool was_appending = entry_.append.has_value();
  drop_strange_paths(entry_, path_);
  if (was_appending && !entry_.append)
    reporter.warn(strf("every user may write {}, so its last records are saved anew, and may be repeats", show(path_)));
  if (!line_name.empty()) entry_.line_name = std::move(line_name);
  if (!entry_.spent_helper.empty()) spent_.insert(entry_.spent_helper);
  if (file_info(path_) && can_write_in(folder_of(path_)) && !can_replace(path_)) {
    fail(Exit::output, strf("{} belongs to another user, in a folder where only its owner may replace it", show(path_)),
         "Run all jobs as one user, or use a folder without the sticky bit");
  }
}

JournalFile::~JournalFile() { tidy_up(); }

bool JournalFile::tidy_up() noexcept {
  try {
    if (entry_.empty()) {
      log_.reset();
      remove_file(path_);
      if (!spent_.empty()) sync_folder(folder_of(path_));
      stored_ = true;
      remove_spent_helpers();
    } else if (!stored_ || !held_lines_.empty() || (!spent_.empty() && !entry_.append)) {
      announce(entry_);
    }
    return !entry_.append;
  } catch (const std::exception&) {
    return false;  // The file is right as it is; the next run tidies up.
  }
}

State JournalFile::state_of(std::string_view device) const {
  const auto found = entry_.devices.find(device);
  return found == entry_.devices.end() ? State{} : found->second;
}

void JournalFile::add_to_log(std::string_view line, bool synced) {
  try {
    log_->write(line);
    if (synced) log_->sync();
  } catch (const Error&) {
    log_.reset();
    throw;
  }
}

/// Makes `next` the journal's entry. If that fails, entry_ stays as it was.
void JournalFile::announce(JournalSnapshot next) {
  stored_ = false;
  // The first entry of a run replaces the file, and so does the first after a failure. That drops a torn last line.
  if (log_ && log_->size() < compact_above) {
    add_to_log(next.line(path_), true);
  } else {
    log_.reset();
    write_file(path_, std::string(journal_version_line) + next.line(path_));
    log_.emplace(path_, File::Mode::append);
  }
  entry_ = std::move(next);
  stored_ = true;
  held_lines_.clear();
  remove_spent_helpers();
}

/// Adds a line that says what has just been changed in entry_.
void JournalFile::amend(std::string_view line, bool synced) {
  if (!std::exchange(stored_, false) || !log_) return announce(entry_);
  add_to_log(line, synced);
  stored_ = true;
}

void JournalFile::remove_spent_helpers() {
  std::erase_if(spent_, [&](const Path& helper) {
    if (entry_.append && entry_.append->plan.helper == helper) return true;
    std::error_code error;
    std::filesystem::remove(helper, error);
    std::error_code still_in_use;
    if (folder_of(helper).extension() == ".work") std::filesystem::remove(folder_of(helper), still_in_use);
    return !error;
  });
}

void JournalFile::finish_append(std::size_t arrived) {
  entry_.finish_append(arrived);
  if (!entry_.spent_helper.empty()) spent_.insert(entry_.spent_helper);
}

void JournalFile::store(const std::string& device, const State& state) {
  store_all(with_state(entry_.devices, device, state));
}

void JournalFile::store(const std::string& device, const State& state, JournalSnapshot::Waiting records,
                        const OutputFile& output) {
  store_all(with_state(entry_.devices, device, state), device, std::move(records), output);
}

void JournalFile::store_all(JournalSnapshot::Devices devices) {
  JournalSnapshot next = entry_;
  next.devices = std::move(devices);
  if (next.devices != entry_.devices || !stored_) announce(std::move(next));
}

void JournalFile::store_all(JournalSnapshot::Devices devices, const std::string& device,
                            JournalSnapshot::Waiting records, const OutputFile& output) {
  deliver(device, output);
  if (records.records.empty() && records.hex.empty()) return store_all(std::move(devices));
  JournalSnapshot next = entry_;
  next.devices = std::move(devices);
  records.output = output.anchor;
  records.framing = output.framing;
  next.waiting[device] = std::move(records);
  append_all(std::move(next), device, output);
}

void JournalFile::set_links(std::vector<Path> links) {
  if (links == entry_.links) return;
  JournalSnapshot next = entry_;
  next.links = std::move(links);
  announce(std::move(next));
}

void JournalFile::hold(const std::string& device, std::string_view records, const OutputFile& output) {
  const auto [waiting, first] =
      entry_.waiting.try_emplace(device, JournalSnapshot::Waiting{{}, {}, output.anchor, output.framing});
  waiting->second.records += records;
  held_lines_ += more_records_line(device, records);
  if (first) stored_ = false;
}

void JournalFile::save() {
  if (!stored_ || !held_lines_.empty()) amend(std::exchange(held_lines_, {}), true);
}

void JournalFile::settle(const OutputFile& output) {
  if (!entry_.append) return;
  const AppendPlan& plan = entry_.append->plan;
  std::size_t arrived = 0;
  try {
    arrived = arrived_bytes(plan, entry_.appended_text(), reporter_);
  } catch (const Error& error) {
    // The user may have chosen another output because that one is out of reach for good.
    if (plan.file == output.file || plan.file == hex_file(output.file) || error.code == Exit::interrupted) throw;
    reporter_.warn(error.cause + "; the last records for that file are written again, and may be repeats");
  }
  finish_append(arrived);
  announce(entry_);
}

void JournalFile::deliver(const std::string& device, const OutputFile& output) {
  settle(output);
  const auto found = entry_.waiting.find(device);
  if (found == entry_.waiting.end()) return;
  const Path meant_for = found->second.output;
  const Framing framing = found->second.framing;
  if (!meant_for.empty() && (framing != output.framing || meant_for.extension() != output.anchor.extension())) {
    // They are in another format, so they belong in the file that they were meant for, if it can be written.
    try {
      const Path file = OutputName(meant_for).at(output.now);
      return append_all(entry_, device, {file, meant_for, framing, output.patience, output.now});
    } catch (const Error& error) {
      if (error.code == Exit::interrupted) throw;
      reporter_.warn(strf("{}; its last records go to {}", error.cause, show(output.file)));
      settle(output);
    }
  }
  append_all(entry_, device, output);
}

void JournalFile::append_all(JournalSnapshot next, const std::string& device, const OutputFile& output) {
  for (int tries = 0; next.waiting.contains(device); ++tries, next = entry_) {
    if (tries == most_tries) fail(Exit::output, strf("another program keeps changing {}", show(output.file)));
    append_once(std::move(next), device, output);
  }
}

void JournalFile::append_once(JournalSnapshot next, const std::string& device, const OutputFile& output) {
  const JournalSnapshot::Waiting waiting = next.waiting.at(device);
  const bool to_hex_file = waiting.records.empty();
  const std::string& text = to_hex_file ? waiting.hex : waiting.records;
  Append append(to_hex_file ? hex_file(output.file) : output.file,
                to_hex_file ? Framing{"", output.framing.line_end} : output.framing, text, output.patience);
  const AppendPlan& plan = append.plan();
  if (!plan.helper.empty()) spent_.insert(plan.helper);
  append.mark([&](FileMarks& marks) {
    if (waiting.look && !to_hex_file) marks.looks[device] = {plan.offset + plan.lead.size(), text.size(), output.now};
    marks.collected = marks.collected || !waiting.look;
  });
  next.append = {device, text.size(), plan};
  announce(std::move(next));
  const Append::Outcome outcome = append.carry_out([&] {
    entry_.append->plan.unguarded = true;
    amend(unguarded_line, false);
  });
  if (outcome == Append::Outcome::may_have_missed) {
    reporter_.warn(strf("{} was taken away while records were being added; they are written again, and may be repeats",
                        show(plan.file)));
  }
  finish_append(outcome == Append::Outcome::done ? text.size() : 0);
  if (outcome != Append::Outcome::done) {
    stored_ = false;
    return;
  }
  // Not synced: if the power takes this line, the helper tells the next run the same.
  amend(finished_line, false);
}

}  // namespace shopwire
