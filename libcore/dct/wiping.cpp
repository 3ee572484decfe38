#include "dct/wiping.hpp"

#include "base/format.hpp"
#include "dct/files.hpp"
#include "store/erasing.hpp"

namespace shopwire::dct {
namespace {

constexpr Duration longest_reset = 30s;

/// The status and a poll must both show an empty queue. A terminal that ignores polls while it is out of service has
/// only its status to show it.
bool has_transactions(Exchange& exchange, char address) {
  if (exchange.recent_status(address).transactions_wait()) return true;
  bool heard_noise = false;
  for (int tries = 0; tries < exchange.tries_for(address); ++tries) {
    const Heard::Kind kind = exchange.poll(address).kind;
    if (kind == Heard::Kind::refused || kind == Heard::Kind::wants_download) return false;
    if (kind == Heard::Kind::data) {
      exchange.leave_block();
      return true;
    }
    heard_noise = heard_noise || kind != Heard::Kind::silence;
  }
  if (heard_noise) Exchange::give_up(address, Heard::Kind::noise);
  return exchange.status(address).transactions_wait();
}

/// Whether a file's first block has a record. Nothing if the terminal will not show it.
std::optional<bool> has_records(Exchange& exchange, char address, char file) {
  Heard heard;
  for (int tries = 0; tries < exchange.tries_for(address); ++tries) {
    heard = exchange.attempt(address, body_of(Command::read_file, std::string{file, rs}));
    if (heard.kind == Heard::Kind::data) return heard.text.find(rs) < heard.text.find('\r');
    if (heard.kind == Heard::Kind::accepted || heard.kind == Heard::Kind::refused) return {};
  }
  Exchange::give_up(address, heard.kind);
}

/// The same for the lists that CMD 9E erases when it names this file.
std::optional<bool> lists_have_records(Exchange& exchange, char address, char file) {
  if (file != '0') return has_records(exchange, address, file);
  std::optional<bool> any = false;
  for (const char list : validation_files) {
    const std::optional<bool> has = has_records(exchange, address, list);
    if (has == true) return true;
    if (!has) any.reset();
  }
  return any;
}

bool was_wiped(Exchange& exchange, char address, std::string_view body) {
  if (exchange.recent_status(address).needs_download()) return true;
  if (command_of(body) != Command::allocate) return false;
  // File 9 is the queue, which was empty before.
  const std::string_view file = body.substr(info(Command::allocate).bytes.size(), 1);
  return file.empty() || file == "9" || has_records(exchange, address, file[0]) != true;
}

[[noreturn]] void fail_list_kept(char address) {
  fail(Exit::no_result, strf("{} acknowledged the erase, but still has the list's records", terminal_name(address)),
       "Load the whole folder again");
}

}  // namespace

std::optional<Instant> empty_queue(Exchange& exchange, char address, const std::function<Collector&()>& collector) {
  const Status status = exchange.recent_status(address);
  if (status.in_service() && !status.needs_download()) {
    fail(Exit::no_result,
         strf("{} stays in service and could take a transaction at any moment, so nothing was wiped",
              terminal_name(address)),
         "Try again when nobody is using it");
  }
  if (!has_transactions(exchange, address)) return exchange.clock().now();
  collector().drain(address);
  return {};
}

void wipe(Exchange& exchange, char address, std::string_view body, std::optional<Instant> seen_empty) {
  const bool is_reset = command_of(body) == Command::cool_reset;
  bool taken = false;
  const auto look = [&] {
    if (taken) return was_wiped(exchange, address, body) ? Contents::gone : Contents::as_read;
    return has_transactions(exchange, address) ? Contents::different : Contents::as_read;
  };
  const auto send = [&] {
    if (is_reset) {
      exchange.send_only(address, body);
    } else {
      exchange.execute_once(address, body);
    }
    taken = true;
    if (is_reset) await_reset(exchange, address);
  };
  // A reset has no answer that could be lost, so it is never sent twice.
  const Erased erased =
      erase_and_check({look, send, seen_empty, is_reset ? 1 : exchange.tries_for(address)}, exchange.clock());
  if (erased == Erased::yes) return;
  const std::string who = terminal_name(address);
  if (erased == Erased::ignored)
    fail(Exit::no_result, strf("{} took command {}, but has kept its files", who, command_name(body)));
  fail(Exit::no_result, who + " has a new transaction, so nothing was wiped",
       "Run the command again, which saves it first");
}

void erase_list(Exchange& exchange, char address, char file) {
  bool taken = false;
  const auto look = [&] {
    if (!taken) exchange.settled_status(address);  // It may still be at work.
    return lists_have_records(exchange, address, file).value_or(!taken) ? Contents::as_read : Contents::gone;
  };
  const auto send = [&] {
    exchange.execute_once(address, body_of(Command::erase_file, std::string{file, rs}));
    taken = true;
  };
  // Only we change a list, so it needs no look before.
  const Erasure erasure{look, send, exchange.clock().now(), exchange.tries_for(address)};
  if (erase_and_check(erasure, exchange.clock()) != Erased::yes) fail_list_kept(address);
}

void require_erased(Exchange& exchange, char address, char file) {
  if (lists_have_records(exchange, address, file) == true) fail_list_kept(address);
}

void await_reset(Exchange& exchange, char address) {
  const Instant deadline = exchange.clock().now() + longest_reset;
  for (;;) {
    try {
      const Status status = exchange.status(address);
      if (status.restarted() || status.needs_download()) return;
      fail(Exit::unknown_outcome, strf("the reset was sent, but {} does not report one", terminal_name(address)));
    } catch (const Error& error) {
      if ((error.code != Exit::silent && error.code != Exit::garbled) || exchange.clock().now() >= deadline) throw;
      exchange.clock().sleep(100ms);
    }
  }
}

}  // namespace shopwire::dct
