#include "store/journal.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "store/line_journal.hpp"

namespace shopwire {
namespace {

namespace fs = std::filesystem;

/// A virus scanner or a program that only reads has the output open for a moment.
constexpr Duration held_open_patience = 2s;
constexpr Duration between_tries = 250ms;

void require_plain_file(const Path& file) {
  if (names_a_file(file)) return;
  fail(Exit::usage, strf("{} is not a file, so records cannot be made safe in it", show(file)),
       "Name a file on a disk");
}

void link_own_journal(JournalFile& beside, const Path& own) {
  std::vector<Path> links = beside.entry().links;
  if (std::ranges::find(links, own) != links.end()) return;
  links.push_back(own);
  beside.set_links(std::move(links));
}

/// A line's name is its family, a space and its place.
Journal::Elsewhere::Port compare_ports(const std::string& line, const std::string& other_line) {
  using Port = Journal::Elsewhere::Port;
  const Path ours = to_path(line.substr(line.find(' ') + 1));
  const Path theirs = to_path(other_line.substr(other_line.find(' ') + 1));
  if (!path_exists(ours) || !path_exists(theirs)) return Port::unknown;
  return real_path(ours) == real_path(theirs) ? Port::same : Port::another;
}

}  // namespace

Journal::Journal(const Path& output, Options options, Reporter& reporter)
    : name_(output),
      anchor_(real_path(name_.anchor())),
      options_(std::move(options)),
      reporter_(reporter),
      outage_(options_.outage) {
  if (options_.opens_when_it_can) {
    unless_outage([&] { guarded([&] { beside(); }); });
  } else {
    beside();
  }
}

Journal::Journal(const Path& output, Framing framing, Duration lock_wait, Reporter& reporter)
    : Journal(output, Options{std::move(framing), lock_wait}, reporter) {
  if (!beside().entry().waiting.empty()) require_writable();
}

const Path& Journal::output() const {
  if (Path now = name_.at(options_.clock()); now != today_) today_ = std::move(now);
  return today_;
}

JournalFile& Journal::own() { return options_.line ? options_.line->file() : beside(); }

JournalFile& Journal::beside() {
  if (beside_) return *beside_;
  require_plain_file(output());
  lock_.emplace(companion(anchor_, "lock"), outage_ ? Duration{} : options_.lock_wait, show(output()));
  beside_ = std::make_unique<JournalFile>(companion(anchor_, "journal"), "", reporter_);
  if (options_.line) link_own_journal(*beside_, options_.line->file().path());
  return *beside_;
}

Journal::~Journal() {
  if (!beside_) return;
  const Uninterruptible brief;
  try {
    const bool own_done = own().tidy_up();
    std::vector<Path> links = beside().entry().links;
    std::erase_if(links, [](const Path& journal) { return !file_info(journal); });
    beside().set_links(std::move(links));
    if (!beside().tidy_up() || !own_done || !links_settled_) return;
    // No entry needs a helper now, so any that is left comes from a job that was killed before it could use it.
    const Path file = real_path(output());
    std::error_code ignored;
    for (const Path& written : {file, hex_file(file)}) fs::remove_all(work_folder(written), ignored);
  } catch (const std::exception&) {
    return;  // What is left does no harm, and the next run removes it.
  }
}

void Journal::guarded(const std::function<void()>& work) {
  try {
    work();
  } catch (Error& error) {
    if (error.code == Exit::interrupted || error.kind == Failure::unsaved) throw;
    error.code = Exit::output;
    error.kind = Failure::unsaved;
    next_try_ = real_clock().now() + between_tries;
    if (!std::exchange(outage_, error) && options_.on_outage) options_.on_outage(error);
    throw;
  }
}

void Journal::unless_outage(const std::function<void()>& work) const {
  failure_of(work, [&](const Error& error) { return waits_out(error); });
}

/// Only records that arrive show that an outage is over. A full disk, for one, lets the output be opened.
void Journal::end_outage() {
  if (std::exchange(outage_, {}) && options_.on_outage) reporter_.note(strf("{} can be written again", show(output())));
}

OutputFile Journal::target(std::optional<WallTime> day) {
  const WallTime now = options_.clock();
  const Path file = real_path(name_.prepare(day.value_or(now)));
  if (file != anchor_ && file != locked_day_) {
    day_lock_ =
        std::make_unique<FileLock>(companion(file, "lock"), outage_ ? Duration{} : options_.lock_wait, show(file));
    locked_day_ = file;
    remove_orphaned_marks(folder_of(file));
  }
  return {file, anchor_, options_.framing, outage_ ? Duration{} : held_open_patience, now};
}

/// A job on another line, or on this one under another name, may have died while it appended to this output, or have
/// left records waiting for it. That must be sorted out before we append.
void Journal::settle_linked(const Path& journal, const OutputFile& output) {
  const bool settled = keep_trying(options_.lock_wait, [&] {
    const JournalSnapshot entry = JournalFile::peek(journal);
    const bool appending =
        entry.append && (entry.append->plan.file == output.file || entry.append->plan.file == hex_file(output.file));
    Strings due;
    for (const auto& [device, waiting] : entry.waiting) {
      if (waiting.output == anchor_) due.push_back(device);
    }
    if (!appending && due.empty()) return true;
    try {
      LockedJournal other(journal, entry.line_name, {}, reporter_);
      other.file.settle(output);
      for (const std::string& device : due) other.file.deliver(device, output);
      return true;
    } catch (const Error& error) {
      if (error.code != Exit::port) throw;
      return !appending;  // The job that has that journal now puts the waiting records in its own output.
    }
  });
  if (!settled) fail(Exit::output, strf("another job has yet to finish its append to {}", show(output.file)));
}

OutputFile Journal::prepare_output(const std::string& device, std::optional<WallTime> day) {
  if (outage_ && options_.on_outage && real_clock().now() < next_try_) throw Error(*outage_);
  beside();
  OutputFile output = target(day);
  std::optional<File> probe;
  open_to_extend(probe, output.file, output.patience);
  if (!probe && !can_write_in(folder_of(output.file)))
    fail(Exit::output,
         strf("cannot create {}: its folder is missing, or this user cannot write there", show(output.file)));
  probe.reset();
  for (const Path& journal : links_settled_ ? std::vector<Path>{} : beside().entry().links) {
    if (journal != own().path()) settle_linked(journal, output);
  }
  links_settled_ = true;
  beside().settle(output);
  own().settle(output);
  for (JournalFile* journal : {&beside(), &own()}) {
    Strings due;
    for (const auto& [name, waiting] : journal->entry().waiting) {
      if (journal == &beside() || name == device || waiting.output == anchor_) due.push_back(name);
    }
    for (const std::string& name : due) journal->deliver(name, output);
    if (!due.empty()) end_outage();
  }
  return output;
}

std::string Journal::output_id() {
  std::string id;
  guarded([&] { id = fingerprint(show(target().file)); });
  return id;
}

bool Journal::is_output(std::string_view id) {
  constexpr std::string_view same_output_in_version_1 = "1";
  return id == same_output_in_version_1 || id == output_id();
}

void Journal::require_writable(const std::string& device) {
  guarded([&] { prepare_output(device); });
}

void Journal::move_device(JournalFile& from, const std::string& old_name, const std::string& device,
                          const State& state) {
  // A state counts its waiting records as saved, so it moves only once they are in the output.
  if (from.entry().waiting.contains(old_name) || (&from == &beside() && !from.entry().waiting.empty()))
    from.deliver(old_name, prepare_output(device));
  own().store(device, state);
  from.store(old_name, {});
}

/// The last job on this line may have had another state folder, or none.
void Journal::adopt_same_line(const std::string& device) {
  const auto adopt_from = [&](JournalFile& other) {
    const State ours = own().state_of(device);
    move_device(other, device, device, ours.empty() ? other.state_of(device) : ours);
  };
  if (options_.line && beside().entry().devices.contains(device)) adopt_from(beside());
  for (const Path& journal : std::vector(beside().entry().links)) {
    if (journal == own().path()) continue;
    const JournalSnapshot entry = JournalFile::peek(journal);
    if (!entry.devices.contains(device) && !entry.waiting.contains(device)) continue;
    if (options_.line && entry.line_name != options_.line->name().str()) continue;
    LockedJournal other(journal, entry.line_name, options_.lock_wait, reporter_);
    adopt_from(other.file);
  }
}

State Journal::recall(const std::string& device) {
  // The line's journal can be read while the output cannot even be locked.
  if (!beside_ && options_.line) unless_outage([&] { require_writable(device); });
  if (!beside_ && options_.line) return own().state_of(device);
  if (!recalled_.contains(device)) guarded([&] { adopt_same_line(device); });
  recalled_.insert(device);
  return own().state_of(device);
}

void Journal::commit(const std::string& device, const Batch& batch, const State& state) {
  guarded([&] {
    const OutputFile output = prepare_output(device, batch.day);
    const auto marks_now = [&] { return file_info(output.file) ? FileMarks::read(output.file) : FileMarks{}; };
    FileMarks marks = batch.look.empty() ? FileMarks{} : marks_now();
    const bool has_look = marks.looks.contains(batch.look);
    // The collector may have left out the look's records, which makes those in the file the only copy.
    if (has_look && !std::exchange(marks.collected, true)) marks.write(output.file);
    own().store(device, state, {batch.records, batch.hex, {}, {}}, output);
    if (!batch.records.empty()) end_outage();
    if (!has_look) return;
    marks = marks_now();
    if (marks.looks.erase(batch.look) > 0) marks.write(output.file);
  });
}

void Journal::remember(const std::string& device, const State& state) {
  guarded([&] { own().store(device, state); });
}

void Journal::keep(const std::string& device, const std::string& records) {
  own().hold(device, records, {{}, anchor_, options_.framing, {}, {}});
  try {
    const Uninterruptible nobody_else_has_them;
    require_writable(device);
  } catch (const Error&) {
    guarded([&] { own().save(); });
    throw;
  }
}

void Journal::try_once_more() {
  next_try_ = {};
  if (outage_) require_writable();
}

void Journal::append_look(const std::string& device, const Batch& batch) {
  guarded([&] {
    const OutputFile output = prepare_output(device);
    own().store(device, own().state_of(device), {batch.records, batch.hex, {}, {}, true}, output);
  });
}

std::optional<Journal::Look> Journal::look(const std::string& name) {
  std::optional<Look> found;
  guarded([&] {
    std::optional<File> file;
    const OutputFile output = prepare_output({});
    open_to_extend(file, output.file, output.patience);
    if (!file) return;
    const FileMarks marks = FileMarks::read(output.file);
    const auto mark = marks.looks.find(name);
    if (mark == marks.looks.end() || mark->second.offset + mark->second.size > file->size()) return;
    file->seek(mark->second.offset);
    found = {file->read(static_cast<std::size_t>(mark->second.size)), mark->second.time, marks.collected};
  });
  return found;
}

Journal::Contents Journal::contents() {
  constexpr std::uint64_t most_bytes = std::uint64_t{16} << 20;
  Contents found;
  guarded([&] {
    std::optional<File> file;
    const OutputFile output = prepare_output({});
    open_to_extend(file, output.file, output.patience);
    if (!file) return;
    const std::uint64_t size = file->size();
    file->seek(size - std::min(size, most_bytes));
    found.text = '\n' + replace_all(file->read(static_cast<std::size_t>(std::min(size, most_bytes))), "\r", "");
    found.text = replace_all(found.text, "\n\uFEFF", "\n");
  });
  return found;
}

bool Journal::Contents::has_line(std::string_view lines) const {
  const std::string first = replace_all(lines.substr(0, lines.find('\n')), "\r", "");
  return !lines.empty() && text.find('\n' + first + '\n') != std::string::npos;
}

bool Journal::is_unmarked() {
  bool unmarked = false;
  guarded([&] {
    const Path file = prepare_output({}).file;
    unmarked = file_info(file) && FileMarks::read(file).empty();
  });
  return unmarked;
}

std::vector<Journal::Elsewhere> Journal::elsewhere(std::string_view prefix) {
  std::vector<Elsewhere> found;
  guarded([&] {
    std::set<Path> journals(beside().entry().links.begin(), beside().entry().links.end());
    if (options_.line) {
      for (const Path& journal : options_.line->neighbours()) journals.insert(journal);
    }
    journals.erase(own().path());
    const auto add = [&](const Path& journal, const JournalSnapshot& entry) {
      for (const auto& [device, state] : entry.devices) {
        if (device.starts_with(prefix) && !(journal == own().path() && recalled_.contains(device)))
          found.push_back({journal, device, state, compare_ports(own().entry().line_name, entry.line_name)});
      }
    };
    add(beside().path(), beside().entry());
    for (const Path& journal : journals) add(journal, JournalFile::peek(journal));
  });
  return found;
}

bool Journal::take_over(const Elsewhere& other, const std::string& device, const State& state) {
  bool taken = true;
  guarded([&] {
    if (other.journal == beside().path()) return move_device(beside(), other.device, device, state);
    std::optional<LockedJournal> locked;
    const auto lock = [&] {
      locked.emplace(other.journal, JournalFile::peek(other.journal).line_name, Duration{}, reporter_);
    };
    failure_of(lock, {Exit::port});
    taken = locked && locked->file.state_of(other.device) == other.state;
    if (taken) move_device(locked->file, other.device, device, state);
  });
  return taken;
}

std::optional<State> Journal::adopt_moved_device(const std::string& device, std::span<const Elsewhere> others,
                                                 const std::function<std::optional<Match>(const Elsewhere&)>& compare,
                                                 const std::function<void()>& on_doubt) {
  for (const Elsewhere& other : others) {
    const std::optional<Match> match = compare(other);
    if (!match) continue;
    const bool counts =
        other.port == Elsewhere::Port::same || (other.port == Elsewhere::Port::unknown && !match->is_weak);
    if (counts && take_over(other, device, match->state)) return match->state;
    if (on_doubt) on_doubt();
  }
  return {};
}

void Journal::create_output() {
  guarded([&] {
    const OutputFile output = prepare_output({});
    if (file_info(output.file)) return;
    const Path draft = draft_name(output.file);
    const auto discard = [&] {
      std::error_code ignored;
      fs::remove(draft, ignored);
    };
    try {
      File(draft, File::Mode::replace).write(output.framing.header);
      FileMarks{true, {}}.write_for_draft(draft, output.file);
      if (!rename_if_absent(draft, output.file)) discard();
    } catch (const Error& error) {
      discard();
      fail(error.code, replace_all(error.cause, show(draft), show(output.file)), error.advice);
    }
  });
}

void Journal::start_new_output() {
  guarded([&] {
    const OutputFile output = prepare_output({});
    const auto info = file_info(output.file);
    if (!info || info->size <= output.framing.header.size()) return;
    if (const auto aside = move_aside_if_there(output.file))
      reporter_.note(strf("the earlier {} is now {}", show(this->output()), show(*aside)));
  });
}

}  // namespace shopwire
