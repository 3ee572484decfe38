#include "maxima/logos_and_labels.hpp"
#include "maxima/orders.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class LabelReader : public OrderProgram {
  void declare(Options& /*options*/) override {}

  Order parse(Job& job, DriverArguments& arguments, Source /*source*/) const override {
    const Destination from = arguments.destination();
    const int label = arguments.number("the label", last_label, 0);
    return {from, "read", [=, &job, file = arguments.file("wmlabelr")](Exchange& exchange) {
              Output output(file, job.console);
              const Bytes design = require_label(exchange, from, label);
              if (!label_crc_holds(design)) job.console.warn(strf("label {}: {}", label, doubt_about_label(design)));
              output.write(chars_of(design));
              output.commit();
            }};
  }
};

}  // namespace

Tool wmlabelr() {
  return {.name = "wmlabelr",
          .summary = "read a scale's label design",
          .usages = {"[S|T] [NUMBER] [LABEL] [FILE]", "LIST"},
          .details = R"(
LABEL is 0 to 59, and FILE is filled to 1,024 bytes. A label that the scale does not have is code 7. LIST is a text file with
these arguments on each line.)",
          .example = "wmlabelr S 0 2 label02.bin",
          .program = program<LabelReader>()};
}

}  // namespace shopwire::app
