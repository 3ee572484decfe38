#include "cli/maxima/orders.hpp"
#include "cli/tools.hpp"
#include "maxima/picture.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

Order write_label_order(Context& context, DriverArguments& arguments, Source /*source*/) {
  const Destination to = arguments.destination();
  const int label = arguments.number("the label", last_label, 0);
  const std::string file = arguments.file("wmlabelw");
  const std::string design = read_input(file, max_picture_size);
  const std::size_t used = at_place(file, [&] { return check_label(bytes_of(design)); });
  if (design.find_first_not_of(std::string_view("\0\xFF", 2), used) != std::string::npos) {
    context.warn(strf("{} counts {} bytes as its own; what follows them is not sent", file, used));
  }
  return {to, strf("write {} as label {}", file, label),
          [=](Exchange& exchange) { write_label(exchange, to, label, bytes_of(design)); }};
}

Order write_logo_order(Context& context, DriverArguments& arguments, std::string_view name, const LogoType& type) {
  const Destination to = arguments.destination();
  const std::string file = arguments.file(name);
  const std::string picture = read_input(file, max_picture_size);
  const Bytes rows = at_place(file, [&] { return picture_to_logo(type, bytes_of(picture)); });
  return {to, strf("write {} as the {}", file, type.title),
          [=, verify = context.has("verify")](Exchange& exchange) { write_logo(exchange, type, to, rows, verify); }};
}

}  // namespace

Tool maxima_artwork_writer(std::string_view name) {
  const bool label = name == "wmlabelw";
  const LogoType logo = name == "wmlogow" ? top_logo : bottom_logo;
  OrderParser parse = write_label_order;
  if (!label)
    parse = [=](Context& context, DriverArguments& arguments, Source) {
      return write_logo_order(context, arguments, name, logo);
    };
  return {
      .name = std::string(name),
      .summary = strf("write a scale's {}", label ? "label design" : logo.title),
      .usages = {label ? "[S|T] [NUMBER] [LABEL] [FILE]" : "[S|T] [NUMBER] [FILE]", "LIST"},
      .details =
          (label
               ? "LABEL is 0 to 59, and FILE has 1,024 bytes. Every block is read back."
               : strf("FILE is any BMP or PNG of {} x {} pixels. Dark pixels print; light and transparent ones do not.",
                      logo_width, logo.rows)) +
          " LIST is a text file with these arguments on each line.",
      .example = strf("{} S 0 {}", name, label ? "2 label02.bin" : "logo.bmp"),
      .options = {verify_option, dry_run_option, allow_assumed_option},
      .run = [parse](Context& context) { run_orders(context, parse); }};
}

}  // namespace shopwire::cli
