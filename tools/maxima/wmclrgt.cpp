#include <stdexcept>

#include "cli/maxima/orders.hpp"
#include "cli/tools.hpp"
#include "maxima/artwork.hpp"
#include "maxima/closing.hpp"
#include "maxima/transfer.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

Order delete_order(Context& context, DriverArguments& arguments, Source source) {
  arguments.require(source == Source::file_line ? 3 : 4);
  const Destination to = arguments.destination();
  const int first = arguments.number("the first plu", last_register, 0);
  const int last = arguments.number("the last plu", last_register, first);
  if (first > last) fail(Exit::usage, strf("the first plu is {}, which is above the last, {}", first, last));
  return {to, strf("delete plu {} to {}", first, last), [=, &context](Exchange& exchange) {
            note_plu_change(context, exchange.network(), to);
            std::vector<Record> plus;
            for (int plu = first; plu <= last; ++plu) plus.push_back({to, plu, {}});
            delete_plus(exchange, std::move(plus), {context.has("verify")});
          }};
}

OrderParser clear_list_order(std::string_view list) {
  return [list](Context& /*context*/, DriverArguments& arguments, Source /*source*/) -> Order {
    arguments.require(2);
    const Destination to = arguments.destination();
    const bool block = arguments.number("the option", 1, 0) == 1;
    const RecordType type = record_type(list);
    return {to, strf("clear the {}", type.title), [=](Exchange& exchange) { clear_list(exchange, type, to, block); }};
  };
}

Order erase_label_order(Context& /*context*/, DriverArguments& arguments, Source /*source*/) {
  arguments.require(3);
  const Destination to = arguments.destination();
  const int label = arguments.number("the label", last_label, 0);
  return {to, strf("erase label {}", label), [=](Exchange& exchange) { erase_label(exchange, to, label); }};
}

Order block_order(Context& context, DriverArguments& arguments, Source /*source*/) {
  const Destination to = arguments.destination();
  return {to, "block the vendors", [=, &context](Exchange& exchange) {
            const OutputStyle style = context.style(block_info_file);
            Output info(block_info_file, context);
            block_for_user(exchange, to, context.state_folder(), [&](const BlockStatus& status) {
              info.write(status.text(style.line_end));
              info.commit();
            });
          }};
}

Order grand_total_order(Context& context, DriverArguments& arguments, Source /*source*/) {
  arguments.require(3);
  const Destination to = arguments.destination();
  const int option = arguments.number("the option", 15, 0);
  return {to, option == 0 ? "unblock the vendors" : strf("make a grand total with option {}", option),
          [=, &context](Exchange& exchange) {
            const BlockNote note(context.state_folder(), exchange.network(), to);
            grand_total(exchange, to, option, option == 0 ? std::nullopt : note.take_counter());
            note.remove();
          }};
}

Tool order_tool(std::string_view name, std::string summary, std::string usage, const std::string& details,
                std::string_view example, std::string_view line, const OrderParser& parse) {
  return {.name = std::string(name),
          .summary = std::move(summary),
          .usages = {std::move(usage), "FILE"},
          .details = strf("S is a section, T one terminal. {} FILE alone carries out each of its lines, such as '{}'.",
                          details, line),
          .example = strf("{} {}", name, example),
          .options = {dry_run_option, allow_assumed_option},
          .run = [parse](Context& context) { run_orders(context, parse); }};
}

void run_pass(Context& context) {
  context.expect_arguments(0, 3);
  Network network = read_network(context);
  // A mistyped command line may hold the password anywhere, so no argument is quoted back.
  const std::string code = context.argument(2, std::to_string(network.password.value_or(0)));
  const std::string letter = upper(context.argument(0, "S"));
  const std::string number = context.argument(1, "0");
  if ((letter != "S" && letter != "T") || !all_digits(number) || number.size() > 2) {
    fail(Exit::usage, "the arguments are S or T, a number from 0 to 99, and a password of one to six digits");
  }
  const Destination to = Destination::require(letter, number);
  network.password = require_password(code);
  if (context.has("dry-run")) return context.note(strf("dry run: {}: would send the password", to.str()));
  Shop(context, network).exchange().admit(to);
}

}  // namespace

Tool maxima_command(std::string_view name) {
  constexpr std::string_view list_details = "OPTION 1 also blocks new entries; 0, the default, frees them.";
  if (name == "wmdelplu") {
    Tool tool = order_tool(name, "delete PLUs", "S|T NUMBER FIRST LAST", "It erases, so no argument has a default.",
                           "S 0 7 9", "S 00 00009999", delete_order);
    tool.options.push_back(verify_option);
    return tool;
  }
  if (name == "wmclrcmd") {
    return order_tool(name, "clear a scale's list of orders", "S|T NUMBER [OPTION]", std::string(list_details), "S 0",
                      "S 00 0", clear_list_order("cmd"));
  }
  if (name == "wmclrmerm") {
    return order_tool(name, "clear a scale's list of losses and returns", "S|T NUMBER [OPTION]",
                      std::string(list_details), "S 0", "S 00 0", clear_list_order("merm"));
  }
  if (name == "wmlabeler") {
    return order_tool(name, "erase a label design", "S|T NUMBER LABEL", "LABEL is 0 to 59.", "S 0 2", "S 00 02",
                      erase_label_order);
  }
  if (name == "wmbloq") {
    return order_tool(name, "block a section's vendors", "[S|T] [NUMBER]",
                      "The default is S 0. The section stays blocked, also through wmtotik, until wmclrgt. The "
                      "grand-total counter, and whether "
                      "tickets remain, go to bloqinfo.asc.",
                      "S 0", "S 00", block_order);
  }
  if (name == "wmclrgt") {
    return order_tool(name, "make a grand total and unblock the vendors", "S|T NUMBER OPTION",
                      "OPTION is the sum of what to clear: 1 vendors, 2 PLUs, 4 tickets, 8 storehouse; 0 only "
                      "unblocks. Run wmbloq first: if the "
                      "answer is then lost, the scale's counter tells whether the grand total happened. Without it, "
                      "silence is code 9.",
                      "S 0 3", "S 00 1", grand_total_order);
  }
  throw std::logic_error("no such driver: " + std::string(name));
}

Tool wmpass() {
  return {.name = "wmpass",
          .summary = "send a scale its password",
          .usages = {"[S|T] [NUMBER] [PASSWORD]"},
          .details =
              "The defaults are S 0 and the PASSWORD of PARGAT.INI, or else 0. With PASSWORD set there, every driver "
              "sends it first.",
          .example = "wmpass S 0 123456",
          .options = {dry_run_option},
          .run = run_pass,
          .secret_arguments = true};
}

}  // namespace shopwire::cli
