#include <utility>

#include "cli/dct/command_table.hpp"
#include "cli/dct/settings.hpp"
#include "cli/tools.hpp"
#include "dct/files.hpp"
#include "records/json.hpp"

namespace shopwire::cli {
namespace {

using namespace dct;

constexpr Duration longest_reset = 30s;

struct Order {
  std::string place;  ///< In a script.
  std::string body;
  Traits traits;
  bool raw = false;

  /// A clock is set to the time of sending.
  std::string body_now() const { return body == "4" && !raw ? body + DateTime::now().compact() : body; }

  /// A program and a file's records may go on in further frames.
  Strings frames(std::size_t frame_size) const {
    const std::string name = command_name(body);
    if (raw || (name != "D" && name != "9C" && name != "9D")) return {body_now()};
    const std::size_t prefix = name == "D" ? 1 : 3;
    return cut_into_bodies(body.substr(0, prefix), body.substr(prefix), frame_size);
  }
};

bool is_broadcast(const Context& context) {
  const std::string address = context.option("address").text();
  return address == "zz" || address == "z";
}

Order prepare(const Context& context, const Strings& words) {
  const std::vector<DctCommand> table = dct_commands();
  const DctCommand& command = find_subcommand(table, words);
  if (command.prepare == nullptr) fail(Exit::usage, "a script cannot run another");
  Order order{{}, command.prepare(Strings(words.begin() + 1, words.end())), {}, command.name == "raw"};
  order.traits = Traits::of(order.body);
  if (order.raw && !order.traits.wipes_transactions) order.traits.needs_out_of_service = false;
  const std::size_t frame_size =
      std::min<std::size_t>(read_dct_settings(context).frame_size, is_broadcast(context) ? 128 : 255);
  for (const std::string& body : order.frames(frame_size)) {
    if (fitting("", body, frame_size) < body.size())
      fail(Exit::usage, strf("the command does not fit in a frame of {} bytes", frame_size),
           "Shorten it, or raise FRAME_SIZE in [dct]");
  }
  if (is_broadcast(context) && !order.traits.broadcastable)
    fail(Exit::usage, strf("command {} cannot be broadcast", command_name(order.body)),
         "Give --address a list instead");
  if (order.body.starts_with('M') && order.body != "MA" && !context.has("allow-assumed"))
    fail(Exit::usage, "the bytes that load a routine are partly assumed", "Pass --allow-assumed to send them");
  return order;
}

std::vector<Order> read_orders(const Context& context) {
  const Strings& words = context.arguments();
  if (words.size() != 2 || lower(words[0]) != "script") return {prepare(context, words)};
  std::vector<Order> orders;
  const TextFile script = context.read_text(words[1], max_load_file);
  script.each_line([&](std::string_view line, int number) {
    if (trim(line).empty() || trim(line).starts_with('#')) return;
    orders.push_back(prepare(context, command_words(line)));
    orders.back().place = script.place(number);
  });
  if (orders.empty()) fail(Exit::usage, strf("{} has no commands", script.name));
  return orders;
}

class Performer {
 public:
  Performer(Context& context, std::string addresses)
      : context_(context), addresses_(std::move(addresses)), style_(context.style("-")), link_(context) {}

  void perform(const Order& order) {
    if (is_broadcast(context_)) return perform_broadcast(order);
    for_each_terminal(addresses_, [&](char address) {
      with_all_prepared(order, {&address, 1}, [&] { send(order, address); });
    });
  }

 private:
  Exchange& exchange() { return link_.exchange(); }

  void perform_broadcast(const Order& order) {
    std::string alive;
    std::vector<Error> failures;
    try {
      for_each_terminal(addresses_, [&](char address) {
        exchange().status(address);
        alive += address;
      });
    } catch (const Error& error) {
      // One that did not answer may still hear it, and would lose its transactions.
      if (!concerns_one_device(error) || order.traits.wipes_transactions) fail_at("nothing was broadcast", error);
      failures.push_back(error);
    }
    with_all_prepared(order, alive, [&] { broadcast_and_check(order, alive); });
    at_place("the others have it", [&] { fail_together(failures); });
  }

  /// Runs `work` with these terminals out of service and emptied, as far as the order needs that.
  void with_all_prepared(const Order& order, std::string_view addresses, const std::function<void()>& work) {
    if (addresses.empty()) return work();
    const char address = addresses[0];
    const auto go_on = [&] {
      if (order.traits.wipes_transactions && exchange().status(address).transactions_wait())
        link_.collector().drain(address);
      with_all_prepared(order, addresses.substr(1), work);
    };
    if (order.traits.needs_out_of_service || order.traits.wipes_transactions)
      return link_.service().while_out(address, go_on);
    if (order.traits.answer == Traits::Answer::none && order.body != "A0X")
      exchange().status(address);  // Clears "first status since reset".
    go_on();
  }

