#pragma once

#include "doctor/doctor.hpp"

namespace shopwire::doctor {

/// The way in which a scale has answered.
struct Contact {
  maxima::Network network;  ///< With the ports, the dialect and the password that worked.
  maxima::Destination to;
  int terminal = 0;
  std::optional<maxima::Place> gives{};  ///< Nothing if it only refuses.
  Duration round_trip{};
  std::vector<maxima::Destination> further_sections{};
};

constexpr std::string_view one_master_each =
    "Give one of the two another section at its keyboard, or give each a PARGAT.INI of its own";

/// How long the doctor waits for an answer that may well not come.
inline Duration brief_wait(const maxima::Network& network) { return std::min<Duration>(network.timeout, 500ms); }

/// Tries the settings first, and then the other dialect, the other port and the other sections. It fails if nothing
/// answers.
Contact find_scale(const maxima::Network& settings, maxima::Destination to, const ScaleAccess& access);

/// The checks "port", "section", "dialect" and "password".
void report_contact(const Contact& contact, const maxima::Network& settings, maxima::Destination asked,
                    const Config& config, Checkup& checkup);

}  // namespace shopwire::doctor
