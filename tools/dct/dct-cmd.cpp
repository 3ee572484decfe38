#include <algorithm>
#include <utility>

#include "dct/dct_program.hpp"
#include "dct/order_sender.hpp"
#include "dct/order_words.hpp"
#include "records/json.hpp"

namespace shopwire::app {
namespace {

using namespace dct;

std::vector<Subcommand> subcommands() {
  std::vector<Subcommand> all;
  for (const OrderWord& word : order_words()) all.push_back({word.name, word.arguments, word.help()});
  all.push_back({"script", "FILE", "a command from each line, over one open port; # begins a comment"});
  return all;
}

class SendCommands : public DctProgram {
  void declare(Options& options) override {
    declare_address(options);
    options.value("terminals", "LIST", terminals_, address_list, "those to check after a broadcast");
    declare_save(options);
    declare_sequence(options);
    options.format();
    options.allow_assumed();
    options.dry_run();
    DctProgram::declare(options);
  }

  void run(Job& job) override {
    const OrderRules rules{settings(job).frame_size, address_option() == "zz" || address_option() == "z",
                           job.options.allow_assumed};
    const std::vector<Order> orders = job.subcommand == "script"
                                          ? parse_script(job.files().read_text(job.arguments[0], max_load_file), rules)
                                          : std::vector{prepare_order(job.subcommand, job.arguments, rules)};
    if (!terminals_ && (rules.broadcast || !address_option())) terminals_ = job.config.get(keys().terminals);
    const auto needs_terminals = [](const Order& order) {
      return order.traits.needs_out_of_service && !order.traits.wipes_transactions;
    };
    const auto wipes = [](const Order& order) { return order.traits.wipes_transactions; };
    if (rules.broadcast && !terminals_ && std::ranges::any_of(orders, needs_terminals) &&
        std::ranges::none_of(orders, wipes)) {
      terminals_ = keys().terminals.default_text();
      job.console.warn(
          strf("TERMINALS is not set, so only terminal {} is taken out of service for this. Others will ignore it",
               *terminals_));
    }
    const std::string targets = rules.broadcast ? terminals_.value_or("") : addresses(terminals_);
    for (const Order& order : orders) {
      if (targets.empty() && wipes(order))
        job.config.fail_unset(keys().terminals.name, "This broadcast must know the terminals: pass --terminals");
      const bool to_all = rules.broadcast && !order.traits.wipes_transactions;
      if (job.options.dry_run) print_frames(order, to_all ? broadcast : targets[0], rules.frame_size);
    }
    if (job.options.dry_run) return;
    if (targets.empty()) job.console.warn("no TERMINALS are configured, so the broadcast cannot be checked");
    perform(job, orders, targets, rules.broadcast);
  }

  static void print_frames(const Order& order, char address, std::size_t frame_size) {
    for (const std::string& body : order.frames(frame_size))
      print(to_hex(bytes_of(encode_command(address, body))) + '\n');
  }

  void perform(Job& job, const std::vector<Order>& orders, const std::string& targets, bool to_all) {
    const OutputStyle style = job.files().style("-");
    const auto is_long = [](const Order& order) {
      return order.traits.wipes_transactions || order.command() == Command::read_file;
    };
    DctConnection connection(job, *this, std::ranges::any_of(orders, is_long) ? JobLength::any : JobLength::brief);
    OrderSender sender(connection.exchange(), connection.service(), job.console,
                       {[&]() -> Collector& { return connection.collector(); },
                        [&](char address, const Facts& facts) { show_facts(style, address, facts); }});
    for (const Order& order : orders) {
      const auto send = [&] { to_all ? sender.broadcast_order(order, targets) : sender.send_to_each(order, targets); };
      if (order.place.empty()) return send();
      at_place(order.place, send);
    }
  }

  void show_facts(const OutputStyle& style, char address, const Facts& facts) {
    const std::string terminal{address};
    const Layout layout{{"terminal", 1, Kind::text}, {"name", 20, Kind::text}, {"value", 0, Kind::text}};
    if (style.format == Format::json) {
      JsonLine line;
      line.text("terminal", terminal);
      for (const auto& [name, value] : facts) line.text(name, value);
      return print(style.finish(line.str()));
    }
    if (!std::exchange(header_shown_, true)) print(style.header(layout));
    for (const auto& [name, value] : facts) print(style.record(layout, {terminal, name, value}));
  }

  std::optional<std::string> terminals_;
  bool header_shown_ = false;
};

}  // namespace

Tool dct_cmd() {
  return {.name = "dct-cmd",
          .summary = "send commands to IBM 7526 terminals",
          .usages = {"[--address LIST|zz] COMMAND [ARGUMENTS]"},
          .details = R"(
Each command is confirmed through the terminal's status, and a failure is code 6 with its meaning. A command that needs
the terminal out of service takes it out and puts it back. A reply is printed as lines of terminal, name and value, or
as one JSON object. --address zz broadcasts, and then checks each of the TERMINALS. A cool reset and allocate go to each of
the TERMINALS instead, so that no other is wiped. --dry-run prints the frames.

In the list, F is the number of one of the terminal's files, and a paragraph is 16 bytes. The code before each colon is
the command's name in IBM's manual.)",
          .example = "dct-cmd --address a status\ndct-cmd --address zz --terminals a-d display 'Fire drill at 11'",
          .program = program<SendCommands>(),
          .subcommands = subcommands()};
}

}  // namespace shopwire::app
