#include "maxima/blocking.hpp"
#include "maxima/orders.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class Block : public OrderProgram {
  Order parse(Job& job, DriverArguments& arguments, Source /*source*/) const override {
    const Destination to = arguments.destination();
    return {to, "block the vendors", [=, &job](Exchange& exchange) {
              const OutputStyle style = job.files().style(block_info_file);
              Output info(block_info_file, job.console);
              block_for_user(exchange, to, job.config.state_folder(), [&](const BlockStatus& status) {
                info.write(status.text(style.line_end));
                info.commit();
              });
            }};
  }
};

}  // namespace

Tool wmbloq() {
  return {
      .name = "wmbloq",
      .summary = "block a section's vendors",
      .usages = {"[S|T] [NUMBER]", "FILE"},
      .details = order_details(R"(The default is S 0. The section stays blocked until wmclrgt, even if wmtotik runs in
between. bloqinfo.asc gets the scale's count of grand totals, and whether it still has tickets.)",
                               "S 00"),
      .example = "wmbloq S 0",
      .program = program<Block>()};
}

}  // namespace shopwire::app
