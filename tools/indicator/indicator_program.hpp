#pragma once

#include "common/serial.hpp"
#include "indicator/settings.hpp"

namespace shopwire::app {

constexpr Custom<indicator::Decimal> weight_value{indicator::Decimal::require};

/// What the indicator's tools share: the port, the mode and the addresses.
class IndicatorProgram : public Program {
 public:
  /// A tool calls this after it has declared its own options.
  void declare(Options& options) override {
    options.value("mode", "NAME", chosen_.mode, indicator::modes(),
                  "what the indicator is set to: request (the default), continuous, automatic (also for its manual "
                  "mode) or network");
    options.value("address", "N", chosen_.addresses, indicator::address_list,
                  "the scale, 1 to 32; it implies network mode");
    declare_port(options, chosen_.port);
  }

 protected:
  PortOptions port(const Job& job) const { return read_port(job.config, keys_of<indicator::Keys>(), chosen_.port); }

  indicator::Setup setup(Job& job) {
    chosen_.timeout = job.options.timeout;
    indicator::Setup result = indicator::read_setup(job.config, chosen_);
    result.settings.on_answer = [&activity = job.activity("indicator", result.port)](int address) {
      activity.answered(address);
    };
    return result;
  }

 private:
  indicator::SetupChoice chosen_;
};

}  // namespace shopwire::app
