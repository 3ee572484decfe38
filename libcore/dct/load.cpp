#include "dct/load.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "dct/files.hpp"
#include "dct/list_changes.hpp"
#include "dct/terminal_memory.hpp"
#include "dct/wiping.hpp"

namespace shopwire::dct {
namespace {

std::string allocation_body(char file, const std::string& text) { return body_of(Command::allocate, file + text + rs); }

/// The manual's sequence has this after each allocation.
void ask_file_status(Exchange& exchange, char address, char file) {
  exchange.query(address, body_of(Command::file_status, std::string{file, rs}));
}

void allocate(Exchange& exchange, char address, char file, const std::string& text) {
  at_place(strf("file {}", file), [&] { exchange.execute(address, allocation_body(file, text)); });
  ask_file_status(exchange, address, file);
}

/// Allocating File 0 begins the terminal's memory anew.
void begin_anew(Exchange& exchange, Service& service, Collector& collector, char address, const std::string& text) {
  const auto seen_empty = empty_queue(exchange, address, [&]() -> Collector& { return collector; });
  service.begin_load(
      address, [&] { at_place("file 0", [&] { wipe(exchange, address, allocation_body('0', text), seen_empty); }); });
  service.memory()->note_wiped(address, collector.now());
  ask_file_status(exchange, address, '0');
}

std::string all_that_is_left(Exchange& exchange, char address) {
  const std::string reply = exchange.query(address, body_of(Command::memory) + rs);
  const std::int64_t free_bytes = parse_integer(reply.substr(0, 6)).value_or(0);
  if (free_bytes <= 0)
    fail(Exit::no_result, strf("{} has no memory left for transactions", terminal_name(address)),
         "Give the files less in plan.ini");
  return allocation_text(static_cast<std::size_t>(free_bytes), false, true);
}

std::optional<Error> refusal_of(Exchange& exchange, char address, std::string_view body) {
  return failure_of([&] { exchange.execute(address, body); }, {Exit::refused});
}

/// The terminal has its new files by now, so a refused setting must not keep it from going back in service.
void finish_load(Exchange& exchange, Service& service, Collector& collector, char address, const std::string& polling,
                 Reporter& reporter) {
  if (!polling.empty()) {
    if (const auto refusal = refusal_of(exchange, address, body_of(Command::polling, polling + rs)))
      reporter.warn(refusal->cause + "; POLLING in plan.ini is not applied, and File 0 sets the queue mode");
  }
  const auto refusal =
      refusal_of(exchange, address, body_of(Command::set_clock, DateTime::local(collector.now()).compact()));
  if (!refusal) collector.note_clock(address, DateTime::local(collector.now()));
  service.memory()->note_empty(address, collector.now());
  exchange.execute(address, service_body(true));
  service.forget(address);
  if (refusal) fail_at("the files are loaded, but the clock is not set", *refusal);
}

/// False also if that cannot be told.
bool still_holds(Exchange& exchange, char address, char file, std::string_view records, Reporter& reporter) {
  const auto holds = [&] {
    exchange.settled_status(address);
    const Strings found = read_records(exchange, address, file, reporter);
    return (found.empty() ? "" : join(found, {&rs, 1}) + rs) == records;
  };
  return result_or(false, holds, concerns_one_device);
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

void report_lost_memory(Service& service, Collector& collector, char address) {
  TerminalMemory& memory = *service.memory();
  if (!memory.was_loaded(address) || service.unfinished(address) == Service::Job::load) return;
  const auto empty_at = memory.history(address).empty_at;
  collector.report_loss(address, "lost-memory",
                        strf("has lost its memory or has been replaced, so punches{} may be missing",
                             empty_at ? " made after " + DateTime::local(*empty_at).iso() : ""));
  memory.note_wiped(address, collector.now());
}

void load_terminal(Exchange& exchange, Service& service, Collector& collector, char address,
                   const LoadPlan& folders_plan, Reporter& reporter, KeptChanges kept) {
  ListChanges changes(service, address);
  const LoadPlan plan = changes.apply_to(folders_plan, kept, reporter);
  collector.remember_in(service.memory());
  // The transactions are saved twice. The first time, a failure leaves the terminal in service. The second time, it is
  // out of service, so nobody can add any.
  const Status status = exchange.status(address);
  if (status.needs_download()) report_lost_memory(service, collector, address);
  if (status.transactions_wait()) collector.drain(address);
  service.while_out(address, [&] {
    begin_anew(exchange, service, collector, address, plan.files.front().allocation);
    for (const PlannedFile& each : std::span(plan.files).subspan(1))
      allocate(exchange, address, each.file, each.allocation);
    if (plan.routine) allocate_routine(exchange, address, plan.routine->paragraphs());
    allocate(exchange, address, '9',
             plan.queue_allocation.empty() ? all_that_is_left(exchange, address) : plan.queue_allocation);
    for (const PlannedFile& each : plan.files) add_records(exchange, address, each.file, each.records, reporter);
    if (plan.routine) load_routine(exchange, address, *plan.routine, reporter);
    finish_load(exchange, service, collector, address, plan.polling, reporter);
  });
  changes.note_sent(validation_files);
}

std::optional<Strings> read_old_list(Exchange& exchange, char address, char file, bool needed, bool force,
                                     Reporter& reporter) {
  try {
    return read_records(exchange, address, file, reporter);
  } catch (Error& error) {
    if (!concerns_one_device(error)) throw;
    error.cause = "the old list cannot be read, to compare it with the new one: " + error.cause;
    if (needed || error.code == Exit::silent) throw;
    if (error.code != Exit::refused && !force) {
      fail(Exit::no_result, error.cause + "; nothing was erased",
           "With --force it is replaced all the same, and cannot be put back if that fails");
    }
    reporter.warn(error.cause);
  }
  return {};
}

void replace_list(Exchange& exchange, Service& service, char address, char file, std::string_view records,
                  const std::optional<std::string>& old, Reporter& reporter) {
  require_room(exchange, address, file, records);
  const bool was_whole = service.half_lists(address).find(file) == std::string::npos;
  bool erased = false;
  const auto send = [&](std::string_view list) {
    erase_list(exchange, address, file);
    erased = true;
    add_records(exchange, address, file, list, reporter);
    service.end_list(address, file);
  };
  service.while_out(address, [&] {
    service.begin_list(address, file);
    try {
      send(records);
    } catch (Error& error) {
      const Uninterruptible see_it_through;
      const bool untouched =
          !erased && (old ? still_holds(exchange, address, file, *old, reporter) : error.code == Exit::refused);
      if (untouched && was_whole) service.end_list(address, file);
      if (untouched || !old || !was_whole) throw;
      at_place(error.cause + "; and the old list could not be put back", [&] { send(*old); });
      error.cause += "; the old list is back";
      if (error.advice.empty())
        error.advice = "If the new list is too long, load the whole folder again, which sizes each file anew";
      throw;
    }
  });
}

}  // namespace shopwire::dct
