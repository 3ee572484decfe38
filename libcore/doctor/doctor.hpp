#pragma once

#include "dct/exchange.hpp"
#include "doctor/checkup.hpp"
#include "indicator/settings.hpp"
#include "maxima/network.hpp"

// Comparing devices with PARGAT.INI. Nothing here changes a device, blocks it, or takes a record out of it.

namespace shopwire::doctor {

/// How to reach scales. The doctor opens the link itself, since it may have to try the other port.
struct ScaleAccess {
  std::function<std::unique_ptr<Datagrams>(const maxima::Network&)> open;
  Clock& clock;
  Trace& trace;
};

/// The scales of [table]. Without one, section 0 or, behind a group's address, each section that answers.
void examine_scales(const Config& config, const maxima::Network& network, const ScaleAccess& access, Checkup& checkup);

// The others get an open line, and may leave it with other settings. `port` is its name.

void examine_formula(const Config& config, std::optional<Duration> timeout, Line& line, const std::string& port,
                     Checkup& checkup);
void examine_dct(const Config& config, const dct::Settings& settings, Line& line, const std::string& port,
                 Checkup& checkup);
void examine_indicators(const indicator::Setup& setup, Line& line, Checkup& checkup);

}  // namespace shopwire::doctor
