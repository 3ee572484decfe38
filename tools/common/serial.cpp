#include "common/serial.hpp"

#include <utility>

#include "base/stop.hpp"

namespace shopwire::app {

void declare_port(Options& options, PortChoice& port) {
  options.value("port", "PORT", port.name, Text{}, "/dev/ttyUSB0, COM12, tcp://HOST:PORT or rfc2217://HOST:PORT");
  options.value("baud", "N", port.baud, baud_rates, baud_rates.describe());
  options.value("parity", "NAME", port.parity, parities(), "none, odd, even, mark or space");
  options.value("data-bits", "7|8", port.data_bits, character_sizes, "bits in a character");
}

void log_outage(Job& job, const RunLimit& limit, const Error& error) {
  job.errors.add(error);
  if (limit.duration) job.exit_code = static_cast<int>(error.code);
}

void keep_connected(Job& job, const PortOptions& port, const RunLimit& limit, const std::function<void(Line&)>& work,
                    const ConnectionHooks& hooks) {
  // A job that is meant to end by itself must not wait for ever for a server that was never there.
  const bool is_service = !limit.count;
  if (is_service) outlive_hangups();
  bool was_open = false;
  std::optional<Error> outage;
  try {
    do {
      try {
        hooks.before_opening();
        Line line = Line::open(port, job.trace);
        if (outage) job.console.note(strf("{} is back", port.name));
        was_open = true;
        outage.reset();
        return work(line);
      } catch (Error& error) {
        const bool may_come_up = is_service && error.kind == Failure::unreachable;
        if (error.code != Exit::port || !(was_open || may_come_up)) throw;
        const bool first = !std::exchange(outage, error);
        error.cause += "; waiting for it to come back";
        // Whoever unplugs an adapter knows about it, but a device server fails unnoticed, so only that is logged.
        if (first && port.remote()) job.errors.add(error);
        if (first && !port.remote()) job.console.warn(error.cause);
      }
      hooks.after_losing();
      real_clock().sleep_until(std::min(limit.end, real_clock().now() + 250ms));
    } while (!limit.time_is_up());
  } catch (const Error& error) {
    if (error.code != Exit::interrupted || stopped_by_hangup()) throw;
  }
  if (outage) throw Error(*outage);
}

}  // namespace shopwire::app
