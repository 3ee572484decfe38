#pragma once

#include "link/stream.hpp"

// How the jobs on one serial line take turns, so that a poller can lend the line to the others.
//
// A job takes its turn before it opens the port or a journal. While it waits, it holds a second lock, which shows the
// poller that the line is wanted. The system drops the locks of a job that is killed.

namespace shopwire {

/// One spelling for all the names of a port.
std::string port_identity(const PortOptions& port);

/// What a running poller makes known to the other jobs of its line.
enum class PollerSign {
  running,
  lends_briefly,       ///< A long job would lose records.
  never_lends,         ///< Any job would.
  lends_for_commands,  ///< A terminal waits for its answer, so a job that collects or wipes must wait.
  downloading,         ///< It cannot stop in the middle, and lends the line as soon as that is over.
};

class LineTurns {
 public:
  explicit LineTurns(const PortOptions& port);

  /// Waits behind the job that has the line, and the one that already waits for it. After `wait` it is Exit::port.
  std::unique_ptr<FileLock> take(Duration wait) const;
  bool is_wanted() const;
  /// The sign stands for as long as the result lives. Only one job at a time can show it.
  std::unique_ptr<FileLock> show(PollerSign sign, Duration wait) const;
  bool shows(PollerSign sign) const;
  /// Where a poller writes down its state folder.
  Path signpost() const { return lock_named("state"); }
  bool operator==(const LineTurns&) const = default;

 private:
  Path lock_named(std::string_view ending) const;
  std::unique_ptr<FileLock> lock(std::string_view ending, Duration wait) const;
  bool is_held(std::string_view ending) const;

  std::string name_;
  Path stem_;
};

/// A poller's side of it. Each may be empty.
struct Lending {
  std::function<bool()> wanted{};
  /// Gives up the port and the journals, and returns when it has them back.
  std::function<void()> lend{};
  /// Stores what `shopwire status` shows. wanted() does that too, so this is for a poller that never asks.
  std::function<void()> upkeep{};
  /// The same pair, for the time in which only a job that takes no records may have the line.
  std::function<bool()> wanted_for_commands{};
  std::function<void()> lend_for_commands{};
  /// Shows PollerSign::downloading for as long as the result lives.
  std::function<std::unique_ptr<FileLock>()> show_download{};

  bool is_wanted() const { return wanted && wanted(); }
};

}  // namespace shopwire
