#include "cli/maxima/orders.hpp"

namespace shopwire::cli {
namespace {

bool names_artwork(const std::string& file) {
  const std::string name = lower(file);
  return name.ends_with(".bmp") || name.ends_with(".png") || name.ends_with(".bin");
}

std::vector<Order> read_orders(Context& context, const OrderParser& parse) {
  std::vector<Order> orders;
  const auto take = [&](DriverArguments arguments, Source source) {
    orders.push_back(parse(context, arguments, source));
    arguments.finish();
  };
  const DriverArguments given(context.arguments());
  if (!given.file_alone() || names_artwork(context.arguments()[0])) {
    take(given, Source::command_line);
    return orders;
  }
  const TextFile file = context.read_text(context.arguments()[0]);
  file.each_line([&](std::string_view line, int /*number*/) {
    const Strings found = command_words(line);
    if (found.size() == 1) fail(Exit::usage, "the line must begin with S or T and a number");
    if (!found.empty()) take(DriverArguments(found), Source::file_line);
  });
  if (orders.empty()) fail(Exit::usage, strf("{} has no records", file.name));
  return orders;
}

}  // namespace

void run_orders(Context& context, const OrderParser& parse) {
  const std::vector<Order> orders = read_orders(context, parse);
  const maxima::Network network = read_network(context);
  for (const Order& order : orders) network.endpoint_of(order.to);
  if (context.has("dry-run")) {
    for (const Order& order : orders) context.note(strf("dry run: {}: would {}", order.to.str(), order.description));
    return;
  }
  Shop shop(context, network);
  for (std::size_t done = 0; done < orders.size(); ++done) {
    try {
      orders[done].perform(shop.exchange());
    } catch (const Error& error) {
      if (orders.size() == 1) throw;
      fail_at(strf("the first {} of {} lines were carried out", done, orders.size()), error);
    }
    context.progress(done + 1, orders.size());
  }
}

}  // namespace shopwire::cli
