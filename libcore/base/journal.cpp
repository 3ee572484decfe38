#include "base/journal.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

constexpr std::string_view finished_line = "finished";
constexpr std::uint64_t compact_above = std::uint64_t{1} << 20;

/// An entry is: fingerprint of the rest, offset, lead, records, then the state; tabs between them.
std::optional<JournalEntry> parse_entry(std::string_view line) {
  const Strings fields = split(line, '\t');
  if (fields.size() < 4 || fields[0] != fingerprint(line.substr(fields[0].size() + 1))) return {};
  const auto offset = parse_integer(fields[1]);
  auto lead = unescape_value(fields[2]);
  auto records = unescape_value(fields[3]);
  if (!offset || *offset < 0 || !lead || !records) return {};
  JournalEntry entry{{}, static_cast<std::uint64_t>(*offset), std::move(*lead), std::move(*records), fields[3].empty()};
  for (std::size_t i = 4; i < fields.size(); ++i) {
    if (!read_state_entry(fields[i], entry.state)) return {};
  }
  return entry;
}

Path regular_output(const Path& output) {
  if (output == "-" || is_device_name(output) || (path_exists(output) && !std::filesystem::is_regular_file(output))) {
    fail(Exit::usage, strf("{} is not a file, so records cannot be made safe in it", show(output)),
         "Name a file on a disk");
  }
  return follow_link(output);
}

std::uint64_t size_or_zero(const Path& path) { return path_exists(path) ? File(path, File::Mode::read).size() : 0; }

std::string read_at(const Path& path, std::uint64_t offset, std::size_t count) {
  File file(path, File::Mode::read);
  file.seek(offset);
  return file.read(count);
}

}  // namespace

std::string JournalEntry::line() const {
  std::string body = strf("{}\t{}\t{}", offset, escape_value(lead), escape_value(records));
  for (const auto& [key, value] : state) body += '\t' + state_entry(key, value);
  return strf("{}\t{}\n", fingerprint(body), body);
}

JournalEntry JournalEntry::last_in(std::string_view file_text) {
  take_version_line(file_text, "journal");
  const Strings lines = split(file_text, '\n');
  bool finished = false;
  // A damaged last line was being written when the power failed, so nothing was done on its word.
  for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
    finished = finished || *line == finished_line;
    if (auto entry = parse_entry(*line)) {
      entry->finished = entry->finished || finished;
      return std::move(*entry);
    }
  }
  fail(Exit::usage, "it holds no whole entry", "Move it away and run the job again, then check the output for repeats");
}

Journal::Journal(const Path& output, Framing framing, Duration lock_wait, Reporter& reporter)
    : output_(regular_output(output)),
      path_(companion(output_, "journal")),
      witness_(companion(output_, "witness")),
      framing_(std::move(framing)),
      reporter_(reporter),
      lock_(companion(output_, "lock"), lock_wait, show(output_)) {
  if (!path_exists(path_)) return;
  entry_ = at_place(show(path_), [&] { return JournalEntry::last_in(read_file(path_, 4 * max_file_size)); });
  announced_ = entry_.state;
  if (!entry_.finished) recover();
}

Journal::~Journal() {
  if (!stored_ || !entry_.finished) return;
  try {
    before_witness_goes();
  } catch (const Error&) {
    return;
  }
  log_.reset();
  std::error_code ignored;
  std::filesystem::remove(witness_, ignored);
  if (entry_.state.empty()) std::filesystem::remove(path_, ignored);
}

void Journal::set(const std::string& key, std::string value) {
  if (get(key) == value) return;
  stored_ = false;
  if (value.empty()) {
    entry_.state.erase(key);
  } else {
    entry_.state[key] = std::move(value);
  }
}

void Journal::save() {
  if (stored_) return;
  if (!entry_.finished) fail(Exit::output, strf("an append to {} is unfinished", show(output_)));
  entry_.lead.clear();
  entry_.records.clear();
  announce();
}

void Journal::append(std::string_view records) {
  if (!entry_.finished) fail(Exit::output, strf("an append to {} is unfinished", show(output_)));
  try {
    if (!records.empty()) return write_records(records);
    if (size_or_zero(output_) == 0) File(output_, File::Mode::append).write(framing_.header);
    save();
  } catch (Error& error) {
    // The state may say that these records are saved, so it must not be stored without them.
    if (entry_.finished) entry_.state = announced_;
    if (error.code != Exit::interrupted) error.code = Exit::output;
    throw;
  }
}

