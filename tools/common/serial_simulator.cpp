#include "cli/serial_simulator.hpp"

namespace shopwire::cli {
namespace {

std::function<std::unique_ptr<Stream>()> line_opener(const Context& context) {
  if (context.has("pty") == context.has("listen")) fail(Exit::usage, "give either --pty PATH or --listen ADDRESS:PORT");
  if (context.has("pty")) return [link = context.option("pty").text()] { return open_pseudo_terminal(link); };
  return [endpoint = Endpoint::require("--listen", context.option("listen").text())]() mutable {
    const bool picked = endpoint.port == 0;
    auto stream = listen_for_client(endpoint);
    if (picked) print(strf("listening on {}\n", endpoint.str()));
    return stream;
  };
}

}  // namespace

Options serial_simulator_options() {
  return Options{{"pty", "PATH", "make a pseudo-terminal, and a link to it for the drivers' --port"},
                 {"listen", "ADDRESS:PORT", "be a device server, for --port tcp://ADDRESS:PORT"},
                 {"pace", "BAUD", "take as long as a line of this speed"},
                 {"only-baud", "BAUD", "hear nothing unless the driver has set this speed"},
                 {"echo", "", "send the driver's bytes back, as some RS-485 adapters do"},
                 {"drip", "", "send a byte at a time"}} +
         simulator_options();
}

void run_serial_simulator(Context& context, sim::SerialDevice& device, const LineSettings& usual) {
  context.expect_arguments(0, 0);
  sim::WireOptions wire{
      {}, context.option("only-baud").integer(110, 128'000), context.has("echo"), context.has("drip")};
  if (const auto baud = context.option("pace").integer(110, 10'000'000))
    wire.pace = LineSettings{*baud, usual.data_bits, usual.parity};
  const sim::Faults faults = read_faults(context);
  auto replay = read_replay(context);
  std::optional<sim::ReplayDevice> player;
  if (replay) player.emplace(*replay);
  sim::SerialServer server(line_opener(context), player ? *player : device, context.trace(), faults, wire);
  // Closing at once would look like an unplugged port before the driver has read the last reply.
  std::optional<Instant> closing;
  run_simulator(context, replay, [&](Instant end) {
    server.serve_until(end);
    if (!closing && player && replay->finished() && !player->streams()) closing = real_clock().now() + 1s;
    return !closing || real_clock().now() < *closing;
  });
}

}  // namespace shopwire::cli
