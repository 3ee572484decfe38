#include "common/serial_simulator.hpp"
#include "dct/keys.hpp"
#include "sim/dct/multidrop.hpp"

namespace shopwire::app {
namespace {

class DctSimulator : public SerialSimulator {
  void declare(Options& options) override {
    sim::DctOptions& terminal = line_.terminal;
    const Choice<char> queue_modes{{"interactive-buffered", 'A'}, {"buffered", 'B'}, {"interactive", 'C'}};
    options.value("address", "LIST", line_.addresses, dct::address_list, "the terminals, such as a-d or all");
    options.flag("empty", empty_, "they begin without files");
    options.value("mode", "7525|enhanced", terminal.enhanced, Choice<bool>{{"7525", false}, {"enhanced", true}},
                  "default 7525");
    options.value("queue", "MODE", terminal.queue_mode, queue_modes,
                  "buffered (the default), interactive or interactive-buffered");
    options.value("badges", "N", badges_, WholeNumber{0, 20'000}, "badge reads at each terminal");
    options.value("script", "FILE", script_, Text{}, "what the operators do");
    options.value("rate", "P", line_.action_rate, probability,
                  "chance of an operator's action at each frame (default 1: all at once)");
    options.list("input", "TEXT", inputs_, "the next entry for a program that the host starts; may be repeated");
    options.flag("sequence", terminal.sequence, "transactions end with a sequence number");
    options.flag("no-stamp", no_stamp_, "transactions have no time stamp");
    options.value("timer-a", "SECONDS", terminal.timer_a, time_out,
                  "how long an interactive transaction waits (default 5)");
    options.value("memory", "KB", kilobytes_, WholeNumber{4, 960}, "default 256");
    options.value("busy", "N", terminal.busy_statuses, WholeNumber{0, 1'000'000},
                  "a file command stays busy for N statuses");
    options.value("drift", "SECONDS", drift_, WholeNumber{-100'000'000, 100'000'000}, "how far the clocks are ahead");
    options.flag("out-of-service", terminal.out_of_service, "they begin out of service");
    options.list("refuse", "COMMAND", terminal.refused_commands,
                 "call that command, such as 8 or 9F, invalid; may be repeated");
    options.flag("ethernet", terminal.ethernet, "take A1X and A0X");
    SerialSimulator::declare(options);
  }

  void run(Job& job) override {
    sim::DctOptions& terminal = line_.terminal;
    terminal.loaded = !empty_;
    terminal.drift = std::chrono::seconds(drift_);
    terminal.stamp = !no_stamp_;
    terminal.memory = 1024 * kilobytes_;
    for (const std::string& input : inputs_) terminal.inputs.push_back(dct::require_text("--input", input, 99));
    if (auto ledger = open_ledger()) terminal.ledger = std::move(ledger);
    if (script_) {
      job.files().read_text(*script_).each_line([&](std::string_view line, int /*number*/) {
        if (!trim(line).empty() && !trim(line).starts_with('#'))
          line_.actions.push_back(sim::OperatorAction::parse(line));
      });
    }
    for (const char address : line_.addresses) line_.actions.insert(line_.actions.end(), badges_, {address});
    sim::deviate(terminal, sim::dct_deviations(), deviations());
    line_.seed = faults().seed;
    sim::Multidrop terminals(line_);
    serve(job, terminals, {});
  }

  sim::MultidropOptions line_;
  int drift_ = 0;
  bool empty_ = false;
  bool no_stamp_ = false;
  std::size_t badges_ = 0;
  std::size_t kilobytes_ = 256;
  std::optional<std::string> script_;
  Strings inputs_;
};

}  // namespace

Tool dct_sim() {
  return {.name = "dct-sim",
          .summary = "simulate IBM 7526 terminals on one line",
          .usages = {"--pty PATH", "--listen ADDRESS:PORT"},
          .details = R"(
It prints 'ready' once it listens. With no other option it has terminal a, loaded and in service: a badge has ten
characters, key 1 is a hot key, and lists 2 to 4 are empty. Operators act once the host has sent its first frame, and
wait while their terminal cannot take them. Where a program asks for more than was scripted, the entry is made up.

Lines of a script:
  a badge 0000012345      a badge is read at terminal a
  a key 2 123456 77       the key of File 0's record 2, and what is then entered
  a validate STAFF 12345  a remote validation request
  a lose clock            a power cut resets its clock
  a lose memory           the same, and it loses its files and its queue

The ledger gets the address and all after the function's ID for each transaction, and lines that begin with display,
answer, output, refused, discarded or routine.)" +
                     sim::describe(sim::dct_deviations()),
          .example =
              "dct-sim --pty dct.tty --address a-d --badges 5 &\ndct-poll clockings.csv --port dct.tty --address a-d "
              "--once",
          .program = program<DctSimulator>()};
}

}  // namespace shopwire::app
