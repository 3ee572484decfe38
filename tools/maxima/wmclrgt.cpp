#include "maxima/grand_total.hpp"
#include "maxima/orders.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class GrandTotal : public OrderProgram {
  Order parse(Job& job, DriverArguments& arguments, Source /*source*/) const override {
    arguments.require(3);
    const Destination to = arguments.destination();
    const int option = arguments.number("the option", 15, 0);
    return {to, option == 0 ? "unblock the vendors" : strf("make a grand total with option {}", option),
            [=, &job](Exchange& exchange) {
              const BlockNote note(job.config.state_folder(), exchange.network(), to);
              if (const auto counter = option == 0 ? std::nullopt : note.take_counter()) {
                checked_grand_total(exchange, to, option, *counter, job.console);
              } else {
                grand_total(exchange, to, option, {});
              }
              note.remove();
            }};
  }
};

}  // namespace

Tool wmclrgt() {
  return {
      .name = "wmclrgt",
      .summary = "make a grand total and unblock the vendors",
      .usages = {"S|T NUMBER OPTION", "FILE"},
      .details = order_details(R"(OPTION is the sum of what to clear: 1 vendors, 2 PLUs, 4 tickets, 8 storehouse. 0 only
unblocks.

Run wmbloq first. The totals are then looked at before and after: a scale that has not cleared them is code 7, and a
lost request is sent again only if they show that nothing has happened. Where they cannot tell, and always without
wmbloq, a lost answer is code 9.)",
                               "S 00 1"),
      .example = "wmclrgt S 0 3",
      .program = program<GrandTotal>()};
}

}  // namespace shopwire::app
