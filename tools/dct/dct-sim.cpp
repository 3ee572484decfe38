#include "cli/serial_simulator.hpp"
#include "cli/tools.hpp"
#include "dct/frame.hpp"
#include "sim/dct/multidrop.hpp"

namespace shopwire::cli {
namespace {

void run_dct_sim(Context& context) {
  sim::MultidropOptions options;
  sim::DctOptions& terminal = options.terminal;
  options.addresses = dct::require_addresses("--address", context.option("address").text("a"));
  terminal.loaded = !context.has("empty");
  terminal.enhanced = context.option("mode").choice({"7525", "enhanced"}, 0) == 1;
  terminal.queue_mode =
      static_cast<char>('A' + context.option("queue").choice({"interactive-buffered", "buffered", "interactive"}, 1));
  terminal.sequence = context.has("sequence");
  terminal.stamp = !context.has("no-stamp");
  terminal.ethernet = context.has("ethernet");
  terminal.busy_statuses = context.option("busy").integer(0, 1'000'000, 0);
  terminal.memory = std::size_t{1024} * static_cast<std::size_t>(context.option("memory").integer(4, 960, 256));
  terminal.timer_a = context.option("timer-a").seconds(0.001, terminal.timer_a);
  for (const std::string& input : context.option_values("input"))
    terminal.inputs.push_back(dct::require_text("--input", input, 99));
  if (auto ledger = open_ledger(context)) terminal.ledger = std::move(ledger);
  if (context.has("script")) {
    context.read_text(context.option("script").text()).each_line([&](std::string_view line, int /*number*/) {
      if (!trim(line).empty() && !trim(line).starts_with('#'))
        options.actions.push_back(sim::OperatorAction::parse(line));
    });
  }
  for (const char address : options.addresses)
    options.actions.insert(options.actions.end(),
                           static_cast<std::size_t>(context.option("badges").integer(0, 20'000, 0)), {address});
  options.action_rate = context.option("rate").real(0, 1, 1);
  options.seed = read_faults(context).seed;
  sim::Multidrop line(std::move(options));
  run_serial_simulator(context, line, {});
}

}  // namespace

Tool dct_sim() {
  return {.name = "dct-sim",
          .summary = "simulate IBM 7526 terminals on one line",
          .usages = {"--pty PATH", "--listen ADDRESS:PORT"},
          .details =
              "It prints 'ready' once it listens. With no other option it has terminal a, loaded and in service: a "
              "badge has ten characters, key 1 is a hot key, "
              "and lists 2 to 4 are empty. Operators act once the host has sent its first frame, and wait while their "
              "terminal cannot take them. Where a "
              "program asks for more than was scripted, the entry is made up.\n\nLines of a script:\n"
              "  a badge 0000012345      a badge is read at terminal a\n"
              "  a key 2 123456 77       the key of File 0's record 2, and what is then entered\n"
              "  a validate STAFF 12345  a remote validation request\n\n"
              "The ledger gets the address and all after the function's ID for each transaction, and lines that begin "
              "with display, answer, output, "
              "refused, discarded or routine.",
          .example =
              "dct-sim --pty dct.tty --address a-d --badges 5 &\ndct-poll clockings.csv --port dct.tty --address a-d "
              "--once",
          .options = Options{{"address", "LIST", "the terminals, such as a-d or all"},
                             {"empty", "", "they begin without files"},
                             {"mode", "7525|enhanced", "default 7525"},
                             {"queue", "MODE", "buffered (the default), interactive or interactive-buffered"},
                             {"badges", "N", "badge reads at each terminal"},
                             {"script", "FILE", "what the operators do"},
                             {"rate", "P", "chance of an operator's action at each frame (default 1: all at once)"},
                             {"input", "TEXT", "the next entry for a program that the host starts; repeat it"},
                             {"sequence", "", "transactions end with a sequence number"},
                             {"no-stamp", "", "transactions have no time stamp"},
                             {"timer-a", "SECONDS", "how long an interactive transaction waits (default 5)"},
                             {"memory", "KB", "default 256"},
                             {"busy", "N", "a file command stays busy for N statuses"},
                             {"ethernet", "", "take A1X and A0X"}} +
                     serial_simulator_options(),
          .run = run_dct_sim};
}

}  // namespace shopwire::cli
