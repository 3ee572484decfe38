#pragma once

#include "cli/simulators.hpp"
#include "sim/serial_server.hpp"

namespace shopwire::cli {

Options serial_simulator_options();

/// Serves `device`, or the trace that --replay names, on the line that the options ask for.
void run_serial_simulator(Context& context, sim::SerialDevice& device, const LineSettings& usual);

}  // namespace shopwire::cli
