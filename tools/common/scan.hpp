#pragma once

#include "common/serial.hpp"

namespace shopwire::app {

/// A read-only search for devices on a line, under several line settings.
struct Scan {
  PortOptions port;
  std::vector<LineSettings> settings;  ///< Tried after the port's own.
  std::vector<int> addresses;
  Layout layout;  ///< Its last column is the line's settings, which the scan fills in.
  /// Throws if nothing answers at that address.
  std::function<Row(Line&, int address)> probe;
};

/// Prints a record for each device that answers, and fails with Exit::silent if none does.
void run_scan(Job& job, const Scan& scan);

}  // namespace shopwire::app
