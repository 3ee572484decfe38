#include "dct/poller.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "dct/list_changes.hpp"
#include "dct/terminal_memory.hpp"

namespace shopwire::dct {
namespace {

constexpr Duration between_loads = 60s;
/// For each second spent waiting for an ailing terminal, the others get this many.
constexpr int healthy_share = 4;
constexpr int most_blocks_unchecked = 20;
/// Up to so many, each terminal gets all of TIMEOUT at its first try.
constexpr std::size_t few_terminals = 4;

HealthOptions telling(Collector& collector, HealthOptions options) {
  options.saw_clock = [&collector](char address, std::optional<DateTime> shown) {
    collector.note_clock(address, shown);
  };
  options.lost_clock = [&collector](char address, const std::string& trouble) {
    collector.report_loss(address, "lost-clock",
                          strf("had lost the time ({}), so some of its stamps may be wrong", trouble));
  };
  return options;
}

}  // namespace

Poller::Poller(Exchange& exchange, Service& service, Collector& collector, Reporter& reporter, PollOptions options)
    : exchange_(exchange),
      service_(service),
      collector_(collector),
      reporter_(reporter),
      options_(std::move(options)),
      health_(exchange, service, reporter, telling(collector, options_.watch)) {
  collector.remember_in(service.memory());
  for (const char address : options_.addresses) terminals_.push_back({address});
}

bool Poller::ailing(const Terminal& terminal) const {
  return terminal.misses > (terminal.answered ? exchange_.settings().retries : 0);
}

void Poller::miss(Terminal& terminal, const Error& error) {
  // A terminal that has answered is known to be there, so on a noisy line it is worth more tries.
  const int tries = (exchange_.settings().retries + 1) * (terminal.answered ? 3 : 1);
  terminal.misses = std::min(terminal.misses + 1, tries);
  if (terminal.misses < tries) return;
  terminal.done = options_.once;
  if (!std::exchange(terminal.reported, true)) options_.failed(error);
}

LoadPlan Poller::todays_plan() const {
  try {
    return options_.read_plan ? options_.read_plan() : *options_.plan;
  } catch (const Error& error) {
    if (error.code == Exit::interrupted) throw;
    fail(Exit::no_result, "the files for a terminal cannot be loaded: " + error.cause, error.advice);
  }
}

void Poller::load(Terminal& terminal) {
  report_lost_memory(service_, collector_, terminal.address);
  if (!has_plan()) {
    fail(Exit::no_result, strf("{} needs its files", terminal_name(terminal.address)),
         "Run dct-load, or name a folder with --load or LOAD_DIR");
  }
  if (exchange_.clock().now() < terminal.load_after)
    fail(Exit::no_result, strf("{} still asks for its files", terminal_name(terminal.address)));
  try {
    load_terminal(exchange_, service_, collector_, terminal.address, todays_plan(), reporter_, KeptChanges::all);
  } catch (const Error& error) {
    // A noisy line is worth another try at once, but a refusal will come again.
    if (error.code != Exit::refused && error.code != Exit::no_result) throw;
    options_.failed(error);
    terminal.reported = true;
    terminal.load_after = exchange_.clock().now() + between_loads;
    throw;
  }
  health_.check_soon(terminal.address);
  reporter_.note(strf("{} is loaded", terminal_name(terminal.address)));
}

bool Poller::serve(Terminal& terminal) {
  const char address = terminal.address;
  const Heard::Kind kind = collector_.poll(address);
  if (kind != Heard::Kind::data && kind != Heard::Kind::refused && kind != Heard::Kind::wants_download)
    Exchange::give_up(address, kind);
  terminal.answered = true;
  if (kind == Heard::Kind::data) terminal.unconfirmed_naks = 0;
  if (kind == Heard::Kind::data) return true;
  const auto unfinished = service_.unfinished(address);
  // One flipped bit turns NAK into DC1, so the status must agree before anything is wiped.
  if ((kind == Heard::Kind::wants_download && exchange_.status(address).needs_download()) ||
      (unfinished == Service::Job::load && (has_plan() || !exchange_.status(address).in_service()))) {
    load(terminal);
    if (exchange_.status(address).needs_download()) terminal.load_after = exchange_.clock().now() + between_loads;
    return false;
  }
  if (unfinished == Service::Job::command) service_.while_out(address, [] {});
  const bool wants_status = collector_.in_doubt(address) || collector_.wants_status(address);
  if (options_.once || (wants_status && terminal.unconfirmed_naks <= exchange_.settings().retries))
    terminal.done = is_empty(terminal) && options_.once;
  return false;
}

bool Poller::is_empty(Terminal& terminal) {
  const std::string who = terminal_name(terminal.address);
  try {
    if (collector_.confirm_empty(terminal.address)) return true;
  } catch (const Error& error) {
    if (error.code != Exit::refused && error.code != Exit::silent) throw;
    // NAKs alone do not prove that the terminal is empty. They let the job end, but nothing is forgotten or wiped
    // because of them.
    if (++terminal.unconfirmed_naks <= exchange_.settings().retries) return false;
    reporter_.warn(who + " has nothing more for a poll, but gives no status to confirm that it is empty");
    return true;
  }
  if (options_.once) fail(Exit::no_result, who + " says that transactions wait, but gives none");
  return false;
}

void Poller::check(Terminal& terminal) {
  if (collector_.is_judging(terminal.address)) return;
  terminal.blocks_unchecked = 0;
  if (collector_.take_clock_suspicion(terminal.address)) health_.check_soon(terminal.address);
  health_.check_if_due(terminal.address);
  // If the clock has just been set, the punches from now on are by the new one.
  if (options_.once && service_.memory()->history(terminal.address).clock_offsets.size() > 1)
    collector_.confirm_empty(terminal.address);
  if (!std::exchange(terminal.has_its_lists, true))
    ListChanges(service_, terminal.address).catch_up(exchange_, !health_.any_is_purely_interactive(), reporter_);
  collector_.allow_reading_ahead(!health_.any_is_purely_interactive());
  if (options_.on_purely_interactive) options_.on_purely_interactive(health_.any_is_purely_interactive());
}

bool Poller::visit(Terminal& terminal) {
  // Terminals that discard what has to wait get a whole round between two loans.
  if (!health_.any_is_purely_interactive()) lend_if_wanted();
  if (collector_.is_judging(terminal.address)) return false;
  terminal.tried = true;
  terminal.last_try = exchange_.clock().now();
  try {
    if (ailing(terminal)) health_.check_soon(terminal.address);
    terminal.has_its_lists = terminal.has_its_lists && !ailing(terminal);
    const bool gave_data = serve(terminal);
    terminal.misses = 0;
    // Transactions come first, unless there is no end of them.
    if (options_.once ? terminal.done : !gave_data || ++terminal.blocks_unchecked >= most_blocks_unchecked)
      check(terminal);
    if (std::exchange(terminal.reported, false)) reporter_.note(strf("{} is back", terminal_name(terminal.address)));
    return gave_data;
  } catch (const Error& error) {
    if (collector_.waits_out(error)) return false;
    if (!concerns_one_device(error)) throw;
    line_has_gaps_ = line_has_gaps_ || (!terminal.answered && error.code == Exit::silent);
    miss(terminal, error);
    return false;
  }
}

void Poller::lend_if_wanted() {
  // While an answer program runs, the line is lent only for commands, such as its own that opens a door.
  const auto is_judging = [&](const Terminal& terminal) { return collector_.is_judging(terminal.address); };
  const bool for_commands = std::ranges::any_of(terminals_, is_judging);
  const Lending& lending = options_.lending;
  if (for_commands ? !lending.wanted_for_commands || !lending.wanted_for_commands() : !lending.is_wanted()) return;
  if (!for_commands) collector_.finish_questions();
  service_.memory()->put_away();
  is_lent_ = true;
  for_commands ? lending.lend_for_commands() : lending.lend();
  is_lent_ = false;
  exchange_.expect_stray_answer();
  collector_.resume();
  for (Terminal& terminal : terminals_) terminal.has_its_lists = false;
  health_.check_troubled_soon();
}

void Poller::pause(Duration duration) {
  Clock& clock = exchange_.clock();
  for (const Instant end = clock.now() + duration; clock.now() < end; lend_if_wanted())
    clock.sleep_until(std::min(end, clock.now() + stop_check_interval));
}

/// Where most addresses may be empty, a quick look at each decides the order in which they get a real try.
bool Poller::skips_untried(Terminal& terminal, bool& looked) {
  if (terminal.tried || !line_has_gaps_ || terminals_.size() <= few_terminals) return false;
  if (std::exchange(looked, true)) return true;
  terminal.tried = true;
  if (exchange_.seems_present(terminal.address)) return false;
  terminal.misses = 1;
  return true;
}

bool Poller::round(Instant end) {
  Clock& clock = exchange_.clock();
  bool any_data = false;
  bool any_healthy = false;
  bool looked = false;
  Terminal* longest_waiting = nullptr;
  for (Terminal& terminal : terminals_) {
    if (terminal.done || clock.now() >= end || skips_untried(terminal, looked)) continue;
    if (!ailing(terminal)) {
      any_healthy = true;
      any_data = visit(terminal) || any_data;
    } else if (longest_waiting == nullptr || terminal.last_try < longest_waiting->last_try) {
      longest_waiting = &terminal;
    }
  }
  lend_if_wanted();
  if (looked) return true;
  if (longest_waiting != nullptr && (!any_healthy || clock.now() >= next_ailing_)) {
    any_data = visit(*longest_waiting) || any_data;
    next_ailing_ = clock.now() + healthy_share * (clock.now() - longest_waiting->last_try);
  }
  if (!any_data && collector_.has_questions()) pause(5ms);
  if (!any_data && !collector_.has_questions() && !options_.once) pause(options_.idle_pause);
  return any_healthy || longest_waiting != nullptr;
}

void Poller::run(Instant end) {
  try {
    while (exchange_.clock().now() < end && round(end)) {
    }
  } catch (const Error& error) {
    if (error.code == Exit::interrupted && !is_lent_) collector_.finish_questions();
    throw;
  }
  collector_.finish_questions();
}

}  // namespace shopwire::dct
