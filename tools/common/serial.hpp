#pragma once

#include "cli/context.hpp"
#include "link/line.hpp"

// The port options of the three serial families.

namespace shopwire::cli {

Options port_options();

/// The options, over the keys of that section, over `usual`.
LineSettings read_line_settings(const Context& context, std::string_view section, const LineSettings& usual);
PortOptions read_port(const Context& context, std::string_view section, const LineSettings& usual);

/// The option if it is given, or else the key in that section.
Setting setting(const Context& context, std::string_view option, std::string_view section, std::string_view key);

Parity read_parity(const Setting& setting, Parity otherwise);

/// Runs `work` on a line until it returns, or a signal comes. If the port vanishes, or its device server is not up
/// yet, that is logged once, and `work` is run when the port is there, unless `end` comes first.
void keep_connected(Context& context, const PortOptions& port, Instant end, const std::function<void(Line&)>& work);

/// Logs one device's failure while a poller goes on. A job that ends by --duration also ends with its code.
void log_outage(Context& context, const Error& error);

/// When --duration is over; far away without it.
Instant end_of_duration(const Context& context);

constexpr Option duration_option{"duration", "SECONDS", "end after this time"};

}  // namespace shopwire::cli
