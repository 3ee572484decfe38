#include "common/serial_simulator.hpp"

#include "config/port_keys.hpp"

namespace shopwire::app {

void SerialSimulator::declare(Options& options) {
  options.value("pty", "PATH", pty_, Text{}, "make a pseudo-terminal, and a link to it for the drivers' --port");
  options.value("listen", "ADDRESS:PORT", listen_, Custom<Endpoint>{Endpoint::require},
                "be a device server, for --port tcp://ADDRESS:PORT");
  options.value("pace", "BAUD", pace_, WholeNumber{baud_rates.min, 10'000'000}, "take as long as a line of this speed");
  options.value("only-baud", "BAUD", wire_.only_baud, baud_rates, "hear nothing unless the driver has set this speed");
  options.flag("echo", wire_.echo, "send the driver's bytes back, as some RS-485 adapters do");
  options.flag("stray-bytes", wire_.strays, "send FF before each reply and 00 after it, as an RS-485 line may");
  options.flag("drip", wire_.drip, "send a byte at a time");
  options.value("deaf", "MS", wire_.deaf, in_milliseconds, "hear nothing for so long after sending");
  Simulator::declare(options);
}

std::function<std::unique_ptr<Stream>()> SerialSimulator::line_opener() const {
  if (pty_.has_value() == listen_.has_value()) fail(Exit::usage, "give either --pty PATH or --listen ADDRESS:PORT");
  if (pty_) return [link = *pty_] { return open_pseudo_terminal(link); };
  return [endpoint = *listen_]() mutable {
    const bool picked = endpoint.port == 0;
    auto stream = listen_for_client(endpoint);
    if (picked) print(strf("listening on {}\n", endpoint));
    return stream;
  };
}

void SerialSimulator::serve(Job& job, sim::SerialDevice& device, const LineSettings& usual) {
  job.expect_arguments(0, 0);
  if (pace_) wire_.pace = LineSettings{*pace_, usual.data_bits, usual.parity};
  auto replay = read_replay(job);
  std::optional<sim::ReplayDevice> player;
  if (replay) player.emplace(*replay);
  sim::SerialServer server(line_opener(), player ? *player : device, job.trace, faults(), wire_);
  // Closing at once would look like an unplugged port before the driver has read the last reply.
  std::optional<Instant> closing;
  run_steps(replay, [&](Instant end) {
    server.serve_until(end);
    if (!closing && player && replay->finished() && !player->streams()) closing = real_clock().now() + 1s;
    return !closing || real_clock().now() < *closing;
  });
}

}  // namespace shopwire::app
