#include "formula/commands.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "formula/download.hpp"

namespace shopwire::formula {
namespace {

constexpr Duration longest_transaction = 30s;
/// After the letter of a polling command, this keeps the change out of the EEPROM.
constexpr std::string_view not_stored = "$";

/// Asks until `done` or until a radio transaction must be over.
bool wait_out(Exchange& exchange, const std::function<bool()>& done) {
  const Instant deadline = exchange.clock().now() + longest_transaction;
  while (!done()) {
    if (exchange.clock().now() >= deadline) return false;
    exchange.clock().sleep(100ms);
  }
  return true;
}

[[noreturn]] void fail_reply(int address, Command command, std::string_view answer) {
  fail_answer(address, info(command).what, answer);
}

std::string ask_about_file(Exchange& exchange, int satellite, Command command, int terminal) {
  std::string answer = exchange.send(satellite, command, terminal_byte(terminal));
  if (answer == Status::refused)
    fail_with(ResultCode::address, Exit::refused,
              strf("{} does not serve terminal {}", device_name(satellite), terminal));
  return answer;
}

void toggle_file(Exchange& exchange, int terminal, std::string_view name) {
  const std::string answer = exchange.send(terminal, Command::toggle_file, padded_name(name));
  if (answer != Status::running && answer != Status::accepted) fail_answer(terminal, strf("the file {}", name), answer);
}

}  // namespace

TerminalRange TerminalRange::require(std::string_view what, std::string_view text) {
  const std::vector<int> list = require_int_list(what, text, 1, 99);
  if (text.find(',') != std::string_view::npos)
    fail(Exit::usage, strf("{} is {}, but must be one range such as 1-5", what, quote(text)));
  return {list.front(), list.back()};
}

Delays require_delays(std::string_view what, std::string_view text) {
  const Strings parts = split(text, ',');
  Delays delays{};
  if (parts.size() != delays.size())
    fail(Exit::usage, strf("{} is {}, but must be four times in ms, such as 12,2,7,50", what, quote(text)));
  for (std::size_t i = 0; i < delays.size(); ++i) delays.at(i) = require_int(what, parts[i], 0, 319);
  return delays;
}

std::string timings_command(const Delays& delays) {
  std::string command = body_of(Command::timings);
  for (const int milliseconds : delays) command += strf("{:04}", milliseconds * 125 / 4);
  return command;
}

std::string counted_timings_command(std::string_view what, std::string_view counts) {
  const Strings parts = split(counts, ',');
  if (parts.size() != Delays{}.size())
    fail(Exit::usage, strf("{} is {}, but must be four counts, such as 0375,0062,0219,1250", what, quote(counts)));
  std::string command = body_of(Command::timings);
  for (const std::string& part : parts) command += strf("{:04}", require_int(what, part, 0, 9999));
  return command;
}

std::string polling_on_command(bool temporary, std::optional<TerminalRange> range) {
  return body_of(Command::polling_on, temporary ? not_stored : "") +
         (range ? terminal_byte(range->first) + terminal_byte(range->last) : "");
}

void stop_polling(Exchange& exchange, int satellite, bool temporary) {
  const std::string answer = exchange.send(satellite, Command::polling_off, temporary ? not_stored : "");
  if (answer == Status::accepted) return;
  if (answer != Status::in_use) fail_reply(satellite, Command::polling_off, answer);
  if (!wait_out(exchange, [&] { return !is_running(exchange, satellite); })) {
    fail_with(
        ResultCode::busy, Exit::no_result,
        strf("{} is still in a transaction after {:g} s", device_name(satellite), to_seconds(longest_transaction)));
  }
}

std::string SatelliteProgram::command() const {
  constexpr char radio_at_9600 = 51;
  constexpr std::array<char, 3> divisors{51, 25, 12};
  const std::size_t speed = require_choice("the satellite's speed", std::to_string(baud), {"9600", "19200", "38400"});
  return body_of(Command::program, std::string{divisors.at(speed), radio_at_9600, static_cast<char>(address)}) +
         terminal_byte(terminals.first) + terminal_byte(terminals.last);
}

void program_satellite(Exchange& exchange, int present_address, const SatelliteProgram& program) {
  std::string answer;
  try {
    answer = exchange.ask(present_address, program.command(), info(Command::program).repeat, program.address);
  } catch (const Error& error) {
    if (error.code != Exit::silent && error.code != Exit::garbled) throw;
    // If only the answer was lost, the satellite has moved, and the repeats went to nobody.
    fail(Exit::unknown_outcome, error.cause,
         strf("It may have taken the address {}; look with formula-find", program.address));
  }
  if (answer != Status::accepted) fail_reply(present_address, Command::program, answer);
}

void require_free_address(Exchange& exchange, int present_address, int address) {
  if (address == present_address) return;
  const auto failure = failure_of([&] { exchange.send(address, Command::state); });
  if (failure && failure->code == Exit::silent) return;
  if (failure && !concerns_one_device(*failure)) throw Error(*failure);
  fail_with(ResultCode::address, Exit::no_result,
            strf("{} already answers, so {} keeps its address; nothing was changed", device_name(address),
                 device_name(present_address)),
            "Choose another address; formula-find lists those that are taken");
}

void set_up_satellite(Exchange& exchange, int present_address, const SatelliteSetup& setup) {
  set_mode(exchange, present_address, setup.mode);
  exchange.send(present_address, setup.timings);
  if (setup.starts_polling) exchange.send(present_address, polling_on_command(false, {}));
  if (setup.program) program_satellite(exchange, present_address, *setup.program);
}

void set_up_satellite(Exchange& exchange, int present_address, const SatelliteProgram& program, const Delays& delays) {
  set_up_satellite(exchange, present_address, {.program = program, .timings = timings_command(delays)});
}

int speed_to_keep(const LineSettings& line) { return line.baud == 19200 || line.baud == 38400 ? line.baud : 9600; }

std::string healthy_state(Exchange& exchange, int address) {
  std::string state = exchange.send(address, Command::state);
  if (state != Status::running && state != Status::stopped) fail_reply(address, Command::state, state);
  return state;
}

void set_mode(Exchange& exchange, int satellite, SatelliteMode mode) {
  exchange.send(satellite, Command::mode, mode == SatelliteMode::network ? "0" : "1");
}

std::string ask_fact(Exchange& exchange, int address, Command command) {
  std::string answer = exchange.send(address, command);
  if (is_complaint(answer)) fail_reply(address, command, answer);
  return answer.starts_with('<') && answer.ends_with('>') ? answer.substr(1, answer.size() - 2) : answer;
}

DateTime read_clock(Exchange& exchange, int terminal) {
  const std::string answer = exchange.send(terminal, Command::clock);
  const auto time = DateTime::from_compact(answer);
  if (!time) fail_reply(terminal, Command::clock, answer);
  return *time;
}

std::string require_raw_command(std::string body) {
  if (body.size() > 2 && body.front() == '\x1B' && body.back() == '\x1B') body = body.substr(1, body.size() - 2);
  if (body.empty() || body.size() > longest_text - 2 || body.find_first_of("\x02\x03\x1B") != std::string::npos)
    fail(Exit::usage, strf("a command has 1 to {} bytes, and no STX, ETX or ESC", longest_text - 2));
  return body;
}

Strings ask_for_frames(Exchange& exchange, int address, std::string_view body) {
  const CommandInfo* known = find_command(body);
  const bool has_end_mark = known != nullptr && known->answer == Answer::frames;
  const auto ending = [&](const Strings& frames) {
    const std::string& last = frames.back();
    if (last == Status::end_of_file) return is_satellite(address) ? Ending::surely : Ending::perhaps;
    const bool is_last = last == Status::end_of_transfer || last == Status::no_file || last == Status::deleted ||
                         last == Status::cleared || last == Status::accepted;
    return is_last ? Ending::surely : has_end_mark ? Ending::no : Ending::perhaps;
  };
  Transfer transfer;
  const bool only_reads = body.starts_with(info(Command::download).bytes);
  exchange.receive_records(address, body, ending, transfer, only_reads ? Repeat::safe : Repeat::never);
  if (!transfer.damaged.empty()) fail(Exit::garbled, strf("the answers of {} stayed garbled", device_name(address)));
  for (std::string& frame : transfer.frames) frame = decompress(frame, exchange.settings().order);
  return transfer.frames;
}

std::string open_file_name(Exchange& exchange, int terminal) {
  const std::string answer = exchange.send(terminal, Command::open_file_name);
  if (is_complaint(answer) && answer != Status::no_file) fail_reply(terminal, Command::open_file_name, answer);
  return answer.starts_with('<') ? "" : std::string(trim(answer));
}

void open_file(Exchange& exchange, int terminal, std::string_view name) {
  if (open_file_name(exchange, terminal) != trim(name)) toggle_file(exchange, terminal, name);
}

void close_file(Exchange& exchange, int terminal, std::string_view name) {
  const std::string open = open_file_name(exchange, terminal);
  if (!open.empty() && (name.empty() || trim(name) == open)) toggle_file(exchange, terminal, open);
}

bool file_waits(Exchange& exchange, int satellite, int terminal) {
  const std::string answer = ask_about_file(exchange, satellite, Command::file_state, terminal);
  if (answer != Status::accepted && answer != Status::no_file) fail_reply(satellite, Command::file_state, answer);
  return answer == Status::accepted;
}

bool cancel_file(Exchange& exchange, int satellite, int terminal) {
  std::string answer;
  wait_out(exchange, [&] {
    return (answer = ask_about_file(exchange, satellite, Command::cancel_file, terminal)) != Status::in_use;
  });
  if (answer != Status::deleted && answer != Status::accepted) fail_reply(satellite, Command::cancel_file, answer);
  return answer == Status::deleted;
}

void require_plain(std::string_view what, std::string_view text, std::size_t longest) {
  if (!std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; })) {
    fail(Exit::usage, strf("{} {} has a character that is not printable ASCII", what, quote(text)),
         "A terminal would read an accented letter as two digits");
  }
  if (text.size() > longest)
    fail(Exit::usage, strf("{} has {} characters, but at most {} fit", what, text.size(), longest));
}

}  // namespace shopwire::formula
