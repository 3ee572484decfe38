#include "formula/collect.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"

// The journal holds, for each device:
//   begun       this batch has written to the output, so it must not be moved aside again
//   file NAME   what is saved of that file: its runs, the length of the last, and their fingerprint
//   current     record by record: the saved record that may still be in the terminal, and what followed it
//   erasing     the erase may have been sent
//   kept NAME   the fingerprint of a file that erasing left as it was
//   kept last   the runs and fingerprint of what a satellite was last told to erase

namespace shopwire::formula {
namespace {

constexpr int most_doubts = 5;
/// Fewer different records than this may well have been scanned a second time, in the same order.
constexpr std::size_t too_many_for_chance = 3;

std::string runs_fingerprint(std::span<const Run> runs) {
  std::string all;
  for (const Run& run : runs) all += run.text + '\n';
  return fingerprint(all);
}

/// Whether the first `count` runs are the ones that the journal noted with that fingerprint.
bool begins_with(std::span<const Run> runs, std::size_t count, std::string_view noted) {
  return count > 0 && count <= runs.size() && runs_fingerprint(runs.first(count)) == noted;
}

std::string contents_of(const DeviceFile& file) { return fingerprint(join(file.records, "\n")); }

}  // namespace

Collector::Collector(Exchange& exchange, Journal& journal, Reporter& reporter, CollectOptions options)
    : exchange_(exchange), journal_(journal), reporter_(reporter), options_(std::move(options)) {}

std::string Collector::key(std::string_view what) const { return strf("formula {} {}", options_.address, what); }

void Collector::forget() {
  const State state = journal_.state();
  for (const auto& entry : state) {
    if (entry.first.starts_with(key("")) && !entry.first.starts_with(key("kept "))) journal_.set(entry.first, "");
  }
  journal_.save();
}

void Collector::save(const std::vector<Record>& records) {
  if (records.empty()) return journal_.save();
  if (!options_.append && journal_.get(key("begun")).empty()) journal_.start_new_output();
  journal_.set(key("begun"), "1");
  std::string text;
  for (const Record& record : records) text += options_.style.line(record);
  journal_.append(text);
  for (const Record& record : records) {
    if (options_.saved) options_.saved(record);
  }
}

/// A satellite erases what it remembers having sent. If it restarts in between, it confirms and erases nothing.
void Collector::warn_if_erased_before(const std::vector<Run>& runs) {
  const Strings noted = split(journal_.get(key("kept last")), ' ');
  journal_.set(key("kept last"), "");
  if (noted.size() != 2 || !begins_with(runs, static_cast<std::size_t>(parse_integer(noted[0]).value_or(0)), noted[1]))
    return;
  reporter_.warn(strf("{} begins with the records that it last erased; both are kept, and they may be repeats",
                      device_name(options_.address)));
}

/// A device only adds at the end, so what is saved must be the beginning of the file. Runs are compared, not records,
/// because a repeat that was kept last time may be absent now.
std::size_t Collector::already_saved(const DeviceFile& file) {
  const Strings noted = split(journal_.get(key("file " + file.name)), ' ');
  if (noted.size() != 3) return 0;
  const std::vector<Run> runs = runs_of(file.records);
  const auto saved_runs = static_cast<std::size_t>(parse_integer(noted[0]).value_or(0));
  const bool erasing = !journal_.get(key("erasing")).empty();
  const std::string who = device_name(options_.address);
  if (!begins_with(runs, saved_runs, noted[2])) {
    if (!erasing && !runs.empty())
      reporter_.warn(strf(
          "{} no longer begins with the records that were saved from it; all are kept, and some may be repeats", who));
    return 0;
  }
  if (erasing && saved_runs < too_many_for_chance) {
    reporter_.warn(
        strf("{} begins with the records that an unfinished job saved and may have erased; both are kept, and they may "
             "be repeats",
             who));
    return 0;
  }
  if (erasing)
    reporter_.note(strf(
        "{} begins with the very records that an unfinished job saved, so they were not erased; they are written once",
        who));
  std::size_t count =
      std::min(runs[saved_runs - 1].count, static_cast<std::size_t>(parse_integer(noted[1]).value_or(0)));
  for (const Run& run : std::span(runs).first(saved_runs - 1)) count += run.count;
  return count;
}

void Collector::note_survivors(const std::vector<DeviceFile>& erased) {
  for (const DeviceFile& file : download(exchange_, options_.address, {}, reporter_)) {
    const auto is_same = [&](const DeviceFile& before) {
      return before.name == file.name && before.records == file.records;
    };
    if (!file.records.empty() && std::any_of(erased.begin(), erased.end(), is_same))
      journal_.set(key("kept " + file.name), contents_of(file));
  }
}

std::size_t Collector::take_files() {
  const int address = options_.address;
  const std::vector<DeviceFile> files = download(exchange_, address, options_.name, reporter_);
  std::vector<Record> fresh;
  bool any = false;
  for (const DeviceFile& file : files) {
    if (journal_.get(key("kept " + file.name)) == contents_of(file)) continue;
    for (const std::string& raw : std::span(file.records).subspan(already_saved(file))) {
      fresh.push_back(decode_record(address, file.name, raw, exchange_.settings()));
    }
    const std::vector<Run> runs = runs_of(file.records);
    if (is_satellite(address)) warn_if_erased_before(runs);
    journal_.set(key("file " + file.name),
                 runs.empty() ? "" : strf("{} {} {}", runs.size(), runs.back().count, runs_fingerprint(runs)));
    any = any || !runs.empty();
  }
  journal_.set(key("erasing"), "");
  save(fresh);
  if (any && !options_.erase) return fresh.size();
  if (any) {
    check_stop();
    const Uninterruptible see_it_through;
    journal_.set(key("erasing"), "1");
    journal_.save();
    at_place("the records are saved, but may not be erased",
             [&] { delete_records(exchange_, address, options_.name.empty() ? "*" : padded_name(options_.name)); });
    if (is_satellite(address)) {
      const std::vector<Run> runs = runs_of(files.front().records);
      journal_.set(key("kept last"), strf("{} {}", runs.size(), runs_fingerprint(runs)));
    }
  }
  forget();
  if (any && options_.watch_survivors && !is_satellite(address)) {
    note_survivors(files);
    journal_.save();
  }
  return fresh.size();
}

/// The terminal's first two records. Deleting one is not safe to repeat, and these show whether it happened.
std::string Collector::look_ahead() {
  try {
    const Strings next = current_records(exchange_, options_.address, 2);
    if (next.size() == 1) return "alone";
    return next.size() == 2 && next[0] != next[1] ? fingerprint(next[1]) : "unknown";
  } catch (const Error& error) {
    if (error.code != Exit::refused) throw;
    return "unknown";
  }
}

bool Collector::current_is_saved(const std::string& record, const std::string& ahead, bool just_tried) {
  const Strings noted = split(journal_.get(key("current")), ' ');
  if (noted.size() != 2 || noted[0] != fingerprint(record)) return false;
  if (journal_.get(key("erasing")).empty()) return true;
  // A terminal in its cradle scans nothing, but between two runs it may have been out and scanned a twin.
  if (noted[1] == ahead && ahead != "unknown" && (ahead != "alone" || just_tried)) return true;
  if (noted[1] == ahead || noted[1] == "alone") {
    reporter_.warn(strf(
        "{} has a record like the one that was saved and may have been erased; both are kept, and one may be a repeat",
        device_name(options_.address)));
  }
  return false;
}

std::size_t Collector::take_records(std::size_t limit) {
  const int address = options_.address;
  std::size_t taken = 0;
  for (int doubts = 0; taken < limit || doubts > 0;) {
    const Strings current = current_records(exchange_, address, 1);
    if (current.empty()) break;
    const std::string ahead = look_ahead();
    const bool saved = current_is_saved(current[0], ahead, doubts > 0);
    if (!saved && taken == limit) break;
    journal_.set(key("current"), fingerprint(current[0]) + ' ' + ahead);
    journal_.set(key("erasing"), "");
    save(saved ? std::vector<Record>{} : std::vector{decode_record(address, {}, current[0], exchange_.settings())});
    taken += saved ? 0 : 1;
    check_stop();
    const Uninterruptible see_it_through;
    journal_.set(key("erasing"), "1");
    journal_.save();
    try {
      if (!delete_records(exchange_, address, "-")) fail_answer(address, "the deletion of its current record", "<FNF>");
      doubts = 0;
      journal_.set(key("current"), "");
      journal_.save();
    } catch (const Error& error) {
      if (error.code != Exit::unknown_outcome || ++doubts > most_doubts) throw;
    }
  }
  forget();
  return taken;
}

}  // namespace shopwire::formula