void Journal::start_new_output() {
  if (size_or_zero(output_) <= framing_.header.size()) return;
  reporter_.note(strf("the earlier {} is now {}", show(output_), show(move_aside(output_))));
}

void Journal::announce() {
  stored_ = false;
  // The first entry of a run replaces the file, which also drops a damaged tail.
  if (log_ && log_->size() < compact_above) {
    log_->write(entry_.line());
    log_->sync();
  } else {
    log_.reset();
    write_file(path_, version_line("journal") + entry_.line());
    log_.emplace(path_, File::Mode::append);
  }
  stored_ = true;
  announced_ = entry_.state;
}

/// Makes the output exist and the witness point to it, and sets entry_ to the append of `records`.
void Journal::prepare(std::string_view records) {
  entry_.offset = File(output_, File::Mode::append).size();
  if (!same_file(output_, witness_)) {
    before_witness_goes();
    std::error_code no_links_here;
    std::filesystem::remove(witness_, no_links_here);
    std::filesystem::create_hard_link(output_, witness_, no_links_here);
    sync_folder(folder_of(output_));
  }
  entry_.records = records;
  entry_.lead = framing_.header;
  if (entry_.offset > 0) entry_.lead = read_at(output_, entry_.offset - 1, 1) == "\n" ? "" : framing_.line_end;
}

void Journal::write_records(std::string_view records) {
  prepare(records);
  entry_.finished = false;
  announce();
  {
    File file(path_exists(witness_) ? witness_ : output_, File::Mode::append);
    const std::uint64_t before = file.size();
    try {
      file.write(entry_.lead + entry_.records);
    } catch (const Error& error) {
      file.truncate(before);  // A full disk must not leave half a line for the back office.
      fail(error.code, replace_all(error.cause, show(witness_), show(output_)), error.advice);
    }
    file.sync();
  }
  finish();
  if (!path_exists(output_) && path_exists(witness_) && File(witness_, File::Mode::read).names() == 1) {
    reporter_.warn(strf("{} was deleted while records were being added; they are written again", show(output_)));
    write_records(records);
  }
}

void Journal::finish() {
  // Not synced: if the power takes this line, the witness tells the next run the same.
  if (!log_) log_.emplace(path_, File::Mode::append);
  log_->write(strf("\n{}\n", finished_line));
  entry_.finished = true;
}

/// Without the witness, only the line that finish() wrote shows that the last append was made.
void Journal::before_witness_goes() {
  if (log_ && !entry_.records.empty()) log_->sync();
}

void Journal::recover() {
  const bool witnessed = path_exists(witness_);
  const Path& written = witnessed ? witness_ : output_;
  const std::string whole = entry_.lead + entry_.records;
  const std::uint64_t size = size_or_zero(written);
  const std::string found = size > entry_.offset ? read_at(written, entry_.offset, whole.size()) : "";
  const auto matching =
      static_cast<std::size_t>(std::mismatch(found.begin(), found.end(), whole.begin()).first - found.begin());
  if (matching == whole.size()) {
    File(written, File::Mode::append).sync();
    return finish();
  }
  // After a power failure the file can have its new length, with zeros for the data.
  const bool cut_short = path_exists(written) && size == entry_.offset + found.size() &&
                         found.find_first_not_of('\0', matching) == std::string::npos;
  std::size_t kept = 0;
  if (cut_short) {
    kept = matching == 0 ? 0 : whole.rfind('\n', matching - 1) + 1;
    File file(written, File::Mode::append);
    file.truncate(entry_.offset + kept);
    file.sync();
  } else {
    reporter_.warn(
        strf("{} was changed after a job died while adding to it; the last records of that job are written "
             "again, and may be repeats",
             show(output_)));
  }
  // Store what is left as an append of its own before the witness moves on, or a second crash would repeat the rest.
  const std::string rest = whole.substr(std::max(kept, entry_.lead.size()));
  entry_.offset += kept;
  entry_.lead.clear();
  entry_.records = rest;
  announce();
  write_records(rest);
}

}  // namespace shopwire
