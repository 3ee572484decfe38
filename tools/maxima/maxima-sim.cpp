#include "cli/simulators.hpp"
#include "cli/tools.hpp"
#include "sim/maxima/server.hpp"
#include "sim/maxima/shop.hpp"

namespace shopwire::cli {
namespace {

std::vector<sim::ShopOptions::Member> read_scales(const Context& context) {
  std::vector<sim::ShopOptions::Member> scales;
  for (const std::string& text : context.option_values("scale")) {
    const Strings parts = split(text, ':');
    if (parts.size() != 2) fail(Exit::usage, strf("--scale is {}, but must be SECTION:TERMINAL", cite(text)));
    scales.push_back({require_int("the section", parts[0], 0, 99), require_int("the terminal", parts[1], 0, 99)});
  }
  if (!scales.empty() && !context.has("sections")) return scales;
  for (const int section : require_int_list("--sections", context.option("sections").text("0"), 0, 99)) {
    for (int slave = context.option("slaves").integer(0, 31, 0); slave >= 0; --slave)
      scales.push_back({section, static_cast<int>(scales.size() + 1) % 100});
  }
  return scales;
}

sim::ShopOptions read_shop(const Context& context, std::uint64_t seed) {
  sim::ShopOptions options;
  options.scales = read_scales(context);
  options.scale.model.ingredient_lines = context.option("ingredients").integer(1, 255, 42);
  options.scale.model.key_file = context.option("pld-file").integer(0, 255, options.scale.model.key_file);
  options.scale.model.batch_file = context.option("lot-file").integer(0, 255, options.scale.model.batch_file);
  options.scale.plus = context.option("plus").integer(1, 65536, options.scale.plus);
  options.scale.version = context.option("ticket-version").integer(0, 999, options.scale.version);
  options.scale.drift = std::chrono::seconds(context.option("drift").integer(-100'000'000, 100'000'000, 0));
  const int dialect = context.option("dialect").choice({"library", "manual", "both"}, 0);
  options.dialect = dialect == 2 ? std::nullopt : std::optional(static_cast<maxima::Dialect>(dialect));
  options.password = context.option("password").integer(0, 999'999);
  options.ticket_lines = static_cast<std::size_t>(context.option("ticket-lines").integer(5, 65535, 20000));
  options.sell_rate = context.option("sell-rate").real(0, 1, 0);
  options.seed = seed;
  options.ledger = open_ledger(context);
  return options;
}

void tell(const Context& context) {
  const Endpoint simulator = Endpoint::require("--tell", context.option("tell").text());
  const auto socket = open_udp({{is_loopback(simulator.address) ? loopback_address : 0, 0}, {}});
  socket->send(simulator, bytes_of(std::string(sim::control_prefix) + join(context.arguments(), " ")));
  const auto reply = socket->receive(real_clock().now() + context.option("timeout").seconds(0.001, 5s));
  if (!reply || reply->bytes.empty()) fail(Exit::silent, strf("no simulator answers at {}", simulator.str()));
  const std::string text(chars_of(reply->bytes).substr(1));
  if (reply->bytes.front() != '+') fail(Exit::usage, text);
  for (const std::string& line : split(text, '\n')) print(printable(line) + '\n');
}

void run_maxima_sim(Context& context) {
  if (context.has("tell")) return tell(context);
  context.expect_arguments(0, 0);
  if (!context.has("listen"))
    fail(Exit::usage, "--listen is missing", "For PARGAT.INI.example it is --listen 127.0.0.2:2003");
  UdpOptions udp{Endpoint::require("--listen", context.option("listen").text()), {}, {}, true};
  if (is_multicast(udp.local.address)) {
    udp.groups = {udp.local.address};
    udp.local.address = require_address("--interface", context.option("interface").text("0.0.0.0"));
  }
  const sim::Faults faults = read_faults(context);
  sim::ScaleShop shop(read_shop(context, faults.seed));
  shop.sell(context.option("sell").integer(0, 20000, 0));
  auto replay = read_replay(context);
  const auto answer = [&](ByteView request) -> std::vector<Bytes> {
    if (replay) return replay->answer(request);
    if (const auto reply = shop.answer(request)) return {*reply};
    return {};
  };
  if (replay) replay->opening();
  const auto socket = open_udp(udp);
  sim::DatagramServer server(
      *socket, context.trace(),
      {answer, [&](std::string_view line) { return shop.control(line); }, [&] { shop.restart(); }}, faults,
      context.has("own-port"));
  if (udp.local.port == 0) print(strf("listening on {}\n", socket->local().str()));
  const Duration between_sales = context.option("sell-every").seconds(0.001, 24h * 3650);
  Instant next_sale = real_clock().now() + between_sales;
  run_simulator(context, replay, [&](Instant end) {
    server.serve_until(std::min(end, next_sale));
    if (real_clock().now() >= next_sale) {
      shop.sell(1);
      next_sale = real_clock().now() + between_sales;
    }
    return !(replay && replay->finished() && server.idle());
  });
}

}  // namespace

Tool maxima_sim() {
  return {
      .name = "maxima-sim",
      .summary = "simulate Máxima scales",
      .usages = {"--listen ADDRESS:PORT", "--tell ADDRESS:PORT INSTRUCTION"},
      .details =
          "It prints 'ready' once it listens, and with no other option serves section 0. Port 0 picks a free port and "
          "prints it first. "
          "For scales with addresses of their own, start one simulator for each.\n\nInstructions for a running "
          "simulator:\n"
          "  sell N    ring up N tickets in each section that is not blocked\n"
          "  order N   note N orders\n  lose N    note N losses\n  restart   ask for the password again\n"
          "  status    say which sections are blocked and which have tickets\n\n"
          "A ledger line is: section, ticket number, header or operation, amount.",
      .example = "maxima-sim --listen 127.0.0.2:2003 &\nmaxima-sim --tell 127.0.0.2:2003 sell 20",
      .options = Options{{"listen", "ADDRESS:PORT", "an address of this machine, or a multicast group"},
                         {"interface", "ADDRESS", "where to join the multicast group"},
                         {"tell", "ADDRESS:PORT", "send an instruction to a running simulator"},
                         {"sections", "LIST", "the sections, such as 0-2,5; terminals are numbered from 1"},
                         {"slaves", "N", "slaves in each of those sections"},
                         {"scale", "SECTION:TERMINAL", "one scale; repeat it. The first of a section is its master"},
                         {"dialect", "library|manual|both", "the frames that it understands (default library)"},
                         {"ticket-version", "N", "below 110 selects the older ticket layout (default 110)"},
                         {"password", "DIGITS", "refuse everything until this is sent"},
                         {"plus", "N", "how many PLUs a scale holds (default 65536)"},
                         {"ingredients", "N", "lines of ingredients a PLU holds (default 42)"},
                         {"ticket-lines", "N", "size of the ticket memory, a ring (default 20000)"},
                         {"pld-file", "N", "file number of the direct keys (default 49)"},
                         {"lot-file", "N", "file number of the batch texts (default 40)"},
                         {"drift", "SECONDS", "how far the clocks are ahead"},
                         {"sell", "N", "begin with N tickets in each section"},
                         {"sell-every", "SECONDS", "go on selling"},
                         {"sell-rate", "P", "chance of a sale just before each request"},
                         {"own-port", "", "answer to the listening port, as a real scale does, not to the sender's"}} +
                 simulator_options(),
      .run = run_maxima_sim};
}

}  // namespace shopwire::cli
