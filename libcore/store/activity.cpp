#include "store/activity.hpp"

#include <utility>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

constexpr Duration between_saves = 1s;
constexpr auto event_lasts = 72h;
constexpr std::string_view activity_kind = "activity";

std::optional<WallTime> time_in(const std::string& text) {
  const auto milliseconds = parse_integer(text);
  return milliseconds ? std::optional(WallTime(std::chrono::milliseconds(*milliseconds))) : std::nullopt;
}

std::optional<WallTime> time_of_recent(const std::string& event) {
  const auto time = time_in(event.substr(0, event.find(' ')));
  return time > real_wall_time() - event_lasts ? time : std::nullopt;
}

}  // namespace

Activity::Activity(const Path& state_folder, std::string_view family, std::string_view place)
    : path_(state_folder.empty() ? Path()
                                 : state_folder / strf("activity-{}-{}", family, fingerprint(place).substr(8))),
      next_save_(real_clock().now() + between_saves) {}

void Activity::answered(int device) {
  devices_[device].answered = real_wall_time();
  changed_ = true;
  save_when_due();
}

void Activity::gave_record(int device) {
  devices_[device].gave_record = real_wall_time();
  changed_ = true;
}

void Activity::set_pending(int device, const std::string& kind, std::string words) {
  const auto [entry, is_new] = devices_[device].pending.try_emplace(kind);
  changed_ = changed_ || is_new || entry->second != words;
  entry->second = std::move(words);
}

void Activity::note_event(int device, const std::string& kind, const std::string& words) {
  // One for each hour, so that a later one hides no earlier, and a flood of them stays small.
  const auto hour = real_wall_time().time_since_epoch() / 1h;
  devices_[device].events[strf("{}-{}", kind, hour)] =
      strf("{} {}", real_wall_time().time_since_epoch().count(), words);
  changed_ = true;
  save();
}

void Activity::note_job(int device, const std::string& kind, const Error* failure) {
  constexpr std::size_t longest_cause = 200;
  if (failure == nullptr) devices_[device].done[kind] = real_wall_time();
  set_pending(device, "failed-" + kind,
              failure == nullptr ? ""
                                 : strf("the {} of {} failed with code {}: {}", kind, DateTime::now().iso(),
                                        static_cast<int>(failure->code),
                                        to_utf8(code_points(printable(failure->cause)).substr(0, longest_cause))));
  changed_ = true;
  save();
}

void Activity::save_when_due() {
  if (changed_ && real_clock().now() >= next_save_) save();
}

State Activity::load() const {
  // A power cut may have left it empty.
  return result_or({}, [&] { return path_.empty() ? State{} : load_state(path_, activity_kind); });
}

void Activity::save() noexcept {
  if (path_.empty() || !std::exchange(changed_, false)) return;
  try {
    next_save_ = real_clock().now() + between_saves;
    const State before = load();
    State state = before;
    for (const auto& [number, device] : devices_) {
      for (const auto& [name, time] : {std::pair("answered", device.answered), {"record", device.gave_record}}) {
        if (time) state[strf("{} {}", number, name)] = std::to_string(time->time_since_epoch().count());
      }
      for (const auto& [kind, words] : device.pending) state[strf("{} pending {}", number, kind)] = words;
      for (const auto& [kind, time] : device.done)
        state[strf("{} done {}", number, kind)] = std::to_string(time.time_since_epoch().count());
      for (const auto& [kind, event] : device.events) state[strf("{} event {}", number, kind)] = event;
    }
    std::erase_if(state, [](const auto& entry) {
      const bool is_event = entry.first.find(" event ") != std::string::npos;
      return entry.second.empty() || (is_event && !time_of_recent(entry.second));
    });
    if (state == before) return devices_.clear();
    make_folder(folder_of(path_));
    const Path draft = Path(path_).concat(".new");
    std::error_code failed;
    std::filesystem::remove(draft, failed);
    File(draft, File::Mode::replace).write(state_text(state, activity_kind));
    std::filesystem::rename(draft, path_, failed);
    changed_ = static_cast<bool>(failed);
    if (!failed) devices_.clear();
  } catch (const std::exception&) {
    changed_ = true;
  }
}

std::map<int, Activity::Device> Activity::stored() const {
  std::map<int, Device> devices;
  for (const auto& [key, value] : load()) {
    const auto parts = words(key);
    const auto number = parts.size() > 1 ? parse_integer(parts[0]) : std::nullopt;
    if (!number) continue;
    Device& device = devices[static_cast<int>(*number)];
    if (parts[1] == "answered") device.answered = time_in(value);
    if (parts[1] == "record") device.gave_record = time_in(value);
    if (parts[1] == "pending") device.pending[std::string(parts.back())] = value;
    if (const auto done = parts[1] == "done" ? time_in(value) : std::nullopt)
      device.done[std::string(parts.back())] = *done;
    if (const auto time = parts[1] == "event" ? time_of_recent(value) : std::nullopt)
      device.pending[std::string(parts.back())] =
          strf("on {} it{}", DateTime::local(*time).iso(), value.substr(std::min(value.find(' '), value.size())));
  }
  return devices;
}

}  // namespace shopwire
