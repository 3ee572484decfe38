#include "formula/passes.hpp"

#include <algorithm>
#include <utility>

namespace shopwire::formula {
namespace {

/// A damaged acknowledgement makes a twin and no noise. Two passes sometimes have one in the same place.
constexpr std::size_t votes_for_twins = 3;

bool is_status_word(std::string_view frame) { return frame.starts_with('<') && frame.ends_with('>'); }

}  // namespace

DeviceFile file_for(std::string_view raw_heading, const Settings& settings) {
  const std::string heading = printable(decompress(raw_heading, settings.order));
  const std::size_t dash = heading.rfind('-');
  const auto count = settings.heading_count && dash != std::string::npos
                         ? parse_integer(trim(std::string_view(heading).substr(dash + 1)))
                         : std::nullopt;
  if (!count) return {std::string(trim(heading)), {}, {}};
  return {std::string(trim(std::string_view(heading).substr(0, dash))), static_cast<std::size_t>(*count), {}};
}

std::string name_without_number(const std::string& name) {
  const std::size_t dash = name.rfind('-');
  return dash != std::string::npos && all_digits(trim(name.substr(dash + 1))) ? std::string(trim(name.substr(0, dash)))
                                                                              : name;
}

void Passes::SeenRun::see(std::size_t length) {
  const std::size_t votes_now = ++votes[length];
  if (std::pair(votes_now, length) > std::pair(votes[count], count)) count = length;
}

bool Passes::SeenRun::sure() const {
  // Every pass has an <EOF>, which noise can double. A second <EOF> is a record only if every pass has it.
  if (text == Status::end_of_file) return shortest() == 1;
  return votes.rbegin()->first == 1 || votes.at(count) >= votes_for_twins;
}

std::vector<Passes::SeenRun> Passes::without_end_mark(const Transfer& transfer, bool whole) {
  std::vector<SeenRun> runs;
  for (const Run& run : runs_of(transfer.frames)) {
    runs.emplace_back(run);
    if (!is_status_word(run.text) && seen_set_.insert(run.text).second) seen_.push_back(run.text);
  }
  if (!whole) return runs;
  const std::size_t extra = runs.back().count - 1;
  runs.pop_back();
  if (runs.size() != best_.size()) extra_end_marks_.clear();
  if (satellite_) extra_end_marks_.push_back(extra);
  return runs;
}

/// Whether a satellite has gone on from where it was, and so will not send the earlier records again.
bool Passes::begins_elsewhere(const std::vector<SeenRun>& runs, bool whole) const {
  // A stray end mark in one of the passes must not make them look different.
  const auto texts = [](const std::vector<SeenRun>& pass) {
    Strings all;
    for (const Run& run : pass) all.push_back(run.text);
    std::erase(all, word(Status::end_of_file));
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  };
  const Strings before = texts(best_);
  const Strings now = texts(runs);
  if (before.empty()) return false;
  if (!now.empty() && now.front() != before.front()) return true;
  return whole && now.size() < before.size() && std::equal(now.begin(), now.end(), before.begin());
}

void Passes::add(const Transfer& transfer, bool whole) {
  std::vector<SeenRun> runs = without_end_mark(transfer, whole);
  damaged_.insert(transfer.damaged.begin(), transfer.damaged.end());
  noisy_ = noisy_ || transfer.troubled || !whole;
  bool started_over = false;
  if (satellite_ && begins_elsewhere(runs, whole)) {
    earlier_.insert(earlier_.end(), best_.begin(), best_.end());
    best_.clear();
    started_over = true;
  } else if (!whole && runs.size() <= best_.size()) {
    return;
  }
  const auto same_text = [](const Run& a, const Run& b) { return a.text == b.text; };
  const auto common = static_cast<std::size_t>(
      std::mismatch(best_.begin(), best_.end(), runs.begin(), runs.end(), same_text).first - best_.begin());
  const bool agrees = common == best_.size() && !(started_over && !runs.empty());
  for (std::size_t i = 0; agrees && i < common; ++i) {
    // The last run may have been cut short, or a satellite may have received another twin since.
    if (i + 1 == common && (satellite_ || !whole_) && runs[i].count > best_[i].count) continue;
    noisy_ = noisy_ || runs[i].count != best_[i].count;
    best_[i].see(runs[i].count);
    runs[i] = best_[i];
  }
  const bool had_whole = std::exchange(whole_, whole);
  best_ = std::move(runs);
  // A count shows that no frame is missing, unless a repeat makes up for it. A pass that differs from the one before
  // leaves open which is right: it may even have begun in mid-stream.
  const bool has_twins = std::ranges::any_of(best_, [](const Run& run) { return run.count > 1; });
  const bool proven = !has_twins && !files().empty() && counted_by_device();
  may_lack_frames_ = !agrees || (!had_whole && transfer.troubled && !proven);
}

/// For the run of <EOF> at that index of a terminal's pass, inside the last of the parsed files.
bool Passes::ends_file(std::size_t index, Parsed& parsed) const {
  if (index + 1 == best_.size()) return true;
  const DeviceFile& file = parsed.files.back();
  if (one_file_) return false;
  if (file.promised) return file.records.size() + best_[index].count > *file.promised;
  const std::string& next = best_[index + 1].text;
  const auto has_that_name = [&](const DeviceFile& earlier) { return earlier.name == file_for(next, settings_).name; };
  if (not_headings_.contains(next) || std::ranges::any_of(parsed.files, has_that_name)) return false;
  parsed.doubtful_headings.push_back(next);
  return true;
}

Passes::Parsed Passes::parse() const {
  Parsed parsed;
  const auto add = [&](const std::string& frame, std::size_t count) {
    DeviceFile& file = parsed.files.back();
    file.records.insert(file.records.end(), count, frame);
    if (damaged_.contains(frame)) file.damaged.insert(frame);
  };
  if (satellite_) {
    parsed.files.emplace_back();
    for (const auto* part : {&earlier_, &best_}) {
      for (const Run& run : *part) add(run.text, run.count);
    }
    if (!extra_end_marks_.empty()) add(word(Status::end_of_file), *std::ranges::min_element(extra_end_marks_));
    return parsed;
  }
  bool in_file = false;
  for (std::size_t i = 0; i < best_.size(); ++i) {
    const SeenRun& run = best_[i];
    if (!in_file &&
        (run.text == Status::end_of_file || run.text == Status::end_of_transfer || run.text == Status::no_file))
      continue;
    // A frame that equals the heading or the end mark next to it is a record only if every pass had it.
    if (!std::exchange(in_file, true)) {
      parsed.files.push_back(file_for(run.text, settings_));
      add(run.text, run.shortest() - 1);
    } else if (run.text == Status::end_of_file && ends_file(i, parsed)) {
      const DeviceFile& file = parsed.files.back();
      add(run.text, file.promised && file.records.size() >= *file.promised ? 0 : run.shortest() - 1);
      in_file = false;
    } else {
      add(run.text, run.count);
    }
  }
  return parsed;
}

/// A device does not lose records while we read them, so a pass that lacks any is not all of them.
Strings Passes::dropped_frames() const {
  std::set<std::string_view> kept;
  for (const auto* part : {&earlier_, &best_}) {
    for (const Run& run : *part) kept.insert(run.text);
  }
  // A terminal's count in a heading may go down as it sends, and a frame that was damaged before may now be whole.
  const std::vector<DeviceFile> all = files();
  const auto is_heading = [&](const std::string& frame) {
    const auto named_so = [&](const DeviceFile& file) { return file.name == file_for(frame, settings_).name; };
    return !satellite_ && std::ranges::any_of(all, named_so);
  };
  Strings dropped;
  std::ranges::copy_if(seen_, std::back_inserter(dropped), [&](const std::string& frame) {
    return !kept.contains(frame) && !damaged_.contains(frame) && !is_heading(frame);
  });
  return dropped;
}

std::vector<DeviceFile> Passes::all_that_came() const {
  std::vector<DeviceFile> all = files();
  // A pass may break off while we wait to see whether an <EOF> really was the end.
  if (satellite_ && !whole_ && !best_.empty() && best_.back().text == Status::end_of_file)
    all.back().records.pop_back();
  if (Strings dropped = dropped_frames(); !dropped.empty())
    all.push_back({all.empty() ? "" : all.back().name, {}, std::move(dropped)});
  return all;
}

std::optional<DeviceFile> Passes::miscounted() const {
  for (DeviceFile& file : files()) {
    if (file.promised && *file.promised != file.records.size()) return std::move(file);
  }
  return {};
}

bool Passes::counted_by_device() const {
  const std::vector<DeviceFile> all = files();
  return std::ranges::all_of(all, [](const DeviceFile& file) { return file.promised.has_value(); });
}

bool Passes::settled() const {
  const bool end_is_clear = extra_end_marks_.empty() || *std::ranges::min_element(extra_end_marks_) == 0;
  const auto sure = [](const SeenRun& run) { return run.sure(); };
  return complete() && !miscounted() && end_is_clear && (counted_by_device() || std::ranges::all_of(best_, sure));
}

std::size_t Passes::twins() const {
  std::size_t count = 0;
  for (const auto* part : {&earlier_, &best_}) {
    for (const Run& run : *part) count += run.text == Status::end_of_file ? 0 : run.count - 1;
  }
  return count;
}

}  // namespace shopwire::formula
