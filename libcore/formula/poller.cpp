#include "formula/poller.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "formula/file_names.hpp"
#include "formula/misreading.hpp"
#include "formula/visit.hpp"
#include "store/hex_file.hpp"
#include "store/journal_file.hpp"

namespace shopwire::formula {
namespace {

constexpr int no_group = 0;
constexpr int tries_a_visit = 3;
/// For each second by which looking for an absent device delays the round, the others get this many.
constexpr int others_share = 9;
/// A terminal that takes longer than this to read, and has nothing new, rests for `rest_share` times as long.
constexpr Duration slow_reading = 250ms;
constexpr int rest_share = 50;
constexpr Duration longest_rest = 10min;
/// Long enough to lift a terminal, scan something and put it back unseen.
constexpr Duration time_to_scan = 5s;

std::string radio_note(int satellite) { return strf("radio {}", satellite); }

bool has_radio(const Member& member) {
  return is_satellite(member.collect.address) && member.radio && !member.immediate;
}

}  // namespace

void hold_radio_off(JournalFile& journal, int satellite, bool off) {
  const State wanted = off ? State{{"held", "off"}} : State{};
  if (journal.state_of(radio_note(satellite)) != wanted) journal.store(radio_note(satellite), wanted);
}

Poller::Poller(Exchange& exchange, const std::vector<Member>& members, PollOptions options, PollEvents events,
               Reporter& reporter)
    : exchange_(exchange), options_(std::move(options)), events_(std::move(events)), reporter_(reporter) {
  for (const Member& member : members) {
    devices_.push_back({member});
    if (has_radio(member) && std::ranges::find(groups_, member.group) == groups_.end()) groups_.push_back(member.group);
  }
  std::ranges::sort(groups_);
}

void Poller::set_state(Device& device, DeviceState state) {
  if (std::exchange(device.state, state) != state) events_.status(device.address(), state);
}

void Poller::report(Device& device, const Error& error) {
  const bool silent = error.code == Exit::silent;
  failures_.push_back(error);
  if (std::exchange(device.last_failure, error.cause) != error.cause || device.member.immediate)
    events_.error(device.address(), error);
  set_state(device, silent ? DeviceState::closed : DeviceState::error);
  if (silent) note_absent(device);
}

void Poller::note_absent(Device& device) {
  device.absent = true;
  device.in_rounds = false;
  device.next_try = exchange_.clock().now() + options_.dead_interval;
  device.radio = Radio::unknown;  // After a power cut it polls as its EEPROM says.
}

void Poller::apply_settings(const Device& device) {
  exchange_.settings().tx_sleep = device.member.tx_sleep;
  exchange_.settings().ack_sleep = device.member.ack_sleep;
  exchange_.settings().reset_index = device.member.reset_index;
}

bool Poller::ask_state(const Device& device) {
  if (is_satellite(device.address()) || device.member.reset_index) return is_running(exchange_, device.address());
  ask_fact(exchange_, device.address(), Command::model);
  return true;
}

std::optional<bool> Poller::look_for(Device& device) {
  apply_settings(device);
  const int retries = std::exchange(exchange_.settings().retries, 0);
  std::optional<bool> running;
  const auto failure = failure_of([&] { running = ask_state(device); });
  exchange_.settings().retries = retries;
  if (failure && !concerns_one_device(*failure)) throw Error(*failure);
  device.in_rounds = !failure || failure->code != Exit::silent;
  device.next_try = exchange_.clock().now();
  if (device.in_rounds) {
    device.misses = 0;
    device.absent = false;
    return running;
  }
  device.rests_until = {};
  // A device that has just answered is likely to be there still, so it gets more tries.
  const bool was_present = device.state == DeviceState::idle || device.state == DeviceState::busy;
  if (device.absent || ++device.misses > retries * (was_present ? tries_a_visit : 1)) report(device, *failure);
  return {};
}

/// The one that has waited longest.
Poller::Device* Poller::next_to_look_for() {
  const Instant now = exchange_.clock().now();
  Device* next = nullptr;
  for (Device& device : devices_) {
    if (device.in_rounds || now < device.next_try || (device.absent && now < next_look_)) continue;
    if (next == nullptr || device.next_try < next->next_try) next = &device;
  }
  return next;
}

void Poller::wait_until(Instant end) {
  Clock& clock = exchange_.clock();
  do {
    lend_if_wanted();
    Device* device = once_ ? nullptr : next_to_look_for();
    if (device == nullptr) {
      clock.sleep_until(std::min(end, clock.now() + stop_check_interval));
      continue;
    }
    const Instant start = std::max(end, clock.now());
    look_for(*device);
    next_look_ = clock.now() + others_share * std::max(clock.now() - start, Duration{});
  } while (clock.now() < end);
}

void Poller::lend_if_wanted() {
  if (!options_.lending.is_wanted()) return;
  const Instant start = exchange_.clock().now();
  is_lent_ = true;
  options_.lending.lend();
  is_lent_ = false;
  end_rests_after_pause(start);
  // The other job may have switched a radio.
  for (Device& device : devices_) device.radio = Radio::unknown;
}

void Poller::end_rests_after_pause(Instant since) {
  if (exchange_.clock().now() - since < time_to_scan) return;
  for (Device& device : devices_) device.rests_until = {};
}

bool Poller::attempt(Device& device, const std::function<void()>& work) {
  apply_settings(device);
  for (int tries = 1;; ++tries) {
    try {
      work();
      return true;
    } catch (const Error& error) {
      if (device.member.journal->waits_out(error)) return false;
      if (!concerns_one_device(error)) throw;
      // A device that has just answered is still there, so its failure was only noise on the line.
      const bool present = device.state == DeviceState::idle || device.state == DeviceState::busy;
      if (present && tries < tries_a_visit && error.code != Exit::no_result) continue;
      report(device, error);
      return false;
    }
  }
}

/// A file that was erased is absent too, so that alone is no fault.
void Poller::check_name(Device& device) {
  const std::string& name = device.member.collect.name;
  const std::string known = device.likely_name;
  if (!device.name_checked_at || exchange_.clock().now() - *device.name_checked_at > 1min) {
    device.likely_name = likely_file_name(exchange_, device.address(), name);
    device.name_checked_at = exchange_.clock().now();
  }
  const std::string& likely = device.likely_name;
  if (likely.empty() || likely == trim(name) || names_table(device.member.collect.table, likely)) return;
  const std::string cause =
      strf("{} has no file {}, but has {}", device_name(device.address()), quote(name), quote(likely));
  if (lower(likely) == lower(name)) fail_with(ResultCode::no_exists, Exit::refused, cause, "Set NAME=" + likely);
  if (likely != known) reporter_.warn(strf("{}. If that holds the scans, set NAME={}", cause, likely));
}

void Poller::visit(Device& device) {
  if (!device.in_rounds) return;
  lend_if_wanted();
  std::optional<bool> running = once_ ? std::nullopt : look_for(device);
  const Instant start = exchange_.clock().now();
  if (!device.in_rounds || (running && start < device.rests_until)) return;
  device.rests_until = {};
  const auto sign = options_.lending.show_download ? options_.lending.show_download() : nullptr;
  const Member& member = device.member;
  CollectOptions options = member.collect;
  std::size_t count = 0;
  options.saved = [&](const Record& record) {
    set_state(device, DeviceState::busy);
    ++count;
    member.collect.saved(record);
  };
  options.on_files = [&](const std::vector<DeviceFile>& files) {
    const bool names_them = options.style.style.format == Format::json;
    if (files.size() > 1 && !names_them && !std::exchange(device.warned_of_files, true))
      warn_of_several(files, device.address(), reporter_);
  };
  options.on_absent = [&] { check_name(device); };
  const bool done = attempt(device, [&] {
    const bool stopped = running ? !*std::exchange(running, {}) : !ask_state(device);
    if (stopped == (device.radio == Radio::on)) device.radio = Radio::unknown;
    set_state(device, count > 0 ? DeviceState::busy : DeviceState::idle);
    Collector collector(exchange_, *member.journal, reporter_, options);
    if (member.by_record && options.erase && !is_satellite(device.address())) {
      collector.take_records(SIZE_MAX);
    } else {
      collector.take_files();
    }
  });
  if (done) {
    if (count > 0) events_.complete(device.address(), count);
    device.last_failure.clear();
    set_state(device, DeviceState::idle);
  }
  plan_rest(device, start, done && count == 0);
  exchange_.clock().sleep(options_.pause);
}

void Poller::plan_rest(Device& device, Instant visited_at, bool was_unchanged) {
  if (!was_unchanged) return end_rests_after_pause(visited_at);
  const Duration reading = exchange_.clock().now() - visited_at;
  if (reading > slow_reading && !is_satellite(device.address()))
    device.rests_until = exchange_.clock().now() + std::min(rest_share * reading, longest_rest);
}

void Poller::visit_all(bool satellites) {
  for (Device& device : devices_) {
    if (is_satellite(device.address()) == satellites) visit(device);
  }
}

void Poller::switch_on(Device& device) {
  if (device.radio == Radio::on || device.absent) return;
  device.radio = Radio::unknown;
  attempt(device, [&] {
    State note;
    device.member.journal->unless_outage([&] { note = device.member.journal->recall(radio_note(device.address())); });
    if (!note.empty()) return;
    exchange_.send(device.address(), polling_on_command(true, device.member.range));
    device.radio = Radio::on;
  });
}

/// False if the satellite is known to be still on the air.
bool Poller::switch_off(Device& device) {
  if (device.radio == Radio::off || device.absent) return true;
  // Only a satellite whose radio we know to be on gets all the tries.
  const int tries = device.radio == Radio::on ? 1 + options_.off_retries / (exchange_.settings().retries + 1) : 1;
  for (int tried = 1;; ++tried) {
    try {
      stop_polling(exchange_, device.address(), true);
      device.radio = Radio::off;
      return true;
    } catch (const Error& error) {
      if (!concerns_one_device(error)) throw;
      if (tried < tries && error.code != Exit::no_result) {
        exchange_.clock().sleep(100ms);
        continue;
      }
      if (options_.report_off_failure || error.code != Exit::silent) report(device, error);
      if (error.code == Exit::silent) note_absent(device);
      // A silent or broken satellite counts as switched off. Otherwise no other group would get its turn.
      return error.detail != static_cast<int>(ResultCode::busy);
    }
  }
}

bool Poller::switch_off_all_but(int group) {
  bool clear = true;
  for (Device& device : devices_) {
    if (has_radio(device.member) && device.member.group != group) clear = switch_off(device) && clear;
  }
  return clear;
}

std::vector<Error> Poller::round() {
  const bool take_turns = groups_.size() > 1;
  const int beside_cradles = take_turns ? groups_[rounds_++ % groups_.size()] : no_group;
  for (const int group : groups_) {
    const bool is_clear = switch_off_all_but(group);
    for (Device& device : devices_) {
      if (is_clear && has_radio(device.member) && device.member.group == group) switch_on(device);
    }
    const Instant end = exchange_.clock().now() + options_.group_time;
    if (group == beside_cradles) visit_all(false);
    if (is_clear && take_turns) wait_until(end);
  }
  if (take_turns) {
    switch_off_all_but(no_group);
  } else {
    visit_all(false);
  }
  visit_all(true);
  return std::exchange(failures_, {});
}

/// The satellite keeps nothing, so while the output cannot be written, its records wait in the journal.
void Poller::keep(Device& device, const Record& record) {
  Journal& journal = *device.member.journal;
  CollectOptions& options = device.member.collect;
  if (!std::exchange(options.append, true)) journal.unless_outage([&] { journal.start_new_output(); });
  journal.unless_outage([&] { journal.keep(journal_name(device.address()), options.style.line(record)); });
}

void Poller::keep_bytes(Device& device, std::string_view what, std::string_view bytes) {
  Journal& journal = *device.member.journal;
  const CollectOptions& options = device.member.collect;
  const std::string name = journal_name(device.address());
  const std::string line = hex_line(options.clock(), strf("{}, {}", device_name(device.address()), what),
                                    bytes_of(bytes), options.style.style.line_end);
  journal.unless_outage([&] { journal.commit(name, {{}, line}, journal.recall(name)); });
}

/// A record that makes no sense cannot be left in a satellite that keeps nothing. So it is saved, and its bytes too.
void Poller::check_reading(Device& device, const std::string& raw) {
  constexpr std::size_t most_recent = 20;
  Strings& recent = device.recent.records;
  recent.push_back(raw);
  if (recent.size() > most_recent) recent.erase(recent.begin());
  const auto suspicion = suspect_reading(device.address(), {&device.recent, 1}, exchange_.settings());
  if (!suspicion) return;
  keep_bytes(device, "a record that may be misread", raw);
  if (recent.size() < too_many_for_chance || !suspicion->is_firm || std::exchange(device.warned_of_misreading, true))
    return;
  report(device, {Exit::no_result,
                  strf("{}: {}; the records are saved as they read, and their bytes in a .hex file",
                       device_name(device.address()), suspicion->misreading.symptom),
                  suspicion->misreading.cure});
}

std::vector<Error> Poller::listen(Instant end) {
  Device& device = devices_.front();
  const CollectOptions& options = device.member.collect;
  if (!device.state) set_state(device, DeviceState::idle);
  Journal& journal = *device.member.journal;
  journal.unless_outage([&] { journal.require_writable(journal_name(device.address())); });
  while (exchange_.clock().now() < end) {
    if (options_.lending.upkeep) options_.lending.upkeep();
    std::optional<Frame> frame;
    try {
      frame = exchange_.listen(exchange_.settings().timeout);
    } catch (const Error& error) {
      if (!concerns_one_device(error)) throw;
      report(device, error);
      keep_bytes(device, "a garbled frame", exchange_.last_noise());
      if (failures_.size() < 100) continue;
    }
    if (!frame) break;
    const Record record = decode_record(frame->address, {}, frame->text, exchange_.settings());
    keep(device, record);
    if (options_.acknowledge_immediate) exchange_.line().send({&ack, 1});
    check_reading(device, frame->text);
    set_state(device, DeviceState::idle);
    options.saved(record);
  }
  return std::exchange(failures_, {});
}

std::vector<Error> Poller::run(Instant end, bool once) {
  const bool immediate = devices_.front().member.immediate;
  Clock& clock = exchange_.clock();
  once_ = once;
  // With groups, even the first look for a terminal is made while a radio is on.
  for (Device& device : devices_) device.in_rounds = once || groups_.size() <= 1 || is_satellite(device.address());
  try {
    do {
      const Instant next = clock.now() + options_.interval;
      std::vector<Error> failures = immediate ? listen(end) : round();
      if (once) return failures;
      // There is no pause between rounds with groups, whose radios would be off meanwhile, nor in immediate mode.
      if (!immediate && groups_.size() <= 1) wait_until(std::min(next, end));
      if (!immediate && groups_.size() > 1) clock.sleep(10ms);
    } while (clock.now() < end);
  } catch (const Error& error) {
    const Uninterruptible leave_the_air_clear;
    if (error.code != Exit::port && !is_lent_ && groups_.size() > 1) switch_off_all_but(no_group);
    throw;
  }
  return {};
}

}  // namespace shopwire::formula
