#include "dct/load.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "dct/files.hpp"

namespace shopwire::dct {
namespace {

void allocate(Exchange& exchange, char address, char file, const std::string& text) {
  at_place(strf("file {}", file), [&] { exchange.execute(address, body_of(Command::allocate, file + text + rs)); });
  exchange.query(address, body_of(Command::file_status, std::string{file, rs}));
}

std::string all_that_is_left(Exchange& exchange, char address) {
  const std::string reply = exchange.query(address, body_of(Command::memory) + rs);
  const std::int64_t free_bytes = parse_integer(reply.substr(0, 6)).value_or(0);
  if (free_bytes <= 0)
    fail(Exit::no_result, strf("{} has no memory left for transactions", terminal_name(address)),
         "Give the files less in plan.ini");
  return allocation_text(static_cast<std::size_t>(free_bytes), false, true);
}

/// The terminal has been wiped by now, so a refusal must not keep it from going back in service.
void set_polling(Exchange& exchange, char address, const std::string& text, Reporter& reporter) {
  try {
    exchange.execute(address, body_of(Command::polling, text + rs));
  } catch (const Error& error) {
    if (error.code != Exit::refused) throw;
    reporter.warn(error.cause + "; POLLING in plan.ini is not applied, and File 0 sets the queue mode");
  }
}

}  // namespace

std::size_t usual_size(char file, std::string_view records) {
  constexpr std::size_t slots = 65;
  constexpr std::size_t unused_slot = 3;
  if (file == '0')
    return records.size() + unused_slot * (slots - static_cast<std::size_t>(std::ranges::count(records, rs)));
  if (validation_files.find(file) != std::string_view::npos) return std::min(largest_file, 2 * records.size() + 256);
  return std::max<std::size_t>(records.size(), 1);
}

std::string usual_polling(std::string_view file_zero) {
  const char mode = file_zero.size() > 2 ? file_zero[2] : '0';
  return mode == '1' ? "C10" : mode == '2' ? "A10" : "B10";
}

void load_terminal(Exchange& exchange, Service& service, Collector& collector, char address, const LoadPlan& plan,
                   Reporter& reporter) {
  // The transactions are saved twice. The first time, a failure leaves the terminal in service. The second time, it is
  // out of service, so nobody can add any.
  if (exchange.status(address).transactions_wait()) collector.drain(address);
  service.while_out(address, [&] {
    if (exchange.status(address).transactions_wait()) collector.drain(address);
    service.begin_load(address, [&] { allocate(exchange, address, '0', plan.files.front().allocation); });
    for (const PlannedFile& each : std::span(plan.files).subspan(1))
      allocate(exchange, address, each.file, each.allocation);
    if (plan.routine) allocate_routine(exchange, address, plan.routine->paragraphs());
    allocate(exchange, address, '9',
             plan.queue_allocation.empty() ? all_that_is_left(exchange, address) : plan.queue_allocation);
    for (const PlannedFile& each : plan.files) add_records(exchange, address, each.file, each.records, reporter);
    if (plan.routine) load_routine(exchange, address, *plan.routine, reporter);
    if (!plan.polling.empty()) set_polling(exchange, address, plan.polling, reporter);
    exchange.execute(address, body_of(Command::set_clock, DateTime::now().compact()));
    exchange.execute(address, service_body(true));
    service.forget(address);
  });
}

void replace_list(Exchange& exchange, Service& service, char address, char file, std::string_view records,
                  const std::optional<std::string>& old, Reporter& reporter) {
  require_room(exchange, address, file, records);
  const bool was_whole = service.half_lists(address).find(file) == std::string::npos;
  const auto send = [&](std::string_view list) {
    exchange.execute(address, body_of(Command::erase_file, std::string{file, rs}));
    add_records(exchange, address, file, list, reporter);
    service.end_list(address, file);
  };
  service.while_out(address, [&] {
    service.begin_list(address, file);
    try {
      send(records);
    } catch (Error& error) {
      if (!old || !was_whole) throw;
      const Uninterruptible see_it_through;
      at_place(error.cause + "; and the old list could not be put back", [&] { send(*old); });
      error.cause += "; the old list is back";
      if (error.advice.empty())
        error.advice = "If the new list is too long, load the whole folder again, which sizes each file anew";
      throw;
    }
  });
}

}  // namespace shopwire::dct
