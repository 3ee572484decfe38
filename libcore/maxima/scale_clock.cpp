#include "maxima/scale_clock.hpp"

#include "base/format.hpp"

namespace shopwire::maxima {

std::string ClockReading::str() const { return strf("{}, and this computer's {}", scale.iso(), computer.iso()); }

std::optional<ClockReading> look_at_clock(Exchange& exchange, Destination from) {
  const RecordType type = record_type("rel");
  const Step step{.request = {Command::read, Place::of(type.file, 0)},
                  .sound = [&](ByteView data) { return type.is_valid(data); },
                  .patience = exchange.network().timeout,
                  .doubts_refusal = true};
  const auto read = [&]() -> std::optional<ClockReading> {
    return ClockReading{clock_time(exchange.demand(from, step, "its clock").data)};
  };
  return result_or({}, read, concerns_one_device);
}

}  // namespace shopwire::maxima
