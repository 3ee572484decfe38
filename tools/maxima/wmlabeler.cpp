#include "maxima/logos_and_labels.hpp"
#include "maxima/orders.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class EraseLabel : public OrderProgram {
  Order parse(Job& /*job*/, DriverArguments& arguments, Source /*source*/) const override {
    arguments.require(3);
    const Destination to = arguments.destination();
    const int label = arguments.number("the label", last_label, 0);
    return {to, strf("erase label {}", label), [=](Exchange& exchange) { erase_label(exchange, to, label); }};
  }
};

}  // namespace

Tool wmlabeler() {
  return {.name = "wmlabeler",
          .summary = "erase a label design",
          .usages = {"S|T NUMBER LABEL", "FILE"},
          .details = order_details("LABEL is 0 to 59.", "S 00 02"),
          .example = "wmlabeler S 0 2",
          .program = program<EraseLabel>()};
}

}  // namespace shopwire::app
