#include <array>
#include <map>

#include "cli/collecting.hpp"
#include "cli/formula/settings.hpp"
#include "cli/tools.hpp"
#include "records/json.hpp"

namespace shopwire::cli {
namespace {

using namespace formula;

JsonLine event(std::string_view name, int address) {
  JsonLine line;
  line.text("event", name).text("time", precise_time_now()).number("id", address);
  return line;
}

void emit(const JsonLine& line) { Context::display(line.str() + '\n'); }

void emit_data(Context& context, const Record& record, const std::map<int, BarcodeRule>& rules) {
  JsonLine line = event("data", record.device);
  if (record.terminal) line.number("terminal", *record.terminal);
  if (!record.file.empty()) line.text("file", record.file);
  line.texts("fields", record.fields);
  const auto rule = rules.find(record.terminal && rules.contains(*record.terminal) ? *record.terminal : record.device);
  if (const std::string fault = rule == rules.end() ? "" : rule->second.fault(record); !fault.empty()) {
    line.text("flag", fault);
    context.warn(strf("{}: {}; it is kept", device_name(record.device), fault));
  }
  emit(line);
}

PollEvents events(Context& context) {
  return {[](int address, std::size_t records) {
            emit(event("complete", address).number("records", static_cast<std::int64_t>(records)));
          },
          [&context](int address, const Error& error) {
            const ResultCodes codes = result_codes(error);
            emit(event("error", address)
                     .number("code", static_cast<int>(error.code))
                     .number("result_code", codes.result)
                     .number("extended_code", codes.extended)
                     .text("message", error.cause));
            // A terminal that is out of its cradle is the normal case for a poller that runs all day.
            if (!context.has("once") && (is_satellite(address) || error.code != Exit::silent))
              log_outage(context, error);
          },
          [](int address, DeviceState state) {
            constexpr std::array<std::string_view, 4> names{"closed", "idle", "busy", "error"};
            emit(event("status", address)
                     .text("state", names.at(static_cast<std::size_t>(state) - 1))
                     .number("state_code", static_cast<int>(state)));
          }};
}

/// Gives each member the journal of its file. Several may share one.
std::map<Path, std::unique_ptr<Journal>> open_journals(Context& context, const PortOptions& port,
                                                       std::vector<Member>& members) {
  const auto line = open_line_journal(context, "formula", port);
  std::map<Path, std::unique_ptr<Journal>> journals;
  for (Member& member : members) {
    std::unique_ptr<Journal>& journal = journals[real_path(to_path(member.file))];
    if (journal && !member.collect.append)
      fail(Exit::usage, strf("{} is shared by several devices, so it needs APPEND=1", member.file));
    if (!journal)
      journal = open_journal(context, member.file, member.collect.style.framing(), line,
                             context.has("once") ? OnOutage::fail : OnOutage::wait);
    member.journal = journal.get();
    journal->unless_outage([&] { journal->require_writable(journal_name(member.collect.address)); });
  }
  return journals;
}

void run_poll(Context& context) {
  context.expect_arguments(0, 0);
  std::vector<Member> members = read_members(context);
  if (members.empty()) context.fail_unset("an enabled [terminal N] or [satellite N]", "PARGAT.INI.example shows them");
  PortOptions port = read_formula_port(context);
  port.keep_input = members.front().immediate;
  const Settings settings = read_formula_settings(context);
  const PollOptions options = read_poll_options(context);
  std::map<int, BarcodeRule> rules;
  for (const int terminal : context.ini().numbered_sections("terminal"))
    rules[terminal] = read_barcode_rule(context, terminal);
  for (Member& member : members) {
    const int address = member.collect.address;
    rules[address] = read_barcode_rule(context, address);
    member.collect.saved = [&](const Record& record) { emit_data(context, record, rules); };
    if (context.has("dry-run")) {
      context.note(strf("dry run: would save {} in {}{}", device_name(address), member.file,
                        member.collect.erase ? ", then erase it" : ""));
    }
  }
  if (context.has("dry-run")) return;
  const auto journals = open_journals(context, port, members);
  const Instant end = end_of_duration(context);
  const auto work = [&](Line& line) {
    Exchange exchange(line, settings);
    fail_together(Poller(exchange, members, options, events(context), context).run(end, context.has("once")));
  };
  if (context.has("once")) {
    Line line = Line::open(port, context.trace());
    return work(line);
  }
  keep_connected(context, port, end, work);
  for (const auto& [file, journal] : journals) end_collecting(context, *journal);
}

}  // namespace

Tool formula_poll() {
  return formula_tool({.name = "formula-poll",
                       .summary = "collect from a whole network of terminals and satellites",
                       .usages = {"[--once] [--erase]"},
                       .details =
                           "It serves each enabled [terminal N] and [satellite N] of PARGAT.INI, until stopped. Each "
                           "record goes to that device's FILE once. "
                           "Devices are erased only with --erase or ERASE=1; a satellite that is never erased fills up "
                           "and stops. With --once, a device "
                           "that fails sets the exit code after the others are done.\n\nEvents go to standard output "
                           "as JSON Lines, each with event, time and id:\n"
                           "  data      fields; file and terminal where known; flag if the barcode breaks its rule\n"
                           "  complete  records\n  error     code, result_code, extended_code, message\n"
                           "  status    state (closed, idle, busy, error) and state_code (1 to 4)",
                       .example = "formula-poll --once --erase",
                       .options = {{"once", "", "visit each device once"},
                                   {"erase", "", "erase every device once its records are saved"},
                                   duration_option,
                                   dry_run_option},
                       .run = run_poll});
}

}  // namespace shopwire::cli
