#include "compat/journal.hpp"

#include <utility>

#include "base/format.hpp"
#include "store/journal_file.hpp"

namespace shopwire {
namespace {

/// Release 1.0.0 had one state for all devices, whose keys began with the device's name.
State as_one_state(const JournalSnapshot::Devices& devices) {
  State all;
  for (const auto& [device, state] : devices) {
    for (const auto& [key, value] : state) {
      if (key != unverified_key) all[device.empty() ? key : strf("{} {}", device, key)] = value;
    }
  }
  return all;
}

JournalSnapshot::Devices with_changes(JournalSnapshot::Devices devices, const State& changes) {
  for (const auto& [whole_key, value] : changes) {
    const auto [device, key] = split_version_1_key(whole_key);
    devices[device][key] = value;
  }
  return without_empty_values(std::move(devices));
}

}  // namespace

std::string JournalEntry::line() const {
  std::string body = strf("{}\t{}\t{}", offset, escape_value(lead), escape_value(records));
  for (const auto& [key, value] : state) body += '\t' + state_entry(key, value);
  return strf("{}\t{}\n", fingerprint(body), body);
}

JournalEntry JournalEntry::last_in(std::string_view file_text) {
  const JournalSnapshot last = JournalSnapshot::last_in(file_text, "journal");
  if (!last.append) return {as_one_state(last.devices), 0, "", "", true};
  const AppendPlan& plan = last.append->plan;
  return {as_one_state(last.devices), plan.offset, plan.lead, std::string(last.appended_text()), false};
}

/// The map is changed in place, since the caller may hold a reference into it.
const State& Journal::old_state() const {
  const State now =
      as_one_state(with_changes(beside_ ? beside_->entry().devices : JournalSnapshot::Devices(), old_changes_));
  std::erase_if(old_state_, [&](const auto& entry) { return !now.contains(entry.first); });
  for (const auto& [key, value] : now) old_state_[key] = value;
  return old_state_;
}

void Journal::set(const std::string& key, std::string value) {
  old_state_[key] = old_changes_[key] = std::move(value);
  if (old_state_[key].empty()) old_state_.erase(old_state_.find(key));
}

/// The changes may say that the records are saved, so they must never be stored without them.
void Journal::store_old_changes(std::string_view records, bool needs_output) {
  State changes = std::exchange(old_changes_, {});
  if (needs_output && records == failed_append_.first) changes.merge(failed_append_.second);
  const auto failure = failure_of([&] {
    if (needs_output) create_output();
    guarded([&] {
      const auto devices = [&] { return with_changes(beside().entry().devices, changes); };
      if (!needs_output) return beside().store_all(devices());
      const OutputFile output = prepare_output({});
      beside().store_all(devices(), "", {std::string(records), {}, {}, {}}, output);
    });
  });
  if (needs_output) failed_append_ = {std::string(records), failure ? changes : State()};
  old_state();
  if (failure) throw Error(*failure);
}

}  // namespace shopwire
