#include "cli/collecting.hpp"
#include "cli/formula/settings.hpp"
#include "cli/subcommands.hpp"
#include "cli/tools.hpp"
#include "formula/send.hpp"

namespace shopwire::cli {
namespace {

using namespace formula;

struct Call {
  Context& context;
  int id;
  Strings arguments;

  void need_satellite() const {
    if (!is_satellite(id))
      fail_with(ResultCode::address, Exit::usage,
                strf("this command is for a satellite, and {} is a terminal's address", id));
  }
  void need_terminal() const {
    if (is_satellite(id))
      fail_with(ResultCode::address, Exit::usage,
                strf("this command is for a terminal, and {} is a satellite's address", id));
  }
  int terminal() const {
    need_satellite();
    return require_int("the terminal", arguments.empty() ? "" : arguments[0], 1, 99);
  }
};

/// Returns the lines to print.
using Action = std::function<Strings(Exchange&)>;
using Command = Subcommand<Action (*)(const Call&)>;

Action silently(const std::function<void(Exchange&)>& work) {
  return [work](Exchange& exchange) {
    work(exchange);
    return Strings{};
  };
}

Action order(const Call& call, const std::string& command, Repeat repeat = Repeat::safe) {
  return silently([=, id = call.id](Exchange& exchange) { exchange.demand(id, command, "the command", repeat); });
}

Action query(const Call& call, const std::string& command) {
  return [=, id = call.id](Exchange& exchange) {
    const std::string answer = exchange.ask(id, command);
    if (is_complaint(answer)) fail_answer(id, "the request", answer);
    return Strings{answer.starts_with('<') && answer.ends_with('>') ? answer.substr(1, answer.size() - 2) : answer};
  };
}

Action state(const Call& call) {
  return
      [id = call.id](Exchange& exchange) { return Strings{healthy_state(exchange, id) == "<RUN>" ? "RUN" : "STOP"}; };
}

Action read_clock(const Call& call) {
  call.need_terminal();
  return [id = call.id](Exchange& exchange) {
    const std::string answer = exchange.ask(id, "Z?");
    const auto time = DateTime::from_compact(answer);
    if (!time) fail_answer(id, "the request for its time", answer);
    return Strings{time->iso()};
  };
}

Action set_clock(const Call& call) {
  call.need_terminal();
  const auto time = call.arguments.empty() ? std::nullopt : std::optional(DateTime::require(join(call.arguments, " ")));
  return silently([=, id = call.id](Exchange& exchange) {
    exchange.demand(id, "Z" + time.value_or(DateTime::now()).compact(), "the time");
  });
}

Action display(const Call& call) {
  call.need_terminal();
  const std::string text = join(call.arguments, " ");
  require_plain("the text", text, longest_text - 4);
  return order(call, "7" + text + (call.context.has("beep") ? "\a" : ""));
}

Action open(const Call& call) {
  if (is_satellite(call.id)) return order(call, "O" + terminal_byte(call.terminal()));
  return silently(
      [id = call.id, name = padded_name(call.arguments[0])](Exchange& exchange) { open_file(exchange, id, name); });
}

Action close(const Call& call) {
  if (is_satellite(call.id)) return order(call, "C" + terminal_byte(call.terminal()));
  return silently(
      [id = call.id, name = join(call.arguments, "")](Exchange& exchange) { close_file(exchange, id, name); });
}

Action open_name(const Call& call) {
  call.need_terminal();
  return [id = call.id](Exchange& exchange) { return Strings{open_file_name(exchange, id)}; };
}

Action erase(const Call& call) {
  const std::string& word = call.arguments[0];
  const std::string what = word == "all" || word == "*"       ? "*"
                           : word == "current" || word == "-" ? "-"
                                                              : padded_name(word);
  if (what != "*") call.need_terminal();
  return silently([=, id = call.id, &context = call.context](Exchange& exchange) {
    if (const auto line = open_line_journal(context, "formula", read_formula_port(context))) {
      CollectState state = CollectState::from(line->file().state_of(journal_name(id)));
      state.note_wipe(real_wall_time());
      line->file().store(journal_name(id), state.stored());
    }
    if (!delete_records(exchange, id, what) && what != "*") fail_answer(id, "the deletion", "<FNF>");
  });
}

Action start(const Call& call) {
  call.need_terminal();
  return silently([id = call.id](Exchange& exchange) { start_program(exchange, id); });
}

Action polling_on(const Call& call) {
  call.need_satellite();
  const auto range =
      call.arguments.empty() ? std::nullopt : std::optional(TerminalRange::require("the range", call.arguments[0]));
  return order(call, polling_on_command(call.context.has("temporary"), range));
}

Action polling_off(const Call& call) {
  call.need_satellite();
  return silently([id = call.id, temporary = call.context.has("temporary")](Exchange& exchange) {
    stop_polling(exchange, id, temporary);
  });
}

Action file_state(const Call& call) {
  return [id = call.id, terminal = call.terminal()](Exchange& exchange) {
    return Strings{file_waits(exchange, id, terminal) ? "present" : "absent"};
  };
}

Action cancel(const Call& call) {
  return [id = call.id, terminal = call.terminal()](Exchange& exchange) {
    return Strings{cancel_file(exchange, id, terminal) ? "cancelled" : "absent"};
  };
}

Action mode(const Call& call) {
  call.need_satellite();
  return order(
      call, require_choice("the mode", call.arguments[0], {"network", "immediate", "0", "1"}) % 2 == 0 ? "M0" : "M1");
}

Action timings(const Call& call) {
  call.need_satellite();
  return order(call, timings_command(require_delays("the timings", join(call.arguments, ","))));
}

Action program(const Call& call) {
  call.need_satellite();
  const SatelliteProgram wanted{
      require_int("the new address", call.arguments[0], 101, last_address),
      call.arguments.size() > 2 ? require_int("the speed", call.arguments[2], 9600, 38400) : 9600,
      TerminalRange::require("the range", call.arguments[1])};
  wanted.command();
  return silently([=, id = call.id](Exchange& exchange) { program_satellite(exchange, id, wanted); });
}

Action record(const Call& call) {
  const std::string text = call.arguments.back();
  require_plain("the record", text, longest_record_for(call.id));
  check_argument_count("record", is_satellite(call.id) ? "TERMINAL TEXT" : "TEXT", call.arguments.size());
  if (!is_satellite(call.id)) return order(call, "2" + text, Repeat::never);
  return silently(
      [=, id = call.id, terminal = call.terminal()](Exchange& exchange) { send_single(exchange, id, terminal, text); });
}

Action raw(const Call& call) {
  std::string command = parse_raw_text(call.arguments[0]);
  if (command.size() > 2 && command.front() == '\x1B' && command.back() == '\x1B')
    command = command.substr(1, command.size() - 2);
  if (command.empty() || command.size() > longest_text - 2 ||
      command.find_first_of("\x02\x03\x1B") != std::string::npos) {
    fail(Exit::usage, strf("a command has 1 to {} bytes, and no STX, ETX or ESC", longest_text - 2));
  }
  const bool multiple = call.context.has("multiple");
  return [=, id = call.id](Exchange& exchange) {
    if (!multiple) return Strings{exchange.tell(id, command)};
    const auto is_last = [&](std::string_view frame) {
      return frame == "<EOT>" || frame == "<FNF>" || frame == "<DEL>" || frame == "<CLR>" || frame == "<ACK>" ||
             (frame == "<EOF>" && is_satellite(id));
    };
    Transfer transfer;
    exchange.receive_all(id, command, is_last, transfer, command[0] == '0' ? Repeat::safe : Repeat::never);
    for (std::string& frame : transfer.frames) frame = decompress(frame, exchange.settings().order);
    return transfer.frames;
  };
}

std::vector<Command> commands() {
  return {
      {"state", "", "RUN or STOP; a fault is code 7", state},
      {"name", "", "the device's model", [](const Call& call) { return query(call, "8"); }},
      {"version", "", "its firmware", [](const Call& call) { return query(call, "8$"); }},
      {"memory", "", "terminal: its RAM", [](const Call& call) { return query(call, "8*"); }},
      {"clock", "", "terminal: its time", read_clock},
      {"set-clock", "[TIME]", "terminal: as 2026-12-20T10:30:00; the default is now", set_clock},
      {"display", "TEXT...", "terminal: show it, and with --beep, beep", display},
      {"open", "NAME|TERMINAL", "open a terminal's file, or a satellite's file for a terminal", open},
      {"close", "[NAME|TERMINAL]", "close it", close},
      {"open-name", "", "terminal: the name of its open file", open_name},
      {"delete", "NAME|all|current", "erase without saving; a satellite erases what was downloaded", erase},
      {"reset-index", "", "terminal: forget what has been downloaded",
       [](const Call& call) { return order(call, "0#"); }},
      {"start", "", "terminal: start its program", start},
      {"record", "[TERMINAL] TEXT", "one record for a terminal, or through a satellite", record},
      {"polling-on", "[FIRST-LAST]", "satellite: poll the terminals", polling_on},
      {"polling-off", "", "satellite: stop, and wait until it has", polling_off},
      {"file-state", "TERMINAL", "satellite: whether a file for it is present or absent", file_state},
      {"cancel", "TERMINAL", "satellite: remove that file", cancel},
      {"mode", "network|immediate", "satellite: download it first, and switch it off and on after", mode},
      {"timings", "D1,D2,D3,D4...", "satellite: its radio's delays, in ms", timings},
      {"program", "ID FIRST-LAST [BAUD]", "satellite: its address, terminals and speed", program},
      {"raw", "COMMAND", "the letter and its data, with \\xHH for any byte; sent once", raw},
  };
}

void run_command(Context& context) {
  const std::vector<Command> table = commands();
  const Command& command = find_subcommand(table, context.arguments());
  const Call call{context, read_formula_id(context),
                  Strings(context.arguments().begin() + 1, context.arguments().end())};
  const Action action = command.prepare(call);
  const OutputStyle style = context.style("-");
  if (context.has("dry-run"))
    return context.note(strf("dry run: would send '{}' to {}", command.name, device_name(call.id)));
  const Strings lines = action(FormulaLink(context, call.id).exchange());
  const Layout layout{{.name = "reply", .kind = Kind::text}};
  if (!lines.empty()) print(style.header(layout));
  for (const std::string& line : lines)
    print(style.record(layout, {printable(decode_text(line, Charset::windows1252))}));
}

}  // namespace

Tool formula_cmd() {
  return with_subcommands(
      formula_tool(
          {.name = "formula-cmd",
           .summary = "send one command to a terminal or a satellite",
           .usages = {"[--id N] COMMAND [ARGUMENTS]"},
           .details = "A satellite's command is never sent to an address below 100, where it means something else; "
                      "only raw with --allow-assumed does that.",
           .example = "formula-cmd --id 1 display 'Back to the office' --beep\nformula-cmd --id 101 polling-on 1-5 "
                      "--temporary",
           .options = {id_option,
                       {"beep", "", "with display"},
                       {"temporary", "", "with polling-on and polling-off: not stored in the satellite's EEPROM"},
                       {"multiple", "", "with raw: acknowledge and print replies up to the end mark"},
                       format_option,
                       allow_assumed_option,
                       dry_run_option},
           .run = run_command}),
      commands());
}

}  // namespace shopwire::cli
