#pragma once

#include <string>

namespace shopwire {

/// A sentence that lists this machine's serial ports.
std::string existing_ports();

/// Fails with why the port cannot be opened and what to do. `error` is the system's code.
[[noreturn]] void fail_to_open_port(const std::string& name, int error);

/// Fails for a port that another process has kept for `seconds`.
[[noreturn]] void fail_port_busy(const std::string& name, double seconds);

}  // namespace shopwire
