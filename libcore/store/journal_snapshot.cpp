#include "store/journal_snapshot.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

/// Release 1.0.0 does not say whose records it was appending.
constexpr const char* unknown_device = "";

std::string stored_path(const Path& path, const Path& journal) {
  if (path.empty()) return {};
  const Path relative = path.lexically_relative(folder_of(journal));
  // There is no relative path to another drive or server.
  const bool leads_there = !relative.empty() && tidy_path(folder_of(journal) / relative) == path;
  return show(leads_there ? relative : path);
}

Path loaded_path(std::string_view stored, const Path& journal) {
  Path path = to_path(stored);
  return path.empty() || path.has_root_directory() ? path : tidy_path(folder_of(journal) / path);
}

std::string with_fingerprint(const std::string& body) { return strf("{}\t{}\n", fingerprint(body), body); }

/// The fields after the fingerprint; nothing if that is wrong, as in a line that was being written when the power
/// failed.
std::optional<Strings> checked_fields(std::string_view line) {
  const std::size_t tab = line.find('\t');
  if (tab == std::string_view::npos || line.substr(0, tab) != fingerprint(line.substr(tab + 1))) return {};
  return split(line.substr(tab + 1), '\t');
}

std::optional<State> pairs_in(std::span<const std::string> fields) {
  State pairs;
  const auto read = [&](const std::string& field) { return read_state_entry(field, pairs); };
  return std::ranges::all_of(fields, read) ? std::optional(std::move(pairs)) : std::nullopt;
}

std::uint64_t size_in(const State& pairs, std::string_view key) {
  return static_cast<std::uint64_t>(require_integer(key, value_of(pairs, key), 0, INT64_MAX));
}

void read_waiting(JournalSnapshot::Waiting& waiting, std::string_view key, const std::string& value,
                  const Path& journal) {
  if (key == "records") waiting.records = value;
  if (key == "hex") waiting.hex = value;
  if (key == "output") waiting.output = loaded_path(value, journal);
  if (key == "header") waiting.framing.header = value;
  if (key == "line-end") waiting.framing.line_end = value;
  if (key == "look") waiting.look = true;
}

JournalSnapshot entry_from(const State& pairs, const Path& journal) {
  JournalSnapshot entry;
  entry.line_name = value_of(pairs, "line");
  for (const auto& [key, value] : pairs) {
    const Strings parts = split(key, '/');
    if (parts[0] == "link") entry.links.push_back(loaded_path(value, journal));
    if (parts.size() < 3) continue;
    const std::string rest = key.substr(parts[0].size() + parts[1].size() + 2);
    if (parts[0] == "state") entry.devices[parts[1]][rest] = value;
    if (parts[0] == "waiting") read_waiting(entry.waiting[parts[1]], rest, value, journal);
  }
  if (!pairs.contains("append/file")) return entry;
  const bool creates = value_of(pairs, "append/method") == "create";
  entry.append = {
      value_of(pairs, "append/device"),
      static_cast<std::size_t>(size_in(pairs, "append/size")),
      {creates ? AppendPlan::Method::create : AppendPlan::Method::extend,
       loaded_path(value_of(pairs, "append/file"), journal), loaded_path(value_of(pairs, "append/helper"), journal),
       size_in(pairs, "append/offset"), value_of(pairs, "append/lead"), pairs.contains("append/unguarded")}};
  if (!entry.waiting.contains(entry.append->device)) fail(Exit::usage, "it has an append without records");
  return entry;
}

/// Version 1 has the offset, the lead, the records, and then the state.
std::optional<JournalSnapshot> entry_of_version_1(const Strings& fields, const Path& journal) {
  if (fields.size() < 3) return {};
  const auto offset = parse_integer(fields[0]);
  const auto lead = unescape_value(fields[1]);
  const auto records = unescape_value(fields[2]);
  const auto pairs = pairs_in(std::span(fields).subspan(3));
  if (!offset || *offset < 0 || !lead || !records || !pairs) return {};
  JournalSnapshot entry;
  for (const auto& [whole_key, value] : *pairs) {
    const auto [device, key] = split_version_1_key(whole_key);
    entry.devices[device][key] = value;
  }
  const std::string name = show(journal.stem());
  const Path output = journal.parent_path() / to_path(name.substr(name.starts_with('.') ? 1 : 0));
  entry.spent_helper = companion(output, "witness");
  if (records->empty()) return entry;
  entry.waiting[unknown_device] = {*records, {}, {}, {}};
  entry.append = {unknown_device,
                  records->size(),
                  {AppendPlan::Method::extend, output, entry.spent_helper, static_cast<std::uint64_t>(*offset), *lead}};
  return entry;
}

std::optional<JournalSnapshot> parse_entry(std::string_view line, bool version_1, const Path& journal) {
  const auto fields = checked_fields(line);
  if (!fields) return {};
  if (version_1) return entry_of_version_1(*fields, journal);
  const auto pairs = pairs_in(*fields);
  return pairs && pairs->contains("line") ? std::optional(entry_from(*pairs, journal)) : std::nullopt;
}

