#include "formula/send.hpp"

#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "formula/download.hpp"

namespace shopwire::formula {
namespace {

std::string packed(Exchange& exchange, const std::string& record) {
  return exchange.settings().compress ? compress(record, exchange.settings().order) : record;
}

/// `target` is empty, or through a satellite the terminal's byte.
void send_records(Exchange& exchange, int address, const std::string& target, const Strings& records,
                  Reporter& reporter) {
  for (std::size_t i = 0; i < records.size(); ++i) {
    at_place(strf("after {} of {}", i, counted(records.size(), "record")),
             [&] { exchange.send(address, Command::record, target + packed(exchange, records[i])); });
    reporter.progress(i + 1, records.size());
  }
}

void open_file_for(Exchange& exchange, int satellite, int terminal) {
  const std::string target = terminal_byte(terminal);
  bool answer_lost = false;
  for (int attempt = 0; attempt <= exchange.settings().retries + 1; ++attempt) {
    std::string answer;
    const auto ask = [&] { answer = exchange.ask(satellite, body_of(Command::open_file, target), Repeat::never); };
    if (failure_of(ask, {Exit::unknown_outcome})) {
      answer_lost = true;
      continue;
    }
    if (answer == Status::accepted) return;
    // The file may be ours, opened by the request whose answer was lost. If it still takes a record, it was never
    // closed, so cancelling it loses nothing.
    if (answer == Status::already_open && std::exchange(answer_lost, false) &&
        exchange.ask(satellite, body_of(Command::record, target + "0")) == Status::accepted) {
      cancel_file(exchange, satellite, terminal);
      continue;
    }
    if (answer != Status::already_open)
      fail_answer(satellite, strf("opening a file for terminal {}", terminal), answer);
    fail_with(ResultCode::file_opened, Exit::refused,
              strf("{} already has a file for terminal {}", device_name(satellite), terminal),
              "Wait until it is delivered. If it is unwanted, or a killed job left it unfinished, pass --replace");
  }
  fail(Exit::silent, strf("{} did not answer", device_name(satellite)),
       "Check its power and cable; then send the file with --replace");
}

/// Calls `open` and `fill`. If `fill` fails, `take_back` removes the half file, and after a lost answer all begins
/// again.
void send_whole(Exchange& exchange, const std::function<void()>& open, const std::function<void()>& fill,
                const std::function<void()>& take_back) {
  for (int attempt = 0;; ++attempt) {
    open();
    try {
      return fill();
    } catch (Error& error) {
      try {
        const Uninterruptible leave_no_half_file;
        take_back();
      } catch (const Error& second) {
        fail(Exit::unknown_outcome,
             strf("{}; the unfinished file could not be cancelled: {}", error.cause, second.cause),
             "Send it again with --replace");
      }
      if (error.code == Exit::unknown_outcome && attempt < exchange.settings().retries) continue;
      if (error.code == Exit::unknown_outcome) error.code = Exit::silent;
      error.cause += "; the file was cancelled";
      throw;
    }
  }
}

}  // namespace

void send_to_terminal(Exchange& exchange, int terminal, const Strings& records, const std::optional<Table>& table,
                      Reporter& reporter) {
  if (!table) return send_records(exchange, terminal, "", records, reporter);
  send_table(exchange, terminal, records, *table, {}, reporter);
}

void send_table(Exchange& exchange, int terminal, const Strings& records, const Table& table, const TableHooks& hooks,
                Reporter& reporter) {
  const Strings definition = table.commands(records.size());
  // After a lost answer another terminal may be in the cradle, so each try has a look of its own.
  const auto destroy = [&](const std::function<void()>& send_once) {
    for (int attempt = 0;; ++attempt) {
      hooks.before_destroying();
      try {
        return send_once();
      } catch (Error& error) {
        if (error.code != Exit::unknown_outcome) throw;
        error.code = Exit::silent;
        if (attempt == exchange.settings().retries) throw;
      }
    }
  };
  const auto define = [&] {
    destroy([&] { exchange.demand(terminal, definition[0], info(Command::define_table).what, Repeat::never); });
  };
  const auto fill = [&] {
    hooks.defined();
    for (const std::string& command : std::span(definition).subspan(1)) exchange.send(terminal, command);
    send_records(exchange, terminal, "", records, reporter);
  };
  send_whole(exchange, define, fill, [&] { destroy([&] { delete_once(exchange, terminal, table.name); }); });
}

void send_through_satellite(Exchange& exchange, int satellite, int terminal, const Strings& records,
                            Reporter& reporter) {
  const std::string target = terminal_byte(terminal);
  send_whole(
      exchange, [&] { open_file_for(exchange, satellite, terminal); },
      [&] { send_records(exchange, satellite, target, records, reporter); },
      [&] { cancel_file(exchange, satellite, terminal); });
  // Once closed, the file may be delivered at any moment, so from here on it is never cancelled or begun again.
  try {
    const Uninterruptible see_it_through;
    exchange.send(satellite, Command::close_file, target);
  } catch (const Error& error) {
    fail(Exit::unknown_outcome, "every record was sent, but whether the file was closed is unknown: " + error.cause,
         strf("Close it with 'formula-cmd --id {} close {}'", satellite, terminal));
  }
}

void send_single(Exchange& exchange, int satellite, int terminal, const std::string& record) {
  exchange.send(satellite, Command::single_record, terminal_byte(terminal) + packed(exchange, record));
}

void wait_for_delivery(Exchange& exchange, int satellite, int terminal, Duration limit,
                       const std::function<void()>& pause) {
  const Instant deadline = exchange.clock().now() + limit;
  const auto waits = [&](bool first) {
    try {
      if (!first) pause ? pause() : exchange.clock().sleep(200ms);
      return file_waits(exchange, satellite, terminal);
    } catch (const Error& error) {
      if (error.code == Exit::interrupted) throw;
      fail(Exit::unknown_outcome,
           "the file is in the satellite, and whether it was delivered is unknown: " + error.cause,
           "Do not send it again; look with formula-cmd file-state");
    }
  };
  for (bool first = true; waits(first); first = false) {
    if (exchange.clock().now() >= deadline) {
      fail_with(ResultCode::offline, Exit::no_result,
                strf("terminal {} has not fetched its file within {:g} s", terminal, to_seconds(limit)),
                "The file stays in the satellite, so do not send it again. Check that the terminal is on and in range");
    }
  }
}

void load_program(Exchange& exchange, int terminal, const Strings& lines, Reporter& reporter) {
  exchange.settings().compress = false;
  send_records(exchange, terminal, "", lines, reporter);
  start_program(exchange, terminal);
}

void start_program(Exchange& exchange, int terminal) {
  const std::string answer = exchange.send(terminal, Command::start_program);
  if (!answer.empty() && answer != Status::accepted && answer != Status::running)
    fail_answer(terminal, info(Command::start_program).what, answer);
}

}  // namespace shopwire::formula
