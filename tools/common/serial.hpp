#pragma once

#include "app/tool.hpp"
#include "common/run_limit.hpp"
#include "config/port_keys.hpp"
#include "link/line.hpp"

// What the tools of the three serial families share.

namespace shopwire::app {

void declare_port(Options& options, PortChoice& port);

/// For a job that holds more than the port.
struct ConnectionHooks {
  std::function<void()> before_opening = [] {};
  std::function<void()> after_losing = [] {};
};

/// Runs `work` on a line until it returns, or a signal comes. If the port vanishes, or its device server is not up
/// yet, that is logged once, and `work` is run when the port is there, unless the time is up first.
void keep_connected(Job& job, const PortOptions& port, const RunLimit& limit, const std::function<void(Line&)>& work,
                    const ConnectionHooks& hooks = {});

/// Logs one device's failure while a poller goes on. A job that ends by --duration also ends with its code.
void log_outage(Job& job, const RunLimit& limit, const Error& error);

}  // namespace shopwire::app
