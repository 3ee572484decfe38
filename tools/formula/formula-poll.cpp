#include <map>
#include <utility>

#include "formula/formula_program.hpp"
#include "records/json.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

JsonLine event(std::string_view name, int address) {
  JsonLine line;
  line.text("event", name).text("time", precise_time_now()).number("id", address);
  return line;
}

void emit(const JsonLine& line) { Console::display(line.str() + '\n'); }

void emit_data(Job& job, const Record& record, const std::map<int, BarcodeRule>& rules) {
  JsonLine line = event("data", record.device);
  if (record.terminal) line.number("terminal", *record.terminal);
  if (!record.file.empty()) line.text("file", record.file);
  line.texts("fields", record.fields);
  const auto rule = rules.find(record.terminal && rules.contains(*record.terminal) ? *record.terminal : record.device);
  if (const std::string fault = rule == rules.end() ? "" : rule->second.fault(record); !fault.empty()) {
    line.text("flag", fault);
    job.console.warn(strf("{}: {}; it is kept", device_name(record.device), fault));
  }
  emit(line);
}

void emit_complete(int address, std::size_t records) {
  emit(event("complete", address).number("records", static_cast<std::int64_t>(records)));
}

void emit_error(int address, const Error& error) {
  const ResultCodes codes = result_codes(error);
  emit(event("error", address)
           .number("code", static_cast<int>(error.code))
           .number("result_code", codes.result)
           .number("extended_code", codes.extended)
           .text("message", error.cause));
}

void emit_status(int address, DeviceState state) {
  using enum DeviceState;
  const Choice<DeviceState> names{{"closed", closed}, {"idle", idle}, {"busy", busy}, {"error", error}};
  emit(event("status", address).text("state", names.show(state)).number("state_code", static_cast<int>(state)));
}

class Poll : public FormulaProgram {
  void declare(Options& options) override {
    options.flag("once", once_, "visit each device once");
    options.flag("erase", erase_, "erase every device once its records are saved");
    declare_force(options, force_);
    limit_.declare_duration(options);
    options.dry_run();
    FormulaProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(0, 0);
    members_ = read_members(job.config, erase_);
    if (members_.empty())
      job.config.fail_unset("an enabled [terminal N] or [satellite N]", "PARGAT.INI.example shows them");
    PortOptions line_port = port(job);
    line_port.keep_input = members_.front().immediate;
    const Settings exchange_settings = line_settings(job);
    PollOptions options = read_poll_options(job.config);
    prepare_members(job);
    if (job.options.dry_run) return;
    SharedLine shared(job, "formula", line_port, limit_, once_, !members_.front().immediate);
    open_journals(shared);
    limit_.start();
    const PollEvents events{emit_complete, [&](int address, const Error& error) { report(job, address, error); },
                            emit_status};
    shared.run([&](Line& line, const Lending& lending) {
      Exchange exchange(line, exchange_settings);
      options.lending = lending;
      for (const Member& member : members_) set_pending(job, member.collect.address, "name", "");
      fail_together(Poller(exchange, members_, options, events, job.console).run(limit_.end, once_));
    });
  }

  void prepare_members(Job& job) {
    for (const int terminal : job.config.ini().numbered_sections("terminal"))
      rules_[terminal] = read_barcode_rule(job.config, terminal);
    for (Member& member : members_) {
      const int address = member.collect.address;
      rules_[address] = read_barcode_rule(job.config, address);
      member.collect.force = force_;
      if (member.file == "-") keep_in_state_folder(job, member);
      if (member.by_record && is_satellite(address))
        job.console.note(
            strf("{} can only send all of its records, so DOWNLOAD=record is left aside", device_name(address)));
      member.collect.on_partial = [&, address](const std::string& words) { note_partial(job, address, words); };
      member.collect.saved = [&, address, line = port(job), style = member.collect.style](const Record& record) {
        check_separator(job, style, record);
        job.activity("formula", line).gave_record(address);
        emit_data(job, record, rules_);
      };
      if (job.options.dry_run)
        job.console.note(strf("dry run: would save {} in {}{}", device_name(address), member.file,
                              member.collect.erase ? ", then erase it" : ""));
    }
  }

  /// A device is erased only once its records are on the disk, even if the user wants nothing but events.
  static void keep_in_state_folder(const Job& job, Member& member) {
    const Path folder = job.config.state_folder();
    if (!job.options.dry_run) make_folder(folder);
    member.file = show(folder / strf("events-{}.jsonl", safe_name(device_name(member.collect.address))));
    member.collect.style = {job.files().style(member.file)};
    member.collect.append = true;
  }

  void note_partial(Job& job, int address, const std::string& words) {
    const auto [known, is_first] = partials_.try_emplace(address);
    if (std::exchange(known->second, words) == words && !is_first) return;
    set_pending(job, address, "partial", words);
    if (words.empty()) return;
    const Error error(Exit::no_result, strf("{}: {}", device_name(address), words),
                      "The file is removed once the device has given all of those records again");
    emit_error(address, error);
    if (!once_) log_outage(job, limit_, error);
  }

  /// Gives each member the journal of its file. Several may share one.
  void open_journals(SharedLine& shared) {
    for (Member& member : members_) {
      if (shared.has_journal_for(member.file) && !member.collect.append)
        fail(Exit::usage, strf("{} is shared by several devices, so it needs APPEND=1", member.file));
      Journal& journal = shared.journal_for(member.file, member.collect.style.framing());
      member.journal = &journal;
      journal.unless_outage([&] { journal.require_writable(journal_name(member.collect.address)); });
    }
  }

  void report(Job& job, int address, const Error& error) const {
    emit_error(address, error);
    if (error.detail == static_cast<int>(ResultCode::no_exists)) set_pending(job, address, "name", error.cause);
    // A terminal that is out of its cradle is the normal case for a poller that runs all day.
    if (!once_ && (is_satellite(address) || error.code != Exit::silent)) log_outage(job, limit_, error);
  }

  bool once_ = false;
  bool erase_ = false;
  bool force_ = false;
  RunLimit limit_;
  std::vector<Member> members_;
  std::map<int, BarcodeRule> rules_;
  std::map<int, std::string> partials_;
};

}  // namespace

Tool formula_poll() {
  return {.name = "formula-poll",
          .summary = "collect from a whole network of terminals and satellites",
          .usages = {"[--once] [--erase]"},
          .details = R"(
It serves each enabled [terminal N] and [satellite N] of PARGAT.INI, until it is stopped. Each record goes to that
device's FILE once. Devices are erased only with --erase or ERASE=1; a satellite that is never erased fills up and
stops. With --once, a device that fails sets the exit code after the others are done. While it runs, it lends the line
to the other formula tools. Records whose EAN check digits hold only with another DIGIT_ORDER or SOURCE_BYTE stay in
their device, with code 7.

Events go to standard output as JSON Lines, each with event, time and id:
  data      fields; file and terminal where known; flag if the barcode breaks its rule
  complete  records
  error     code, result_code, extended_code, message
  status    state (closed, idle, busy, error) and state_code (1 to 4))",
          .example = "formula-poll --once --erase",
          .program = program<Poll>(),
          .error_detail = result_code_text};
}

}  // namespace shopwire::app
