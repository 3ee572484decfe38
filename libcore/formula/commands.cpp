#include "formula/commands.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "formula/download.hpp"

namespace shopwire::formula {
namespace {

constexpr Duration longest_transaction = 30s;

/// Asks until `done` or until a radio transaction must be over.
bool wait_out(Exchange& exchange, const std::function<bool()>& done) {
  const Instant deadline = exchange.clock().now() + longest_transaction;
  while (!done()) {
    if (exchange.clock().now() >= deadline) return false;
    exchange.clock().sleep(100ms);
  }
  return true;
}

std::string ask_about_file(Exchange& exchange, int satellite, char letter, int terminal) {
  std::string answer = exchange.ask(satellite, letter + terminal_byte(terminal));
  if (answer == "<NAK>")
    fail_with(ResultCode::address, Exit::refused,
              strf("{} does not serve terminal {}", device_name(satellite), terminal));
  return answer;
}

void toggle_file(Exchange& exchange, int terminal, std::string_view name) {
  const std::string answer = exchange.ask(terminal, "9" + padded_name(name), Repeat::never);
  if (answer != "<RUN>" && answer != "<ACK>") fail_answer(terminal, strf("the file {}", name), answer);
}

}  // namespace

TerminalRange TerminalRange::require(std::string_view what, std::string_view text) {
  const std::vector<int> list = require_int_list(what, text, 1, 99);
  if (text.find(',') != std::string_view::npos)
    fail(Exit::usage, strf("{} is {}, but must be one range such as 1-5", what, cite(text)));
  return {list.front(), list.back()};
}

Delays require_delays(std::string_view what, std::string_view text) {
  const Strings parts = split(text, ',');
  Delays delays{};
  if (parts.size() != delays.size())
    fail(Exit::usage, strf("{} is {}, but must be four times in ms, such as 12,2,7,50", what, cite(text)));
  for (std::size_t i = 0; i < delays.size(); ++i) delays.at(i) = require_int(what, parts[i], 0, 319);
  return delays;
}

std::string timings_command(const Delays& delays) {
  std::string command = "P";
  for (const int milliseconds : delays) command += strf("{:04}", milliseconds * 125 / 4);
  return command;
}

std::string polling_on_command(bool temporary, std::optional<TerminalRange> range) {
  return (temporary ? "3$" : "3") + (range ? terminal_byte(range->first) + terminal_byte(range->last) : "");
}

void stop_polling(Exchange& exchange, int satellite, bool temporary) {
  const std::string answer = exchange.ask(satellite, temporary ? "4$" : "4");
  if (answer == "<ACK>") return;
  if (answer != "<SYS>") fail_answer(satellite, "polling off", answer);
  if (!wait_out(exchange, [&] { return healthy_state(exchange, satellite) == "<STOP>"; })) {
    fail_with(
        ResultCode::busy, Exit::no_result,
        strf("{} is still in a transaction after {:g} s", device_name(satellite), to_seconds(longest_transaction)));
  }
}

std::string SatelliteProgram::command() const {
  constexpr char radio_at_9600 = 51;
  constexpr std::array<char, 3> divisors{51, 25, 12};
  const std::size_t speed = require_choice("the satellite's speed", std::to_string(baud), {"9600", "19200", "38400"});
  return std::string{'L', divisors.at(speed), radio_at_9600, static_cast<char>(address)} +
         terminal_byte(terminals.first) + terminal_byte(terminals.last);
}

void program_satellite(Exchange& exchange, int present_address, const SatelliteProgram& program) {
  std::string answer;
  try {
    answer = exchange.ask(present_address, program.command(), Repeat::safe, program.address);
  } catch (const Error& error) {
    if (error.code != Exit::silent && error.code != Exit::garbled) throw;
    // If only the answer was lost, the satellite has moved, and the repeats went to nobody.
    fail(Exit::unknown_outcome, error.cause,
         strf("It may have taken the address {}; look with formula-find", program.address));
  }
  if (answer != "<ACK>") fail_answer(present_address, "its new address and speed", answer);
}

void set_up_satellite(Exchange& exchange, int present_address, const SatelliteProgram& program, const Delays& delays) {
  exchange.demand(present_address, "M0", "network mode");
  exchange.demand(present_address, timings_command(delays), "its timings");
  exchange.demand(present_address, polling_on_command(false, {}), "polling on");
  program_satellite(exchange, present_address, program);
}

std::string healthy_state(Exchange& exchange, int address) {
  std::string state = exchange.ask(address, "5");
  if (state != "<RUN>" && state != "<STOP>") fail_answer(address, "the request for its state", state);
  return state;
}

std::string open_file_name(Exchange& exchange, int terminal) {
  const std::string answer = exchange.ask(terminal, "9$");
  if (is_complaint(answer) && answer != "<FNF>") fail_answer(terminal, "the request for its open file", answer);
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
  const std::string answer = ask_about_file(exchange, satellite, 'S', terminal);
  if (answer != "<ACK>" && answer != "<FNF>") fail_answer(satellite, "the request for a file's state", answer);
  return answer == "<ACK>";
}

bool cancel_file(Exchange& exchange, int satellite, int terminal) {
  std::string answer;
  wait_out(exchange, [&] { return (answer = ask_about_file(exchange, satellite, 'D', terminal)) != "<SYS>"; });
  if (answer != "<DEL>" && answer != "<ACK>") fail_answer(satellite, "the cancellation", answer);
  return answer == "<DEL>";
}

void require_plain(std::string_view what, std::string_view text, std::size_t longest) {
  if (!std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c <= '~'; })) {
    fail(Exit::usage, strf("{} {} has a character that is not printable ASCII", what, cite(text)),
         "A terminal would read an accented letter as two digits");
  }
  if (text.size() > longest)
    fail(Exit::usage, strf("{} has {} characters, but at most {} fit", what, text.size(), longest));
}

}  // namespace shopwire::formula
