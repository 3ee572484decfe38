#include "cli/maxima/orders.hpp"
#include "cli/tools.hpp"
#include "maxima/picture.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

Order read_artwork_order(Context& context, std::string_view name, DriverArguments& arguments) {
  const Destination from = arguments.destination();
  const int label = name == "wmlabelr" ? arguments.number("the label", last_label, 0) : 0;
  return {from, "read", [=, &context, file = arguments.file(name)](Exchange& exchange) {
            Output output(file, context);
            if (name == "wmlabelr") {
              output.write(chars_of(require_label(exchange, from, label)));
            } else {
              const LogoType& type = name == "wmlogor" ? top_logo : bottom_logo;
              output.write(chars_of(logo_to_bmp(type, read_logo(exchange, type, from))));
            }
            output.commit();
          }};
}

}  // namespace

Tool maxima_artwork_reader(std::string_view name) {
  const bool label = name == "wmlabelr";
  const LogoType& logo = name == "wmlogor" ? top_logo : bottom_logo;
  return {
      .name = std::string(name),
      .summary = strf("read a scale's {}", label ? "label design" : logo.title),
      .usages = {label ? "[S|T] [NUMBER] [LABEL] [FILE]" : "[S|T] [NUMBER] [FILE]", "LIST"},
      .details = (label ? "LABEL is 0 to 59, and FILE gets 1,024 bytes. A label that the scale does not have is code 7."
                        : strf("FILE becomes a 1-bit BMP of {} x {} pixels.", logo_width, logo.rows)) +
                 " LIST is a text file with these arguments on each line.",
      .example = strf("{} S 0 {}", name, label ? "2 label02.bin" : "logo.bmp"),
      .run = [name](Context& context) {
        run_orders(context, [name](Context& same, DriverArguments& arguments, Source) {
          return read_artwork_order(same, name, arguments);
        });
      }};
}

}  // namespace shopwire::cli
