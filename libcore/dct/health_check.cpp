#include "dct/health_check.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "dct/terminal_memory.hpp"

namespace shopwire::dct {
namespace {

constexpr Duration between_checks = 1h;
constexpr Duration after_unclear_check = 1min;
constexpr std::string_view needs_files = "it needs its files";

}  // namespace

std::string service_words(const Status& status) {
  if (status.needs_download()) return std::string(needs_files);
  return status.in_service() ? "" : "it is out of service";
}

HealthCheck::HealthCheck(Exchange& exchange, Service& service, Reporter& reporter, HealthOptions options)
    : exchange_(exchange),
      service_(service),
      reporter_(reporter),
      options_(std::move(options)),
      last_difference_(wall_minus_steady()) {}

std::chrono::seconds HealthCheck::wall_minus_steady() const {
  return DateTime::local(options_.clock()).epoch() -
         std::chrono::floor<std::chrono::seconds>(exchange_.clock().now().time_since_epoch());
}

/// Two tries at most, since the other terminals wait meanwhile.
std::optional<std::string> HealthCheck::ask(char address, Command command) {
  for (int tries = 0; tries < 2; ++tries) {
    Heard heard = exchange_.attempt(address, body_of(command));
    if (heard.kind == Heard::Kind::data) return std::move(heard.text);
    if (heard.kind == Heard::Kind::silence) break;
  }
  return {};
}

/// Nothing if it cannot be told, and empty if all is well.
std::optional<std::string> HealthCheck::service_trouble(char address) {
  const auto status = Status::parse(ask(address, Command::status).value_or(""));
  if (!status) return {};
  terminals_[address].purely_interactive = status->is_purely_interactive();
  if (status->needs_download() || status->in_service()) return service_words(*status);
  const std::string lists = service_.half_lists(address);
  return service_words(*status) + (lists.empty() ? "" : ", with only a part of list " + lists);
}

std::optional<std::string> HealthCheck::clock_trouble(char address) {
  const auto shown = read_clock(exchange_, address);
  if (!shown) return {};
  if (options_.saw_clock) options_.saw_clock(address, *shown);
  terminals_[address].is_far_off = true;
  if (!*shown) return "its clock is not set";
  const std::chrono::seconds ahead = (*shown)->epoch() - DateTime::local(options_.clock()).epoch();
  terminals_[address].is_far_off = std::chrono::abs(ahead) > 90min;
  if (std::chrono::abs(ahead) <= options_.tolerance) return "";
  return "its clock is " + drift_text(ahead);
}

/// Returns the trouble that is left.
std::string HealthCheck::correct_clock(char address, const std::string& trouble) {
  try {
    service_.while_out(address, [&] {
      exchange_.execute(address, body_of(Command::set_clock, DateTime::local(options_.clock()).compact()));
      if (options_.saw_clock) options_.saw_clock(address, DateTime::local(options_.clock()));
    });
  } catch (const Error& error) {
    if (error.code == Exit::port || error.code == Exit::interrupted) throw;
    terminals_[address].due = exchange_.clock().now() + after_unclear_check;
    return strf("{}, and could not be set: {}", trouble, error.cause);
  }
  reporter_.note(strf("{}: {}; it has been set now", terminal_name(address), trouble));
  return "";
}

void HealthCheck::report(char address, const std::string& kind, const std::string& words, std::string_view advice) {
  const std::string before = std::exchange(terminals_[address].troubles[kind], words);
  if (before.empty() && !words.empty() && !advice.empty())
    reporter_.warn(strf("{}: {}. {}", terminal_name(address), words, advice));
  if (options_.found) options_.found(address, kind, words);
}

void HealthCheck::check_if_due(char address) {
  const std::chrono::seconds difference = wall_minus_steady();
  if (std::chrono::abs(difference - std::exchange(last_difference_, difference)) > options_.tolerance) {
    for (auto& entry : terminals_) entry.second.due = {};
  }
  Terminal& terminal = terminals_[address];
  const Instant now = exchange_.clock().now();
  if (now < terminal.due) return;
  terminal.due = now + after_unclear_check;
  // Replies carry no address, so a single one may be another terminal's.
  auto service = service_trouble(address);
  if (service && !service->empty()) service = service_trouble(address);
  if (!service) return;
  // The poller itself loads a terminal that needs its files, or reports that it cannot. A load sets the clock too.
  const bool is_empty = service == needs_files;
  const char* cure = service_.half_lists(address).empty() ? "dct-load or 'dct-cmd service on'" : "dct-load --replace";
  report(address, "service", *service, is_empty ? "" : strf("It takes no transactions until {} puts it back", cure));
  std::optional<std::string> clock = is_empty ? "" : clock_trouble(address);
  if (clock && !clock->empty()) clock = clock_trouble(address);
  if (!clock) return;
  terminal.due = now + between_checks;
  if (!clock->empty() && terminal.is_far_off && terminal.troubles["clock"].empty() && options_.lost_clock)
    options_.lost_clock(address, *clock);
  if (!clock->empty() && options_.set_clock) clock = correct_clock(address, *clock);
  report(address, "clock", *clock, "Its time stamps are wrong until 'dct-cmd set-clock' or SET_CLOCK=1 corrects it");
}

void HealthCheck::check_troubled_soon() {
  for (auto& [address, terminal] : terminals_) {
    if (std::ranges::any_of(terminal.troubles, [](const auto& trouble) { return !trouble.second.empty(); }))
      terminal.due = {};
  }
}

bool HealthCheck::any_is_purely_interactive() const {
  return std::ranges::any_of(terminals_, [](const auto& entry) { return entry.second.purely_interactive; });
}

}  // namespace shopwire::dct
