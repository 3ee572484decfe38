#pragma once

#include "config/port_keys.hpp"
#include "doctor/checkup.hpp"
#include "link/line.hpp"

namespace shopwire::doctor {

/// How long a search waits for each answer.
constexpr Duration search_wait = 150ms;

/// Sets the line to each of `candidates` until `answers` is true. If it never is, or the port has no say in its
/// settings, the line is left as it was.
inline bool search_line(Line& line, const std::vector<LineSettings>& candidates, const std::function<bool()>& answers) {
  const LineSettings own = line.settings();
  for (const LineSettings& each : candidates) {
    if (each != own && line.configure(each) && answers()) return true;
  }
  line.configure(own);
  return false;
}

/// The check "line", for a device that has answered with the line as it is now.
inline void report_line(const Line& line, const LineSettings& configured, const PortKeys& keys, Checkup& checkup) {
  const LineSettings& found = line.settings();
  checkup.note_answer();
  checkup.compare("line", "it answers at " + found.str(),
                  {Need::of(keys.baud, found.baud, configured.baud),
                   Need::of(keys.data_bits, found.data_bits, configured.data_bits),
                   Need::of(keys.parity, found.parity, configured.parity)});
}

}  // namespace shopwire::doctor
