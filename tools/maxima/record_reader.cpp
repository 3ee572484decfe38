#include <utility>

#include "cli/maxima/shop.hpp"
#include "cli/tools.hpp"
#include "maxima/lines.hpp"
#include "maxima/transfer.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

void run_reader(Context& context, std::string_view name) {
  const RecordType type = type_of_driver(name, read_model(context));
  DriverArguments arguments(context.arguments());
  const Destination from = arguments.destination();
  const Range range = arguments.range(type);
  const std::string file = arguments.file(name);
  arguments.finish();
  const Network network = read_network(context);
  const LineWriter writer(type, context.style(file));
  const LineWriter screen(type, context.style("-"));
  Output output(file, context);
  Shop shop(context, network);
  std::string header = writer.header();
  read_records(shop.exchange(), type, from, range, [&](const Record& record) {
    const Charset charset = shop.exchange().charset(from);
    output.write(std::exchange(header, {}) + writer.line(record, charset));
    if (context.displays(file)) Context::display(screen.line(record, charset));
    context.progress(static_cast<std::size_t>(record.reg - range.first) + 1,
                     static_cast<std::size_t>(range.last - range.first) + 1);
  });
  output.write(header);
  output.commit();
}

}  // namespace

Tool maxima_reader(std::string_view name) {
  const RecordType type = type_of_driver(name);
  const std::string ends = type.ends_at_zero ? "the first empty register" : "the scale's last register";
  return {.name = std::string(name),
          .summary = strf("read a scale's {}", type.title),
          .usages = {type.has_key() ? "[S|T] [NUMBER] [FIRST] [LAST] [FILE]" : "[S|T] [NUMBER] [FILE]"},
          .details = "S is a section, T one terminal. FILE is replaced only on success; - is standard output. " +
                     (type.has_key() ? strf("The range ends early at {}. ", ends) : "") + record_details(type, name),
          .example = strf("{} S 0 {}{}", name, type.has_key() ? strf("0 {} ", type.defaults.last) : "",
                          DriverArguments({}).file(name)),
          .options = {format_option},
          .run = [name](Context& context) { run_reader(context, name); }};
}

}  // namespace shopwire::cli
