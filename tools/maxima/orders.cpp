#include "maxima/orders.hpp"

namespace shopwire::app {
namespace {

bool names_logo_or_label(const std::string& file) {
  const std::string name = lower(file);
  return name.ends_with(".bmp") || name.ends_with(".png") || name.ends_with(".jpg") || name.ends_with(".jpeg") ||
         name.ends_with(".bin");
}

}  // namespace

void OrderProgram::declare(Options& options) {
  options.dry_run();
  options.allow_assumed();
}

std::vector<Order> OrderProgram::read_orders(Job& job) const {
  std::vector<Order> orders;
  const auto take = [&](DriverArguments arguments, Source source) {
    orders.push_back(parse(job, arguments, source));
    arguments.finish();
  };
  const DriverArguments given(job.arguments);
  if (!given.file_alone() || names_logo_or_label(job.arguments[0])) {
    take(given, Source::command_line);
    return orders;
  }
  const TextFile file = job.files().read_text(job.arguments[0]);
  file.each_line([&](std::string_view line, int /*number*/) {
    const Strings found = command_words(line);
    if (found.size() == 1) fail(Exit::usage, "the line must begin with S or T and a number");
    if (!found.empty()) take(DriverArguments(found), Source::file_line);
  });
  if (orders.empty()) fail(Exit::usage, strf("{} has no records", file.name));
  return orders;
}

void OrderProgram::run(Job& job) {
  const std::vector<Order> orders = read_orders(job);
  const maxima::Network network = scale_network(job);
  for (const Order& order : orders) network.require_address_of(order.to);
  if (job.options.dry_run) {
    for (const Order& order : orders) job.console.note(strf("dry run: {}: would {}", order.to, order.description));
    return;
  }
  maxima::Connection connection(network, job.trace);
  for (std::size_t done = 0; done < orders.size(); ++done) {
    try {
      orders[done].perform(connection.exchange());
    } catch (const Error& error) {
      if (orders.size() == 1) throw;
      fail_at(strf("the first {} of {} lines were carried out", done, orders.size()), error);
    }
    job.console.progress(done + 1, orders.size());
  }
}

std::string order_details(std::string_view own, std::string_view line) {
  return strf("S is a section, T one terminal. {}\n\nFILE alone carries out each of its lines, such as '{}'.",
              trim(own), line);
}

}  // namespace shopwire::app
