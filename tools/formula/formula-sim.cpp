#include "common/serial_simulator.hpp"
#include "formula/keys.hpp"
#include "sim/formula/sysnet.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

class FormulaSimulator : public SerialSimulator {
 public:
  FormulaSimulator() { network_.scan_rate = 0.2; }

  void declare(Options& options) override {
    sim::FormulaOptions& device = network_.device;
    const Choice<std::string> failures{{"ram", "RAM"}, {"eeprom", "EEPROM"}, {"ree", "REE"}};
    const Choice<std::optional<DigitOrder>> orders{
        {"low-first", DigitOrder::low_first}, {"high-first", DigitOrder::high_first}, {"plain", std::nullopt}};
    options.value("id", "LIST", network_.addresses, number_list<1, last_address>,
                  "the devices; 100 is a satellite that was never set up");
    options.value("records", "N", records_, WholeNumber{0, 100'000}, "made-up records in each device");
    options.value("load", "FILE", record_file_, Text{}, "records for each device, one a line, with | between fields");
    options.value("twins", "P", network_.twins, probability, "chance that a made-up record equals the one before");
    options.value("scans", "N", network_.scans, WholeNumber{0, 1'000'000},
                  "records that the satellites go on receiving");
    options.value("scan-rate", "P", network_.scan_rate, probability, "chance of one at each frame (default 0.2)");
    options.value("memory", "BYTES", memory_, WholeNumber{1, 16'000'000},
                  "size of every memory (default 512 KB; a satellite's 64 KB and 60 KB)");
    options.value("delivery", "SECONDS", device.delivery, in_seconds(),
                  "until a terminal fetches its file (default 0.3)");
    options.list("group", "N:LIST", groups_, "the satellites of a group; may be repeated");
    options.value("busy", "N", device.busy_replies, WholeNumber{0, 1'000'000},
                  "polling off is answered <SYS>, and takes N requests for the state");
    options.value("fault", "ram|eeprom|ree", device.fault, failures, "the satellites' state");
    options.flag("display-busy", device.display_busy, "the terminals answer <BSY> to a message");
    options.flag("immediate", device.immediate, "the satellites send their records without being asked");
    options.value("start-after", "SECONDS", network_.start_after, in_seconds(), "wait so long before that");
    options.value("check", "sum|xor|none", device.check, checks(), "the frames' check");
    options.value("digit-order", "NAME", device.packing, orders, "low-first, high-first, or plain for no compression");
    options.flag("no-count", no_count_, "headings have no count");
    options.flag("source-byte", device.source_byte, "a satellite's records begin with their terminal");
    options.flag("remembers", device.remembers, "a terminal skips what it has sent, until the index is reset");
    options.flag("sends-tables", device.sends_tables, "a download of all files has the loaded tables too");
    options.flag("waits-for-ack", device.waits_for_ack,
                 "after a damaged ACK a device waits, and does not send its frame again");
    using enum sim::FormulaOptions::IndexReset;
    options.value(
        "index-reset", "answered|bare-ack|ignored", device.index_reset,
        Choice<sim::FormulaOptions::IndexReset>{{"answered", answered}, {"bare-ack", bare_ack}, {"ignored", ignored}},
        "how a terminal takes that command");
    options.flag("current-heading", device.current_heading,
                 "several records from the current one come under a heading");
    options.flag("f734drv", device.basic, "a terminal knows only the commands of that driver, and its file FORMULA734");
    options.flag("misprint", device.misprint, "answer L with the old address's sum, as the manual prints it");
    SerialSimulator::declare(options);
  }

  void run(Job& job) override {
    sim::FormulaOptions& device = network_.device;
    device.heading_count = !no_count_;
    sim::deviate(device, sim::formula_deviations(), deviations());
    if (device.basic) device.file_name = "FORMULA734";
    if (device.basic) device.packing.reset();
    if (memory_) device.terminal_memory = device.radio_memory = device.file_memory = static_cast<std::size_t>(*memory_);
    if (auto ledger = open_ledger()) device.ledger = std::move(ledger);
    for (const std::string& text : groups_) add_group(text);
    if (record_file_) load_records(job.files().read_text(*record_file_));
    network_.records = records_.value_or(record_file_ ? 0 : 10);
    network_.seed = faults().seed;
    sim::Sysnet devices(network_);
    serve(job, devices, usual_line);
  }

 private:
  void add_group(const std::string& text) {
    const std::size_t colon = text.find(':');
    for (const int satellite :
         require_int_list("a group's satellites", text.substr(colon + 1), new_satellite, last_address))
      network_.groups[satellite] = require_int("the group", text.substr(0, colon), 1, 6);
  }

  void load_records(const TextFile& file) {
    file.each_line([&](std::string_view line, int /*number*/) {
      if (line.size() > longest_text - 1 || has_control_characters(line))
        fail(Exit::usage, "it is not a record that a terminal could hold");
      if (!line.empty()) network_.given_records.emplace_back(line);
    });
  }

  sim::SysnetOptions network_;
  std::optional<int> records_;
  std::optional<std::string> record_file_;
  std::optional<int> memory_;
  Strings groups_;
  bool no_count_ = false;
};

}  // namespace

Tool formula_sim() {
  return {.name = "formula-sim",
          .summary = "simulate Formula terminals and satellites on one line",
          .usages = {"--pty PATH", "--listen ADDRESS:PORT"},
          .details = R"(
It prints 'ready' once it listens. With no other option it has terminal 1 and satellite 101, with ten records each. A
terminal keeps its records in the file STOCK. The ledger gets 'ID RECORD' for each scan, and lines that begin with
delivered, display, started or collision.)" +
                     sim::describe(sim::formula_deviations()),
          .example =
              "formula-sim --pty formula.tty --id 1-3,101 --records 50 &\nformula-download - --port formula.tty --id 2",
          .program = program<FormulaSimulator>()};
}

}  // namespace shopwire::app
