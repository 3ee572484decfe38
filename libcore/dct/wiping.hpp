#pragma once

#include "dct/collect.hpp"

// The commands that make a terminal forget transactions or a list. Each stands between two looks at the terminal.

namespace shopwire::dct {

/// For a terminal that is out of service: saves the transactions that wait there, and calls `collector` only if there
/// are any. If there are none, it returns the instant at which it saw that.
std::optional<Instant> empty_queue(Exchange& exchange, char address, const std::function<Collector&()>& collector);

/// Sends a cool reset or an allocation, if the terminal is out of service and holds no transaction. `seen_empty` comes
/// from empty_queue(). If it is not sent for that reason, or has no effect, the failure is Exit::no_result.
void wipe(Exchange& exchange, char address, std::string_view body, std::optional<Instant> seen_empty);

/// Empties a validation list, or all six for file 0. A terminal that keeps its records is Exit::no_result.
void erase_list(Exchange& exchange, char address, char file);
/// The same check, after an erase that was broadcast.
void require_erased(Exchange& exchange, char address, char file);

/// Waits until a terminal answers again after a reset, and fails unless it reports one.
void await_reset(Exchange& exchange, char address);

}  // namespace shopwire::dct
