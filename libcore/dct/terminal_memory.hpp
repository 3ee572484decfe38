#pragma once

#include "dct/punch_time.hpp"
#include "store/state.hpp"

namespace shopwire::dct {

class Exchange;

/// What a terminal's clock shows, which is nothing if it is not set.
using ClockShown = std::optional<DateTime>;
/// Nothing if it gives no clear answer. Two tries at most, since the other terminals wait meanwhile.
std::optional<ClockShown> read_clock(Exchange& exchange, char address);

/// What the jobs of one line have seen of its terminals. An old memory only leaves more in doubt, so it is written
/// seldom, and no job fails for its sake.
class TerminalMemory {
 public:
  /// Without a folder, nothing is stored.
  TerminalMemory(Path state_folder, std::string port) : folder_(std::move(state_folder)), port_(std::move(port)) {}
  ~TerminalMemory() { put_away(); }
  TerminalMemory(const TerminalMemory&) = delete;
  TerminalMemory& operator=(const TerminalMemory&) = delete;

  const QueueHistory& history(char address) { return of(address).history; }
  /// Whether it is known to have had its files, and no job of ours has wiped them.
  bool was_loaded(char address) { return of(address).is_loaded; }
  /// Whether it has been seen empty, and has answered each poll since with nothing.
  bool is_watched(char address, Second now);

  /// It has its files, and no transaction waits.
  void note_empty(char address, Second now);
  /// Call it only after the punch is saved.
  void note_punch(char address, std::optional<Second> earliest);
  /// `shown` is nothing if the clock is not set.
  void note_clock(char address, std::optional<DateTime> shown, Second now, Duration tolerance);
  void note_wiped(char address, Second now);
  /// Stores all, and forgets it, since another job may change it.
  void put_away() noexcept;

 private:
  struct Terminal {
    QueueHistory history;
    bool is_loaded = false;
    bool is_watched = false;
    State stored;
    std::optional<Second> stored_empty_at;
  };

  Path file_of(char address) const;
  Terminal& of(char address);
  void store(char address);

  Path folder_;
  std::string port_;
  std::map<char, Terminal> terminals_;
};

}  // namespace shopwire::dct
