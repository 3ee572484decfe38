#include <algorithm>
#include <array>
#include "base/usage.hpp"
#include "formula/formula_program.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

struct Flags {
  bool beep = false;
  bool temporary = false;
  bool multiple = false;
  bool counts = false;
  bool force = false;
};

/// A subcommand as it was given.
struct Call {
  Job& job;
  const FormulaProgram& program;
  Flags flags;
  int id;
  Command command;

  const Strings& arguments() const { return job.arguments; }

  /// A usage error if the command is for the other kind of device.
  void require_receiver(Receiver receiver) const {
    if (receiver == Receiver::satellite && !is_satellite(id))
      fail_with(ResultCode::address, Exit::usage,
                strf("this command is for a satellite, and {} is a terminal's address", id));
    if (receiver == Receiver::terminal && is_satellite(id))
      fail_with(ResultCode::address, Exit::usage,
                strf("this command is for a terminal, and {} is a satellite's address", id));
  }

  void end_pending(const std::string& kind) const { program.set_pending(job, id, kind, ""); }

  /// The first argument of a satellite's command.
  int terminal() const { return require_int("the terminal", job.argument(0, ""), 1, 99); }
};

/// Carries out a subcommand whose arguments have been checked, and returns the lines to print.
using Action = std::function<Strings(Exchange&)>;

Action silently(const std::function<void(Exchange&)>& work) {
  return [work](Exchange& exchange) {
    work(exchange);
    return Strings{};
  };
}

Action order(const Call& call, const std::string& body) {
  return silently([=, id = call.id](Exchange& exchange) { exchange.send(id, body); });
}

Action bare_order(const Call& call) { return order(call, body_of(call.command)); }

Action fact(const Call& call) {
  return [=](Exchange& exchange) { return Strings{ask_fact(exchange, call.id, call.command)}; };
}

Action state(const Call& call) {
  return [id = call.id](Exchange& exchange) { return Strings{is_running(exchange, id) ? "RUN" : "STOP"}; };
}

Action show_clock(const Call& call) {
  return [id = call.id](Exchange& exchange) { return Strings{read_clock(exchange, id).iso()}; };
}

Action set_clock(const Call& call) {
  const auto time =
      call.arguments().empty() ? std::nullopt : std::optional(DateTime::require(join(call.arguments(), " ")));
  return silently(
      [=](Exchange& exchange) { exchange.send(call.id, call.command, time.value_or(DateTime::now()).compact()); });
}

Action display(const Call& call) {
  const std::string text = join(call.arguments(), " ");
  if (!call.flags.beep) check_argument_count("display", "TEXT...", call.arguments().size());
  require_plain("the text", text, longest_text - 4);
  return order(call, body_of(call.command, text + (call.flags.beep ? "\a" : "")));
}

Action open(const Call& call) {
  if (is_satellite(call.id)) return order(call, body_of(Command::open_file, terminal_byte(call.terminal())));
  return silently(
      [id = call.id, name = padded_name(call.arguments()[0])](Exchange& exchange) { open_file(exchange, id, name); });
}

Action close(const Call& call) {
  if (is_satellite(call.id)) {
    return silently([=, terminal = call.terminal()](Exchange& exchange) {
      exchange.send(call.id, Command::close_file, terminal_byte(terminal));
      call.end_pending(FormulaProgram::file_kind(terminal));
    });
  }
  return silently(
      [id = call.id, name = join(call.arguments(), "")](Exchange& exchange) { close_file(exchange, id, name); });
}

Action open_name(const Call& call) {
  return [id = call.id](Exchange& exchange) { return Strings{open_file_name(exchange, id)}; };
}

Action erase(const Call& call) {
  const std::string& given = call.arguments()[0];
  const bool all = given == "all" || given == "*";
  const bool current = given == "current" || given == "-";
  const std::string name = current ? "-" : all ? "*" : padded_name(given);
  if (!all) call.require_receiver(Receiver::terminal);
  return silently([=](Exchange& exchange) {
    const auto line = open_line_journal(call.job, "formula", call.program.port(call.job));
    const bool was_there = delete_unsaved(exchange, call.id, name, line ? &line->file() : nullptr);
    call.end_pending(FormulaProgram::table_kind(name));
    if (!was_there && !all) fail_answer(call.id, info(call.command).what, word(Status::no_file));
  });
}

