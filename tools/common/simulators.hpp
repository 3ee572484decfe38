#pragma once

#include "cli/context.hpp"
#include "sim/faults.hpp"
#include "sim/replay.hpp"

// What the four simulators' command lines share.

namespace shopwire::cli {

Options simulator_options();
sim::Faults read_faults(const Context& context);

/// The trace that --replay names, if it is given.
std::optional<sim::Replay> read_replay(const Context& context);

/// Appends a line to the file that --ledger names; empty without that option.
std::function<void(const std::string&)> open_ledger(const Context& context);

/// Prints "ready", then calls `step` until it returns false, --duration is over or a signal comes.
/// `step` must return by the instant that it is given. A replay that was not played to its end is Exit::no_result.
void run_simulator(Context& context, const std::optional<sim::Replay>& replay,
                   const std::function<bool(Instant)>& step);

}  // namespace shopwire::cli
