#include "dct/terminal_memory.hpp"

#include <utility>

#include "base/format.hpp"
#include "dct/exchange.hpp"

namespace shopwire::dct {
namespace {

/// After a longer pause between two polls, a NAK is not enough: it also answers a damaged poll.
constexpr Duration longest_unwatched = 1min;
constexpr Duration between_stores = 5min;
constexpr std::size_t most_offsets = 8;

std::optional<Second> second_in(const State& state, std::string_view key) {
  constexpr std::int64_t year_3000 = 32'503'680'000;
  const auto number = parse_integer(value_of(state, key));
  return number > 0 && number < year_3000 ? std::optional(Second(std::chrono::seconds(*number))) : std::nullopt;
}

}  // namespace

std::optional<ClockShown> read_clock(Exchange& exchange, char address) {
  for (int tries = 0; tries < 2; ++tries) {
    const Heard heard = exchange.attempt(address, body_of(Command::clock));
    if (heard.kind == Heard::Kind::silence) break;
    if (heard.kind != Heard::Kind::data) continue;
    const ClockShown time = DateTime::from_compact(heard.text);
    if (!time && heard.text != "000000000000") break;
    return std::optional<ClockShown>(std::in_place, time);
  }
  return {};
}

Path TerminalMemory::file_of(char address) const { return folder_ / safe_name(strf("seen-{}-{}", port_, address)); }

TerminalMemory::Terminal& TerminalMemory::of(char address) {
  const auto [entry, is_new] = terminals_.try_emplace(address);
  Terminal& terminal = entry->second;
  if (!is_new || folder_.empty()) return terminal;
  terminal.stored = result_or({}, [&] { return load_state(file_of(address)); });
  terminal.is_loaded = terminal.stored.contains("loaded");
  terminal.stored_empty_at = terminal.history.empty_at = second_in(terminal.stored, "empty");
  terminal.history.last_punch = second_in(terminal.stored, "punch");
  const std::string offsets = value_of(terminal.stored, "clock");
  for (const std::string_view word : words(offsets)) {
    const auto number = word.size() < 12 ? parse_integer(word) : std::nullopt;
    terminal.history.clock_offsets.push_back(number ? QueueHistory::Offset(*number) : std::nullopt);
  }
  return terminal;
}

void TerminalMemory::store(char address) {
  Terminal& terminal = of(address);
  const QueueHistory& history = terminal.history;
  State state;
  if (terminal.is_loaded) state["loaded"] = "1";
  if (history.empty_at) state["empty"] = std::to_string(history.empty_at->time_since_epoch().count());
  if (history.last_punch) state["punch"] = std::to_string(history.last_punch->time_since_epoch().count());
  Strings offsets;
  for (const QueueHistory::Offset& offset : history.clock_offsets)
    offsets.push_back(offset ? std::to_string(offset->count()) : "unset");
  if (!offsets.empty()) state["clock"] = join(offsets, " ");
  terminal.stored_empty_at = history.empty_at;
  if (folder_.empty() || std::exchange(terminal.stored, state) == state) return;
  failure_of([&] { save_state(file_of(address), state); });
}

void TerminalMemory::put_away() noexcept {
  try {
    for (const auto& entry : terminals_) store(entry.first);
  } catch (const std::exception&) {
    // The next job then knows less.
  }
  terminals_.clear();
}

bool TerminalMemory::is_watched(char address, Second now) {
  const Terminal& terminal = of(address);
  return terminal.is_watched && terminal.history.empty_at && now - *terminal.history.empty_at <= longest_unwatched;
}

void TerminalMemory::note_empty(char address, Second now) {
  Terminal& terminal = of(address);
  QueueHistory& history = terminal.history;
  const bool had_changed = history.clock_offsets.size() > 1;
  if (had_changed) history.clock_offsets = {history.clock_offsets.back()};
  history.empty_at = now;
  history.last_punch.reset();
  terminal.is_watched = true;
  const bool is_due = !terminal.stored_empty_at || std::chrono::abs(now - *terminal.stored_empty_at) >= between_stores;
  if (!std::exchange(terminal.is_loaded, true) || had_changed || is_due) store(address);
}

void TerminalMemory::note_punch(char address, std::optional<Second> earliest) {
  Terminal& terminal = of(address);
  terminal.is_loaded = true;
  terminal.is_watched = false;
  if (earliest) terminal.history.last_punch = earliest;
}

void TerminalMemory::note_clock(char address, std::optional<DateTime> shown, Second now, Duration tolerance) {
  auto& offsets = of(address).history.clock_offsets;
  const auto offset = shown ? QueueHistory::Offset(shown->epoch() - now.time_since_epoch()) : std::nullopt;
  if (!offsets.empty() && (offset && offsets.back() ? std::chrono::abs(*offset - *offsets.back()) <= tolerance
                                                    : offset == offsets.back())) {
    offsets.back() = offset;
    return;
  }
  if (offsets.size() == most_offsets) offsets.erase(offsets.begin() + 1);
  offsets.push_back(offset);
  store(address);
}

void TerminalMemory::note_wiped(char address, Second now) {
  Terminal& terminal = of(address);
  terminal.history = {now, {}, {}};
  terminal.is_loaded = terminal.is_watched = false;
  store(address);
}

}  // namespace shopwire::dct
