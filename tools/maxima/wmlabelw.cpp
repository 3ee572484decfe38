#include "logo/logo_file.hpp"
#include "maxima/orders.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class LabelWriter : public OrderProgram {
  void declare(Options& options) override {
    declare_verify(options, verify_);
    OrderProgram::declare(options);
  }

  Order parse(Job& job, DriverArguments& arguments, Source /*source*/) const override {
    const Destination to = arguments.destination();
    const int label = arguments.number("the label", last_label, 0);
    const std::string file = arguments.file("wmlabelw");
    const std::string design = read_input(file, max_picture_size);
    const std::size_t used = at_place(file, [&] { return check_label(bytes_of(design)); });
    if (design.find_first_not_of(std::string_view("\0\xFF", 2), used) != std::string::npos)
      job.console.doubt(strf("{} counts {} bytes as its own; what follows them is not sent", file, used));
    if (const std::string doubt = doubt_about_label(bytes_of(design)); !doubt.empty())
      job.console.doubt(strf("{}: {}; it is sent all the same", file, doubt));
    return {to, strf("write {} as label {}", file, label),
            [=, this](Exchange& exchange) { write_label(exchange, to, label, bytes_of(design), verify_); }};
  }

  bool verify_ = false;
};

}  // namespace

Tool wmlabelw() {
  return {.name = "wmlabelw",
          .summary = "write a scale's label design",
          .usages = {"[S|T] [NUMBER] [LABEL] [FILE]", "LIST"},
          .details = R"(
LABEL is 0 to 59. FILE is as long as its label, or filled to 1,024 bytes. A label with a wrong CRC is sent with a warning.
LIST is a text file with these arguments on each line.)",
          .example = "wmlabelw S 0 2 label02.bin",
          .program = program<LabelWriter>()};
}

}  // namespace shopwire::app