Action start(const Call& call) {
  return silently([id = call.id](Exchange& exchange) { start_program(exchange, id); });
}

/// A running poller would switch the radio on again, so it is told through the line's journal.
void note_radio(const Call& call, bool off) {
  const PortOptions port = call.program.port(call.job);
  if (off && !LineTurns(port).shows(PollerSign::running)) return;
  if (const auto line = open_line_journal(call.job, "formula", port, Warn::no))
    hold_radio_off(line->file(), call.id, off);
  call.program.set_pending(call.job, call.id, "radio", off ? "its radio is off until formula-cmd polling-on" : "");
}

Action polling_on(const Call& call) {
  const auto range =
      call.arguments().empty() ? std::nullopt : std::optional(TerminalRange::require("the range", call.arguments()[0]));
  return silently([=](Exchange& exchange) {
    exchange.send(call.id, polling_on_command(call.flags.temporary, range));
    note_radio(call, false);
  });
}

Action polling_off(const Call& call) {
  return silently([=](Exchange& exchange) {
    stop_polling(exchange, call.id, call.flags.temporary);
    note_radio(call, true);
  });
}

Action file_state(const Call& call) {
  return [id = call.id, terminal = call.terminal()](Exchange& exchange) {
    return Strings{file_waits(exchange, id, terminal) ? "present" : "absent"};
  };
}

Action cancel(const Call& call) {
  return [=, terminal = call.terminal()](Exchange& exchange) {
    const bool was_there = cancel_file(exchange, call.id, terminal);
    call.end_pending(FormulaProgram::file_kind(terminal));
    return Strings{was_there ? "cancelled" : "absent"};
  };
}

Action mode(const Call& call) {
  using enum SatelliteMode;
  const Choice<SatelliteMode> modes{{"network", network}, {"immediate", immediate}, {"0", network}, {"1", immediate}};
  const SatelliteMode wanted = modes.parse("the mode", call.arguments()[0]);
  if (wanted == immediate) call.program.require_free_for_immediate(call.job);
  return silently([=](Exchange& exchange) {
    if (!call.flags.force)
      require_empty_satellite(exchange, call.id, FormulaProgram::record_copy(call.job, call.id), call.job.console);
    set_mode(exchange, call.id, wanted);
  });
}

Action timings(const Call& call) {
  const std::string given = join(call.arguments(), ",");
  return order(call, call.flags.counts ? counted_timings_command("the timings", given)
                                       : timings_command(require_delays("the timings", given)));
}

Action set_program(const Call& call) {
  const Strings& given = call.arguments();
  const SatelliteProgram wanted{require_int("the new address", given[0], 101, last_address),
                                given.size() > 2 ? require_int("the speed", given[2], 9600, 38400)
                                                 : speed_to_keep(call.program.port(call.job).line),
                                TerminalRange::require("the range", given[1])};
  wanted.check();
  return silently([=, id = call.id](Exchange& exchange) {
    require_free_address(exchange, id, wanted.address);
    program_satellite(exchange, id, wanted);
  });
}

Action record(const Call& call) {
  const std::string text = call.arguments().back();
  require_plain("the record", text, longest_record_for(call.id));
  check_argument_count("record", is_satellite(call.id) ? "TERMINAL TEXT" : "TEXT", call.arguments().size());
  if (!is_satellite(call.id)) return order(call, body_of(Command::record, text));
  return silently(
      [=, id = call.id, terminal = call.terminal()](Exchange& exchange) { send_single(exchange, id, terminal, text); });
}

Action raw(const Call& call) {
  return [=, body = require_raw_command(parse_raw_text(call.arguments()[0]))](Exchange& exchange) {
    return call.flags.multiple ? ask_for_frames(exchange, call.id, body) : Strings{exchange.tell(call.id, body)};
  };
}

struct Verb {
  std::string_view name;
  std::string_view arguments;
  Action (*prepare)(const Call&);
  /// Its row in the command table gives the help, and says which kind of device it is for.
  Command command{};
  /// For a verb that has no one command, or that any device may be asked.
  std::string_view own_help{};
};