/// When release 1.0.0 could not open its output, it stored a state that called the records saved all the same. So what
/// a device's state has gained in an entry without records must be checked against the output.
void flag_unverified_states(JournalSnapshot& last, const Strings& lines, const Path& journal) {
  JournalSnapshot::Devices before;
  for (const std::string& line : lines) {
    auto entry = parse_entry(line, true, journal);
    if (!entry) continue;
    for (const auto& [device, state] : entry->devices) {
      for (const auto& [key, value] : state) {
        const bool says_saved = key == "saved" || key == "queue" || key.starts_with("file ");
        if (!entry->append && says_saved && value != value_of(before[device], key) && last.devices.contains(device))
          last.devices[device][unverified_key] = "1";
      }
    }
    before = std::move(entry->devices);
  }
}

void amend(JournalSnapshot& entry, const std::string& line) {
  if (entry.append && '\n' + line + '\n' == finished_line) entry.finish_append(entry.append->size);
  if (entry.append && '\n' + line + '\n' == unguarded_line) entry.append->plan.unguarded = true;
  const auto fields = checked_fields(line);
  if (!fields || fields->front() != "more") return;
  const State more = pairs_in(std::span(*fields).subspan(1)).value_or(State{});
  for (const auto& [device, records] : more) entry.waiting[device].records += records;
}

}  // namespace

JournalSnapshot::Devices without_empty_values(JournalSnapshot::Devices devices) {
  const auto is_empty = [](const auto& pair) { return pair.second.empty(); };
  for (auto& device : devices) std::erase_if(device.second, is_empty);
  std::erase_if(devices, is_empty);
  return devices;
}

std::pair<std::string, std::string> split_version_1_key(const std::string& key) {
  const Strings parts = split(key, ' ');
  const std::size_t name_words = std::min<std::size_t>(parts[0] == "tickets" ? 4 : 2, parts.size() - 1);
  const std::string device = join(std::span(parts).first(name_words), " ");
  // A program of the user's may have had any key. One that makes no device's name stays whole.
  if (device.empty() || device.find('/') != std::string::npos) return {"", key};
  return {device, key.substr(device.size() + 1)};
}

std::string_view JournalSnapshot::appended_text() const {
  const Waiting& of_device = waiting.at(append->device);
  return std::string_view(of_device.records.empty() ? of_device.hex : of_device.records).substr(0, append->size);
}

void JournalSnapshot::finish_append(std::size_t arrived) {
  Waiting& of_device = waiting.at(append->device);
  (of_device.records.empty() ? of_device.hex : of_device.records).erase(0, arrived);
  if (of_device.hex.empty() && of_device.records.empty()) waiting.erase(append->device);
  spent_helper = append->plan.helper;
  append.reset();
}

std::string JournalSnapshot::line(const Path& journal) const {
  std::string body = state_entry("line", line_name);
  const auto add = [&](const std::string& key, std::string_view value) { body += '\t' + state_entry(key, value); };
  for (std::size_t i = 0; i < links.size(); ++i) add(strf("link/{}", i), stored_path(links[i], journal));
  for (const auto& [device, state] : devices) {
    for (const auto& [key, value] : state) add(strf("state/{}/{}", device, key), value);
  }
  for (const auto& [device, each] : waiting) {
    const std::string prefix = strf("waiting/{}/", device);
    add(prefix + "records", each.records);
    add(prefix + "hex", each.hex);
    add(prefix + "output", stored_path(each.output, journal));
    add(prefix + "header", each.framing.header);
    add(prefix + "line-end", each.framing.line_end);
    if (each.look) add(prefix + "look", "1");
  }
  if (append) {
    const AppendPlan& plan = append->plan;
    add("append/device", append->device);
    add("append/size", std::to_string(append->size));
    add("append/method", plan.method == AppendPlan::Method::create ? "create" : "extend");
    add("append/file", stored_path(plan.file, journal));
    add("append/helper", stored_path(plan.helper, journal));
    add("append/offset", std::to_string(plan.offset));
    add("append/lead", plan.lead);
    if (plan.unguarded) add("append/unguarded", "1");
  }
  return with_fingerprint(body);
}

JournalSnapshot JournalSnapshot::last_in(std::string_view text, const Path& journal) {
  const bool version_1 = text.starts_with(version_line("journal"));
  if (!version_1 && !text.starts_with(journal_version_line)) {
    fail(Exit::usage, strf("it begins with {}, not 'shopwire-journal 2'", quote(text.substr(0, text.find('\n')))),
         "If a later release of shopwire wrote it, use that release");
  }
  const Strings lines = split(text, '\n');
  for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
    auto entry = parse_entry(*line, version_1, journal);
    if (!entry) continue;
    std::for_each(line.base(), lines.end(), [&](const std::string& later) { amend(*entry, later); });
    if (version_1) flag_unverified_states(*entry, lines, journal);
    return std::move(*entry);
  }
  fail(Exit::usage, "it holds no whole entry",
       "If a later release of shopwire wrote it, use that release. Otherwise move it away, run the job again, and "
       "check the output for repeats");
}

std::string more_records_line(std::string_view device, std::string_view records) {
  return '\n' + with_fingerprint("more\t" + state_entry(device, records));
}

}  // namespace shopwire