  void broadcast_and_check(const Order& order, const std::string& addresses) {
    for (const std::string& body : order.frames(std::min<std::size_t>(exchange().settings().frame_size, 128))) {
      // The status may still tell of an earlier broadcast. Any command of its own makes a terminal forget that.
      for (const char address : addresses) {
        if (exchange().status(address).got_broadcast()) exchange().query(address, "6");
      }
      exchange().send_only(broadcast, body);
      for_each_terminal(addresses, [&](char address) {
        if (body.starts_with('0')) return await_reset(address);
        const Status status = exchange().settled_status(address);
        if (status.failed())
          fail(Exit::refused, strf("{} did not carry out the broadcast: {}", terminal_name(address), status.meaning()));
        if (!status.got_broadcast())
          fail(Exit::no_result, strf("{} missed the broadcast", terminal_name(address)),
               "Send the command to its own address");
        if (body.starts_with('A')) link_.service().forget(address);
      });
    }
  }

  void await_reset(char address) {
    const Instant deadline = exchange().clock().now() + longest_reset;
    for (;;) {
      try {
        const Status status = exchange().status(address);
        if (status.restarted() || status.needs_download()) return;
        fail(Exit::unknown_outcome, strf("the reset was sent, but {} does not report one", terminal_name(address)));
      } catch (const Error& error) {
        if ((error.code != Exit::silent && error.code != Exit::garbled) || exchange().clock().now() >= deadline) throw;
        exchange().clock().sleep(100ms);
      }
    }
  }

  void send(const Order& order, char address) {
    const std::string name = command_name(order.body);
    if (order.traits.answer == Traits::Answer::none) {
      exchange().send_only(address, order.body);
      if (name == "0") await_reset(address);
    } else if (name == "9F" && !order.raw) {
      for (const std::string& record : read_records(exchange(), address, order.body[2], context_))
        show_facts(address, {{"record", shown_text(record)}});
    } else if (order.traits.answer == Traits::Answer::data) {
      const std::string reply = exchange().query(address, order.body);
      if (name == "L" && reply != order.body)
        fail(Exit::no_result, strf("{} sent back {}", terminal_name(address), cite(reply)));
      if (const auto status = name == "7" ? std::optional(exchange().status(address)) : std::nullopt;
          status && status->command() == name && status->failed())
        exchange().confirm(address, name);
      show_facts(address, decode_reply(order.body, reply));
    } else if (name == "9C" && !order.raw) {
      add_records(exchange(), address, order.body[2], order.body.substr(3), context_);
    } else {
      for (const std::string& body : order.frames(exchange().settings().frame_size)) exchange().execute(address, body);
      if (name == "A") link_.service().forget(address);
    }
  }

  void show_facts(char address, const Facts& facts) {
    const std::string terminal{address};
    const Layout layout{{"terminal", 1, Kind::text}, {"name", 20, Kind::text}, {"value", 0, Kind::text}};
    if (style_.format == Format::json) {
      JsonLine line;
      line.text("terminal", terminal);
      for (const auto& [name, value] : facts) line.text(name, value);
      return print(style_.finish(line.str()));
    }
    if (!std::exchange(header_shown_, true)) print(style_.header(layout));
    for (const auto& [name, value] : facts) print(style_.record(layout, {terminal, name, value}));
  }

  Context& context_;
  std::string addresses_;
  OutputStyle style_;
  DctLink link_;
  bool header_shown_ = false;
};

void run_dct_command(Context& context) {
  const std::vector<Order> orders = read_orders(context);
  const std::string addresses = is_broadcast(context) ? configured_terminals(context) : read_dct_addresses(context);
  for (const Order& order : orders) {
    if (addresses.empty() && (order.traits.wipes_transactions || order.traits.needs_out_of_service))
      context.fail_unset("TERMINALS", "This broadcast must know the terminals: pass --terminals");
    if (!context.has("dry-run")) continue;
    for (const std::string& body : order.frames(read_dct_settings(context).frame_size))
      print(to_hex(bytes_of(encode_command(is_broadcast(context) ? broadcast : addresses[0], body))) + '\n');
  }
  if (context.has("dry-run")) return;
  if (addresses.empty()) context.warn("no TERMINALS are configured, so the broadcast cannot be checked");
  Performer performer(context, addresses);
  for (const Order& order : orders) {
    if (order.place.empty()) return performer.perform(order);
    at_place(order.place, [&] { performer.perform(order); });
  }
}

}  // namespace

Tool dct_cmd() {
  return with_subcommands(
      {.name = "dct-cmd",
       .summary = "send commands to IBM 7526 terminals",
       .usages = {"[--address LIST|zz] COMMAND [ARGUMENTS]"},
       .details = "Each command is confirmed through the terminal's status, and a failure is code 6 with its meaning. "
                  "One that needs the terminal out of "
                  "service takes it out and puts it back. A reply is printed as lines of terminal, name and value, or "
                  "as one JSON object. "
                  "--address zz broadcasts, and then checks each of the TERMINALS. --dry-run prints the frames.",
       .example = "dct-cmd --address a status\ndct-cmd --address zz --terminals a-d display 'Fire drill at 11'",
       .options = Options{address_option,
                          {"terminals", "LIST", "those to check after a broadcast"},
                          save_option,
                          sequence_option,
                          format_option,
                          allow_assumed_option,
                          dry_run_option} +
                  port_options(),
       .run = run_dct_command},
      dct_commands());
}

}  // namespace shopwire::cli
