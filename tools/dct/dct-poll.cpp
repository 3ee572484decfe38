#include "cli/dct/settings.hpp"
#include "cli/scan.hpp"
#include "cli/tools.hpp"
#include "dct/poller.hpp"

namespace shopwire::cli {
namespace {

using namespace dct;

void run_dct_poll(Context& context) {
  context.expect_arguments(0, 1);
  const std::string file = context.argument(0, rescue_file(context));
  const PortOptions port = read_dct_port(context);
  const Settings settings = read_dct_settings(context);
  const CollectOptions collect = read_collect_options(context, file);
  PollOptions options;
  options.addresses = context.has("address") || configured_terminals(context).empty() ? read_dct_addresses(context)
                                                                                      : configured_terminals(context);
  options.once = context.has("once");
  options.idle_pause = context.ini().get("dct", "INTERVAL").seconds(0, options.idle_pause);
  std::optional<LoadPlan> plan;
  if (const Setting folder = setting(context, "load", "dct", "LOAD_DIR")) {
    options.plan = &plan.emplace(
        read_load_plan(context, context.has("load") ? to_path(folder.text()) : context.beside_ini(folder.text())));
  }
  if (context.has("dry-run"))
    return context.note(strf("dry run: would poll {} on {} into {}", options.addresses, port.name, file));
  std::vector<Error> failures;
  options.failed = [&](const Error& error) { options.once ? failures.push_back(error) : log_outage(context, error); };
  const auto journal =
      open_journal(context, file, collect.style.framing(collect.shape.layout()),
                   open_line_journal(context, "dct", port), options.once ? OnOutage::fail : OnOutage::wait);
  journal->unless_outage([&] { journal->require_writable(); });
  const Instant end = end_of_duration(context);
  const auto work = [&](Line& line) {
    journal->unless_outage([&] { journal->create_output(); });
    Exchange exchange(line, settings);
    Service service(exchange, context.state_folder(), port.name);
    Collector collector(exchange, *journal, context, collect);
    Poller(exchange, service, collector, context, options).run(end);
  };
  if (!options.once) {
    keep_connected(context, port, end, work);
    return end_collecting(context, *journal);
  }
  Line line = Line::open(port, context.trace());
  work(line);
  fail_together(failures);
}

Layout found_terminal_layout() {
  return {{"address", 1, Kind::text},      {"in_service", 1, Kind::flag}, {"download_needed", 1, Kind::flag},
          {"transactions", 1, Kind::flag}, {"status", 12, Kind::text},    {"line", 10, Kind::text}};
}

void run_dct_find(Context& context) {
  const std::string addresses = require_addresses("--address", context.option("address").text("all"));
  const Settings settings{context.option("timeout").seconds(0.001, 150ms), 0};
  Scan scan{read_dct_port(context), {}, {addresses.begin(), addresses.end()}, found_terminal_layout(), {}};
  for (const int baud :
       context.has("all-speeds") ? std::vector{9600, 19200, 38400, 4800, 2400, 1200} : std::vector<int>{}) {
    scan.settings.insert(scan.settings.end(), {{baud, 8, Parity::none},
                                               {baud, 8, Parity::even},
                                               {baud, 8, Parity::odd},
                                               {baud, 7, Parity::even},
                                               {baud, 7, Parity::odd}});
  }
  scan.probe = [&](Line& line, int address) {
    const Status status = Exchange(line, settings).status(static_cast<char>(address));
    const auto flag = [](bool value) { return value ? "1" : "0"; };
    return Row{{static_cast<char>(address)},
               flag(status.in_service()),
               flag(status.needs_download()),
               flag(status.transactions_wait()),
               status.text};
  };
  run_scan(context, scan);
}

}  // namespace

Tool dct_poll() {
  return {.name = "dct-poll",
          .summary = "collect the terminals' transactions",
          .usages = {"FILE [--once]"},
          .details =
              "It polls the TERMINALS of [dct], or those of --address, until stopped. Each transaction is appended to "
              "FILE and synced before the terminal may "
              "forget it. A terminal that asks for its files is loaded, if there is a folder.\n\n"
              "Interactive transactions and validation requests are answered from a list or by a program. A list has "
              "one value on each line, and after a "
              "semicolon its message. A program gets four more arguments: transaction or validation, the terminal, the "
              "function or name, and the data. Its "
              "exit code 0 accepts, and its first line is the message. With neither, transactions are accepted and "
              "validation requests refused.\n\nColumns:\n" +
              describe(TransactionShape{}.layout()),
          .example = "dct-poll clockings.csv --address a-d --once",
          .options = Options{address_option,
                             {"once", "", "end when all are empty; one that failed then sets the exit code"},
                             {"load", "FOLDER", "for a terminal that asks, as dct-load takes it"},
                             {"answer-list", "FILE", "accept what is in this list"},
                             {"answer-program", "COMMAND", "ask this program; no shell is involved"},
                             sequence_option,
                             duration_option,
                             format_option,
                             allow_assumed_option,
                             dry_run_option} +
                     port_options(),
          .run = run_dct_poll};
}

Tool dct_find() {
  return {.name = "dct-find",
          .summary = "list the terminals on a line; it changes nothing",
          .usages = {"[--address LIST]"},
          .details =
              "It asks each address for its status, and never polls.\n\nColumns:\n" + describe(found_terminal_layout()),
          .example = "dct-find --port /dev/ttyUSB0",
          .options = Options{{"address", "LIST", "the addresses to try (default all 32)"},
                             {"all-speeds", "", "try 1200 to 38400 baud with each parity"},
                             format_option} +
                     port_options(),
          .run = run_dct_find};
}

}  // namespace shopwire::cli