constexpr auto verbs = std::to_array<Verb>({
    {"state", "", state, Command::state},
    {"name", "", fact, Command::model},
    {"version", "", fact, Command::firmware},
    {"memory", "", fact, Command::memory, "terminal: its RAM"},
    {"clock", "", show_clock, Command::clock},
    {"set-clock", "[TIME]", set_clock, Command::set_clock},
    {"display", "[TEXT...]", display, Command::display},
    {"open", "NAME|TERMINAL", open, {}, "open a terminal's file, or a satellite's file for a terminal"},
    {"close", "[NAME|TERMINAL]", close, {}, "close it"},
    {"open-name", "", open_name, Command::open_file_name},
    {"delete", "NAME|all|current", erase, Command::erase},
    {"reset-index", "", bare_order, Command::reset_index, "terminal: forget what has been downloaded"},
    {"start", "", start, Command::start_program},
    {"record", "[TERMINAL] TEXT", record, Command::record},
    {"polling-on", "[FIRST-LAST]", polling_on, Command::polling_on},
    {"polling-off", "", polling_off, Command::polling_off},
    {"file-state", "TERMINAL", file_state, Command::file_state},
    {"cancel", "TERMINAL", cancel, Command::cancel_file},
    {"mode", "network|immediate", mode, Command::mode},
    {"timings", "D1,D2,D3,D4...", timings, Command::timings},
    {"program", "ID FIRST-LAST [BAUD]", set_program, Command::program},
    {"raw", "COMMAND", raw, {}, "the letter and its data, with \\xHH for any byte; sent once"},
});

std::vector<Subcommand> subcommands() {
  const Choice<Receiver> prefixes{
      {"", Receiver::any}, {"terminal: ", Receiver::terminal}, {"satellite: ", Receiver::satellite}};
  std::vector<Subcommand> all;
  for (const Verb& verb : verbs) {
    const CommandInfo& row = info(verb.command);
    all.push_back({verb.name, verb.arguments,
                   verb.own_help.empty() ? prefixes.show(row.receiver).append(row.help) : std::string(verb.own_help)});
  }
  return all;
}

class SendCommand : public FormulaProgram {
  void declare(Options& options) override {
    declare_id(options);
    options.flag("beep", flags_.beep, "with display, which then needs no text");
    options.flag("counts", flags_.counts, "with timings: they are in the satellite's own unit, such as 0219");
    options.flag("force", flags_.force, "with mode: even if the satellite holds records");
    options.flag("temporary", flags_.temporary,
                 "with polling-on and polling-off: do not store it in the satellite's EEPROM");
    options.flag("multiple", flags_.multiple, "with raw: acknowledge and print replies up to the end mark");
    options.format();
    options.allow_assumed();
    options.dry_run();
    FormulaProgram::declare(options);
  }

  void run(Job& job) override {
    const Verb& verb = *std::ranges::find(verbs, job.subcommand, &Verb::name);
    const Call call{job, *this, flags_, device(job), verb.command};
    if (verb.own_help.empty()) call.require_receiver(info(verb.command).receiver);
    const Action action = verb.prepare(call);
    const OutputStyle style = job.files().style("-");
    if (job.options.dry_run)
      return job.console.note(strf("dry run: would send '{}' to {}", verb.name, device_name(call.id)));
    const Strings lines = action(connect(job, call.id).exchange());
    const Layout layout{{.name = "reply", .kind = Kind::text}};
    if (!lines.empty()) print(style.header(layout));
    for (const std::string& line : lines)
      print(style.record(layout, {printable(decode_text(line, Charset::windows1252))}));
  }

  Flags flags_;
};

}  // namespace

Tool formula_cmd() {
  return {.name = "formula-cmd",
          .summary = "send one command to a terminal or a satellite",
          .usages = {"[--id N] COMMAND [ARGUMENTS]"},
          .details = R"(
A satellite's command is never sent to an address below 100, where it means something else. Only raw with
--allow-assumed does that.)",
          .example =
              "formula-cmd --id 1 display 'Back to the office' --beep\nformula-cmd --id 101 polling-on 1-5 --temporary",
          .program = program<SendCommand>(),
          .subcommands = subcommands(),
          .error_detail = result_code_text};
}

}  // namespace shopwire::app
