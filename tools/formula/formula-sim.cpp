#include "cli/serial_simulator.hpp"
#include "cli/tools.hpp"
#include "formula/exchange.hpp"
#include "sim/formula/sysnet.hpp"

namespace shopwire::cli {
namespace {

sim::FormulaOptions read_device_options(const Context& context) {
  sim::FormulaOptions options;
  options.check = context.option("check").choice({"sum", "xor", "none"}, options.check);
  const int packing = context.option("digit-order").choice({"low-first", "high-first", "plain"}, 0);
  options.packing = packing == 2 ? std::nullopt : std::optional(static_cast<formula::DigitOrder>(packing));
  options.heading_count = !context.has("no-count");
  options.source_byte = context.has("source-byte");
  options.remembers = context.has("remembers");
  options.waits_for_ack = context.has("waits-for-ack");
  options.misprint = context.has("misprint");
  options.sends_tables = context.has("sends-tables");
  options.immediate = context.has("immediate");
  options.display_busy = context.has("display-busy");
  context.option("fault").choice({"ram", "eeprom", "ree"}, 0);
  options.fault = upper(context.option("fault").text());
  options.busy_replies = context.option("busy").integer(0, 1'000'000, 0);
  if (const auto bytes = context.option("memory").integer(1, 16'000'000))
    options.terminal_memory = options.radio_memory = options.file_memory = static_cast<std::size_t>(*bytes);
  options.delivery = context.option("delivery").seconds(0, options.delivery);
  if (auto ledger = open_ledger(context)) options.ledger = std::move(ledger);
  return options;
}

void run_formula_sim(Context& context) {
  sim::SysnetOptions options;
  options.device = read_device_options(context);
  options.addresses = require_int_list("--id", context.option("id").text("1,101"), 1, formula::last_address);
  for (const std::string& text : context.option_values("group")) {
    const std::size_t colon = text.find(':');
    for (const int satellite :
         require_int_list("a group's satellites", text.substr(colon + 1), 100, formula::last_address)) {
      options.groups[satellite] = require_int("the group", text.substr(0, colon), 1, 6);
    }
  }
  if (context.has("load")) {
    context.read_text(context.option("load").text()).each_line([&](std::string_view line, int /*number*/) {
      if (line.size() > formula::longest_text - 1 || has_control_characters(line))
        fail(Exit::usage, "it is not a record that a terminal could hold");
      if (!line.empty()) options.given_records.emplace_back(line);
    });
  }
  options.records = context.option("records").integer(0, 100'000, context.has("load") ? 0 : 10);
  options.twins = context.option("twins").real(0, 1, 0);
  options.scans = context.option("scans").integer(0, 1'000'000, 0);
  options.scan_rate = context.option("scan-rate").real(0, 1, 0.2);
  options.start_after = context.option("start-after").seconds(0, {});
  options.seed = read_faults(context).seed;
  sim::Sysnet network(options);
  run_serial_simulator(context, network, formula::usual_line);
}

}  // namespace

Tool formula_sim() {
  return {
      .name = "formula-sim",
      .summary = "simulate Formula terminals and satellites on one line",
      .usages = {"--pty PATH", "--listen ADDRESS:PORT"},
      .details =
          "It prints 'ready' once it listens. With no other option it has terminal 1 and satellite 101, with ten "
          "records each. A terminal keeps its "
          "records in the file STOCK. The ledger gets 'ID RECORD' for each scan, and lines that begin with delivered, "
          "display, started or collision.",
      .example =
          "formula-sim --pty formula.tty --id 1-3,101 --records 50 &\nformula-download - --port formula.tty --id 2",
      .options = Options{{"id", "LIST", "the devices; 100 is a satellite that was never set up"},
                         {"records", "N", "made-up records in each device"},
                         {"load", "FILE", "records for each device, one a line, with | between fields"},
                         {"twins", "P", "chance that a made-up record equals the one before"},
                         {"scans", "N", "records that the satellites go on receiving"},
                         {"scan-rate", "P", "chance of one at each frame (default 0.2)"},
                         {"memory", "BYTES", "size of every memory (default 512 KB; a satellite's 64 KB and 60 KB)"},
                         {"delivery", "SECONDS", "until a terminal fetches its file (default 0.3)"},
                         {"group", "N:LIST", "the satellites of a group; repeat it"},
                         {"busy", "N", "polling off is answered <SYS>, and takes N requests for the state"},
                         {"fault", "ram|eeprom|ree", "the satellites' state"},
                         {"display-busy", "", "the terminals answer <BSY> to a message"},
                         {"immediate", "", "the satellites send their records unasked"},
                         {"start-after", "SECONDS", "wait so long before that"},
                         {"check", "sum|xor|none", "the frames' check"},
                         {"digit-order", "NAME", "low-first, high-first, or plain for no compression"},
                         {"no-count", "", "headings have no count"},
                         {"source-byte", "", "a satellite's records begin with their terminal"},
                         {"remembers", "", "a terminal skips what it has sent, until the index is reset"},
                         {"sends-tables", "", "a download of all files has the loaded tables too"},
                         {"waits-for-ack", "", "after a damaged ACK a device waits, and does not send its frame again"},
                         {"misprint", "", "answer L with the old address's sum, as the manual prints it"}} +
                 serial_simulator_options(),
      .run = run_formula_sim};
}

}  // namespace shopwire::cli
