#include "dct/order_sender.hpp"

#include "base/format.hpp"
#include "dct/files.hpp"
#include "dct/terminal_memory.hpp"
#include "dct/wiping.hpp"

namespace shopwire::dct {
namespace {

/// The file that an order names, if it erases lists.
std::optional<char> erased_file(const Order& order) {
  if (order.raw || order.command() != Command::erase_file) return {};
  return order.body.at(info(Command::erase_file).bytes.size());
}

Second this_second() { return std::chrono::floor<std::chrono::seconds>(real_wall_time()); }

/// In 7525 mode, the features name the 7525's display.
bool is_enhanced(Exchange& exchange, char address) {
  const auto features = [&] { return exchange.query(address, body_of(Command::features)); };
  return result_or("", features, concerns_one_device).find_first_of("13") == 0;
}

/// For a terminal whose punches are dated: those that wait were stamped by the clock as it was before it is set.
void look_at_clock(Exchange& exchange, TerminalMemory& memory, char address) {
  constexpr Duration no_change = 60s;
  if (memory.history(address).clock_offsets.empty()) return;
  if (const auto shown = read_clock(exchange, address)) memory.note_clock(address, *shown, this_second(), no_change);
}

}  // namespace

void OrderSender::send_to_each(const Order& order, std::string_view addresses) {
  for_each_terminal(addresses, [&](char address) {
    exchange_.take_break();
    with_all_prepared(order, {&address, 1}, [&] { send(order, address); });
  });
}

void OrderSender::broadcast_order(const Order& order, std::string_view addresses) {
  exchange_.take_break();
  std::string alive;
  std::vector<Error> failures;
  try {
    for_each_terminal(addresses, [&](char address) {
      exchange_.status(address);
      alive += address;
    });
  } catch (const Error& error) {
    // Terminals that are to be wiped together are all wiped, or none.
    if (!concerns_one_device(error) || order.traits.wipes_transactions) fail_at("nothing was broadcast", error);
    failures.push_back(error);
  }
  if (order.traits.wipes_transactions) return send_to_each(order, addresses);
  with_all_prepared(order, alive, [&] {
    for (const std::string& body : order.frames(std::min(exchange_.settings().frame_size, longest_broadcast)))
      broadcast_and_check(body, alive);
  });
  if (const auto file = erased_file(order))
    for_each_terminal(alive, [&](char address) { require_erased(exchange_, address, *file); });
  at_place("the others have it", [&] { fail_together(failures); });
}

void OrderSender::with_all_prepared(const Order& order, std::string_view addresses, const std::function<void()>& work) {
  if (addresses.empty()) return work();
  const char address = addresses[0];
  if (!order.raw && order.body == service_body(true) && !service_.half_lists(address).empty()) {
    fail(Exit::no_result,
         strf("{} has only a part of list {}, and would turn people away", terminal_name(address),
              service_.half_lists(address)),
         "Run dct-load --replace again, which puts it back in service");
  }
  const auto go_on = [&] {
    const bool sets_clock = order.command() == Command::set_clock;
    if (sets_clock) look_at_clock(exchange_, *service_.memory(), address);
    with_all_prepared(order, addresses.substr(1), work);
    if (sets_clock) look_at_clock(exchange_, *service_.memory(), address);
  };
  if (order.traits.needs_out_of_service || order.traits.wipes_transactions) return service_.while_out(address, go_on);
  if (order.command() == Command::reset) exchange_.status(address);  // Clears "first status since reset".
  go_on();
}

void OrderSender::broadcast_and_check(const std::string& body, std::string_view addresses) {
  // The status may still tell of an earlier broadcast. Any command of its own makes a terminal forget that.
  for (const char address : addresses) {
    if (exchange_.status(address).got_broadcast()) exchange_.query(address, body_of(Command::features));
  }
  exchange_.send_only(broadcast, body);
  for_each_terminal(addresses, [&](char address) {
    if (command_of(body) == Command::reset) return await_reset(exchange_, address);
    const Status status = exchange_.settled_status(address);
    if (status.failed())
      fail(Exit::refused, strf("{} did not carry out the broadcast: {}", terminal_name(address), status.meaning()));
    if (!status.got_broadcast())
      fail(Exit::no_result, strf("{} missed the broadcast", terminal_name(address)),
           "Send the command to its own address");
    if (command_of(body) == Command::service) service_.note_switched(address, body == service_body(true));
  });
}

void OrderSender::query(const Order& order, char address) {
  const std::string reply = exchange_.query(address, order.body);
  if (order.command() == Command::link_test && reply != order.body)
    fail(Exit::no_result, strf("{} sent back {}", terminal_name(address), quote(reply)));
  if (order.command() == Command::clock) {
    const Status status = exchange_.status(address);
    if (status.command() == command_name(order.body) && status.failed()) exchange_.confirm(address, order.body);
  }
  hooks_.show(address, decode_reply(order.body, reply));
}

void OrderSender::send(const Order& order, char address) {
  const Command command = order.command();
  const std::string data = order.body.substr(info(command).bytes.size());
  if (order.traits.wipes_transactions) {
    wipe(exchange_, address, order.body, empty_queue(exchange_, address, hooks_.collector));
    service_.memory()->note_wiped(address, this_second());
  } else if (!order.enhanced_body.empty()) {
    exchange_.execute(address, is_enhanced(exchange_, address) ? order.enhanced_body : order.body);
  } else if (const auto file = erased_file(order)) {
    erase_list(exchange_, address, *file);
  } else if (order.traits.answer == Traits::Answer::none) {
    exchange_.send_only(address, order.body);
    if (command == Command::reset) await_reset(exchange_, address);
  } else if (command == Command::read_file && !order.raw) {
    for (const std::string& record : read_records(exchange_, address, data[0], reporter_))
      hooks_.show(address, {{"record", shown_text(record)}});
  } else if (order.traits.answer == Traits::Answer::data) {
    query(order, address);
  } else if (command == Command::add_records && !order.raw) {
    add_records(exchange_, address, data[0], data.substr(1), reporter_);
  } else {
    for (const std::string& body : order.frames(exchange_.settings().frame_size)) exchange_.execute(address, body);
    if (command == Command::service) service_.note_switched(address, order.body == service_body(true));
  }
}

}  // namespace shopwire::dct
