#pragma once

#include "app/tool.hpp"
#include "common/run_limit.hpp"
#include "sim/deviation.hpp"
#include "sim/faults.hpp"
#include "sim/replay.hpp"

namespace shopwire::app {

constexpr RealNumber probability{0, 1};

/// What the four simulators share.
class Simulator : public Program {
 public:
  /// A simulator calls this after it has declared its own options.
  void declare(Options& options) override;

 protected:
  const sim::Faults& faults() const { return faults_; }
  /// The names that --deviate gives.
  const Strings& deviations() const { return deviations_; }
  /// The trace that --replay names, if it is given.
  std::optional<sim::Replay> read_replay(const Job& job) const;
  /// Appends a line to the file that --ledger names; empty without that option.
  std::function<void(const std::string&)> open_ledger() const;
  /// Prints "ready", then calls `step` until it returns false, --duration is over or a signal comes. `step` must return
  /// by the instant that it is given. A replay that was not played to its end is Exit::no_result.
  void run_steps(const std::optional<sim::Replay>& replay, const std::function<bool(Instant)>& step);

 private:
  sim::Faults faults_;
  Strings deviations_;
  std::optional<std::string> ledger_file_;
  std::optional<std::string> replay_file_;
  RunLimit limit_;
};

}  // namespace shopwire::app
