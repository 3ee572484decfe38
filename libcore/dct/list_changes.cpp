#include "dct/list_changes.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "dct/files.hpp"
#include "store/line_journal.hpp"

namespace shopwire::dct {
namespace {

template <typename Range>
std::string as_records(const Range& values) {
  std::string records;
  for (const std::string& value : values) records += value + rs;
  return records;
}

std::string named(const Strings& records) {
  constexpr std::size_t most_named = 10;
  Strings shown;
  for (const std::string& record : std::span(records).first(std::min(records.size(), most_named)))
    shown.push_back(quote(shown_text(record)));
  if (records.size() > most_named) shown.push_back(strf("and {} more", records.size() - most_named));
  return join(shown, ", ");
}

std::string list_name(char address, char file) { return strf("{}, file {}", terminal_name(address), file); }

/// Nothing if the terminal does not give the list, or gives one that makes no sense.
std::optional<Strings> read_if_it_can(Exchange& exchange, char address, char file, Reporter& reporter) {
  return result_or<std::function<Strings()>, std::optional<Strings>>(
      {}, [&] { return read_records(exchange, address, file, reporter); },
      [](const Error& error) { return concerns_one_device(error) && error.code != Exit::silent; });
}

/// Returns how many copies the list had.
int delete_each_copy(Exchange& exchange, char address, char file, const std::string& record) {
  constexpr int most_copies = 20;
  const std::string body = body_of(Command::delete_records, file + record + rs);
  for (int copies = 0; copies < most_copies; ++copies) {
    exchange.take_break();
    exchange.deliver(address, body);
    const Status status = exchange.settled_status(address);
    if (status.found_no_record()) return copies;
    if (status.failed()) exchange.confirm(address, body);
  }
  return most_copies;
}

Strings without_repeats(const Strings& records, std::set<std::string> seen) {
  Strings fresh;
  std::ranges::copy_if(records, std::back_inserter(fresh),
                       [&](const std::string& each) { return seen.insert(each).second; });
  return fresh;
}

}  // namespace

Strings records_in(std::string_view records) {
  Strings all = split(records, rs);
  std::erase(all, "");
  return all;
}

ListChanges::ListChanges(const Service& service, char address)
    : note_(service.lists_note(address)), address_(address), state_(load_state(note_)) {}

// The note is UTF-8, and a terminal's records are in code page 850.
ListChanges::Records ListChanges::records(char file, std::string_view kind) const {
  const Strings all = records_in(encode_lossy(value_of(state_, strf("{} {}", file, kind)), Charset::cp850));
  return {all.begin(), all.end()};
}

void ListChanges::set(char file, std::string_view kind, const Records& records) {
  state_[strf("{} {}", file, kind)] = decode_text(as_records(records), Charset::cp850);
}

void ListChanges::store() {
  std::erase_if(state_, [](const auto& entry) { return entry.second.empty(); });
  if (state_ == load_state(note_)) return;
  if (state_.empty()) return remove_file(note_);
  require_state_folder(folder_of(note_));
  save_state(note_, state_);
}

void ListChanges::move(char file, std::string_view records, std::string_view from, std::string_view to) {
  Records source = this->records(file, from);
  Records target = this->records(file, to);
  for (const std::string& record : records_in(records)) {
    source.erase(record);
    target.insert(record);
  }
  set(file, from, source);
  set(file, to, target);
  state_.try_emplace(strf("{} unsent", file), "records");
  store();
}

void ListChanges::add(char file, std::string_view records) { move(file, records, "deleted", "added"); }

void ListChanges::remove(char file, std::string_view records) { move(file, records, "added", "deleted"); }

void ListChanges::replace(char file, std::string_view records, WallTime now) {
  const Strings listed = records_in(records);
  // Whoever was deleted and is not in the new list stays out, even if an older list is loaded.
  Records deleted = this->records(file, "deleted");
  for (const std::string& record : listed) deleted.erase(record);
  set(file, "deleted", deleted);
  set(file, "added", {});
  state_[strf("{} whole", file)] = decode_text(records, Charset::cp850);
  state_[strf("{} unsent", file)] = "whole";
  state_[strf("{} replaced", file)] = std::to_string(now.time_since_epoch().count());
  store();
}

bool ListChanges::lags(char file) const { return state_.contains(strf("{} unsent", file)); }

void ListChanges::note_sent(std::string_view files) {
  for (const char file : files) state_.erase(strf("{} unsent", file));
  store();
}

void ListChanges::catch_up(Exchange& exchange, bool may_read, Reporter& reporter) {
  for (const char file : validation_files) {
    if (value_of(state_, strf("{} unsent", file)) != "records") continue;
    if (const Records added = records(file, "added"); !added.empty())
      add_to_list(exchange, address_, file, as_records(added), may_read, no_reporter());
    if (const Records deleted = records(file, "deleted"); !deleted.empty())
      delete_from_list(exchange, address_, file, as_records(deleted), may_read, true, no_reporter());
    note_sent({&file, 1});
    reporter.note(list_name(address_, file) + ": it now has the changes that it had missed");
  }
}

std::string why_lists_lag(const Path& note) {
  Strings files;
  for (const auto& entry : result_or({}, [&] { return load_state(note); })) {
    if (entry.first.ends_with(" unsent")) files.push_back(entry.first.substr(0, 1));
  }
  return files.empty() ? "" : strf("a change has not reached its list {}", join(files, " and "));
}

void ListChanges::apply_to(PlannedFile& list, KeptChanges kept, Reporter& reporter) {
  const char file = list.file;
  const std::string where = list_name(address_, file);
  const std::string planned = list.records;
  if (const auto replaced = parse_integer(value_of(state_, strf("{} replaced", file)))) {
    const std::string whole = encode_lossy(value_of(state_, strf("{} whole", file)), Charset::cp850);
    if (kept == KeptChanges::all && whole != planned && WallTime(std::chrono::milliseconds(*replaced)) > list.edited) {
      list.records = whole;
      reporter.note(where + ": it gets the list of the last --replace, which is newer than the folder's");
    } else {
      if (whole != planned) reporter.warn(where + ": the folder's list takes the place of that of the last --replace");
      for (const char* kind : {"whole", "replaced"}) state_.erase(strf("{} {}", file, kind));
    }
  }
  Strings all = records_in(list.records);
  const Records listed(all.begin(), all.end());
  Records added = records(file, "added");
  Records deleted = records(file, "deleted");
  std::erase_if(added, [&](const std::string& record) { return listed.contains(record); });
  std::erase_if(deleted, [&](const std::string& record) { return !listed.contains(record); });
  if (list.records == planned && !lags(file)) {
    set(file, "added", added);
    set(file, "deleted", deleted);
  }
  if (!added.empty() || !deleted.empty()) {
    const auto names = [](const Records& some) { return some.empty() ? "nothing" : named({some.begin(), some.end()}); };
    reporter.note(
        strf("{}: as --add and --delete have left it, it gets {} beyond the folder's list, and lacks {}. dct-load "
             "--fresh forgets that",
             where, names(added), names(deleted)));
    std::erase_if(all, [&](const std::string& record) { return deleted.contains(record); });
    list.records = as_records(all) + as_records(added);
  }
  if (records_in(list.records).empty())
    reporter.doubt(where + " is empty, which locks out everybody who is checked against it");
  for (const bool numeric : {false, true}) {
    if (list.allocation == allocation_text(usual_size(file, planned), numeric, false))
      list.allocation = allocation_text(usual_size(file, list.records.size() > planned.size() ? list.records : planned),
                                        numeric, false);
  }
}

LoadPlan ListChanges::apply_to(LoadPlan plan, KeptChanges kept, Reporter& reporter) {
  if (kept == KeptChanges::none) state_.clear();
  for (PlannedFile& each : plan.files) {
    if (validation_files.find(each.file) != std::string_view::npos) apply_to(each, kept, reporter);
  }
  store();
  return plan;
}

void warn_of_odd_lengths(const std::string& where, const Strings& records, const Strings& others, Reporter& reporter) {
  std::map<std::size_t, std::size_t> by_length;
  for (const Strings* list : {&records, &others}) {
    for (const std::string& record : *list) ++by_length[record.size()];
  }
  if (records.empty()) return;
  const auto usual = *std::ranges::max_element(by_length, {}, [](const auto& entry) { return entry.second; });
  Strings odd = records;
  std::erase_if(odd, [&](const std::string& record) { return record.size() == usual.first; });
  if (odd.empty() || 3 * usual.second < 2 * (records.size() + others.size())) return;
  reporter.doubt(strf("{}: most records have {}, unlike {}. A spreadsheet may have dropped leading zeros", where,
                      counted(usual.first, "character"), named(odd)));
}

void warn_of_lost_zeros(const std::string& where, const Strings& records, const Strings& list, Reporter& reporter) {
  const auto bare = [](const std::string& record) {
    return record.substr(std::min(record.find_first_not_of('0'), record.size()));
  };
  std::map<std::string, std::string> by_number;
  for (const std::string& record : list) by_number[bare(record)] = record;
  const std::set<std::string> listed(list.begin(), list.end());
  Strings ours;
  Strings theirs;
  for (const std::string& record : records) {
    if (listed.contains(record) || !by_number.contains(bare(record))) continue;
    ours.push_back(record);
    theirs.push_back(by_number[bare(record)]);
  }
  if (!ours.empty())
    reporter.doubt(strf("{}: the file has {} where the terminal has {}, and those are different badges to it", where,
                        named(ours), named(theirs)));
}

void add_to_list(Exchange& exchange, char address, char file, std::string_view records, bool may_read,
                 Reporter& reporter) {
  const auto list = may_read ? read_if_it_can(exchange, address, file, reporter) : std::nullopt;
  const Strings old = list.value_or(Strings());
  const Strings lacking = without_repeats(records_in(records), {old.begin(), old.end()});
  warn_of_lost_zeros(list_name(address, file), lacking, old, reporter);
  warn_of_odd_lengths(list_name(address, file), lacking, old, reporter);
  for (const std::string& record : list ? Strings() : lacking) delete_each_copy(exchange, address, file, record);
  add_records(exchange, address, file, as_records(lacking), reporter);
}

void delete_from_list(Exchange& exchange, char address, char file, std::string_view records, bool may_read, bool force,
                      Reporter& reporter) {
  const Strings unwanted = without_repeats(records_in(records), {});
  const auto list = may_read ? read_if_it_can(exchange, address, file, reporter) : std::nullopt;
  Strings missing;
  if (list) {
    const std::set<std::string> going(unwanted.begin(), unwanted.end());
    Strings copies = *list;
    std::erase_if(copies, [&](const std::string& record) { return !going.contains(record); });
    if (!force && !copies.empty() && copies.size() == list->size())
      fail(Exit::usage, strf("{} would be empty, which locks everybody out", list_name(address, file)),
           "If that is meant, pass --force");
    missing = without_repeats(unwanted, {copies.begin(), copies.end()});
    warn_of_lost_zeros(list_name(address, file), missing, *list, reporter);
    delete_records(exchange, address, file, as_records(copies));
  } else {
    std::ranges::copy_if(unwanted, std::back_inserter(missing), [&](const std::string& record) {
      return delete_each_copy(exchange, address, file, record) == 0;
    });
  }
  if (!missing.empty())
    reporter.warn(strf("{}: not found, and so not deleted: {}", list_name(address, file), named(missing)));
}

}  // namespace shopwire::dct
