#include <algorithm>
#include <set>

#include "close/close_note.hpp"
#include "dct/list_changes.hpp"
#include "dct/settings.hpp"
#include "formula/settings.hpp"
#include "indicator/settings.hpp"
#include "maxima/blocking.hpp"
#include "maxima/driver.hpp"
#include "maxima/settings.hpp"
#include "maxima/ticket_state.hpp"
#include "records/fixed.hpp"
#include "records/json.hpp"
#include "shopwire/subcommands.hpp"
#include "store/line_journal.hpp"
#include "store/warning_log.hpp"

namespace shopwire::app {
namespace {

struct DeviceStatus {
  std::string family;
  std::string device;
  std::string place;
  std::optional<WallTime> answered{};
  std::optional<WallTime> gave_record{};
  Strings pending{};
  std::map<std::string, WallTime> done{};
};

using Statuses = std::vector<DeviceStatus>;

/// `better_known` replaces what is pending of the same kind.
void add_activity(DeviceStatus& status, const Activity& activity, int device, const State& better_known = {}) {
  std::map<int, Activity::Device> stored = activity.stored();
  for (const auto& [kind, words] : better_known) stored[device].pending[kind] = words;
  status.answered = std::max(status.answered, stored[device].answered);
  status.gave_record = std::max(status.gave_record, stored[device].gave_record);
  for (const auto& [kind, time] : stored[device].done) status.done[kind] = std::max(status.done[kind], time);
  for (const int each : {device, Activity::whole_line}) {
    for (const auto& [kind, words] : stored[each].pending) {
      if (std::ranges::count(status.pending, words) == 0) status.pending.push_back(words);
    }
  }
}

DeviceStatus scale_status(Job& job, const maxima::Network& network, maxima::Destination section) {
  using namespace maxima;
  using Stage = sales::CloseNote::Stage;
  const Path folder = job.config.state_folder();
  DeviceStatus status{"scale", section.str(), network.endpoint_of(section).str()};
  add_activity(status, scale_activity(job, network, section), section.byte());
  for (const Route& route : network.routes) {
    const Destination terminal{Destination::Type::terminal, route.terminal};
    if (network.section_of(terminal) == section)
      add_activity(status, scale_activity(job, network, terminal), section.byte());
  }
  add_activity(status, job.activity_of_all_scales(), Activity::whole_line);
  const sales::CloseNote close(folder, network, section);
  const TicketDevice tickets = TicketDevice::of(network, section);
  JournalSnapshot journal = LineJournal::peek(folder, {std::string(TicketDevice::family), tickets.place()});
  if (BlockNote(folder, network, section).holds() || (close.stage() >= Stage::blocked && !close.is_unblocked()) ||
      TicketState::from(journal.devices[tickets.name()], section).vendors != TicketState::Vendors::free)
    status.pending.emplace_back("its vendors are blocked");
  if (close.stage() != Stage::none) status.pending.push_back(strf("the close of {} is unfinished", close.date()));
  return status;
}

/// The sections of [table], and those behind IP_DESTI that a job has addressed.
void add_scales(Job& job, Statuses& all) {
  using namespace maxima;
  const Config& config = job.config;
  if (!has_scales(config)) return;
  const Network network = read_network(config, job.console);
  std::set<int> sections;
  for (const Destination section : network.sections()) sections.insert(section.byte());
  if (network.default_address && sections.empty()) {
    for (const auto& [device, seen] :
         job.activity("scale", Endpoint{*network.default_address, network.port}.str()).stored()) {
      if ((seen.answered || seen.pending.contains("failed-close")) && device >= Destination{}.byte())
        sections.insert(device);
    }
    if (sections.empty()) sections.insert(Destination{}.byte());
  }
  for (const int section : sections)
    all.push_back(scale_status(job, network, Destination::from_byte(low_byte(section))));
}

void add_formula(Job& job, Statuses& all) {
  const Config& config = job.config;
  for (const int address : formula::configured_addresses(config)) {
    const PortOptions port = read_port(config, formula::keys());
    all.push_back({"formula", formula::device_name(address), port.name});
    add_activity(all.back(), job.activity("formula", port), address);
  }
}

void add_dct(Job& job, Statuses& all) {
  const dct::Keys& keys = dct::keys();
  if (!job.config.get(keys.port)) return;
  const PortOptions port = read_port(job.config, keys);
  for (const char address : job.config.get(keys.terminals).value_or(keys.terminals.default_text())) {
    all.push_back({"dct", dct::terminal_name(address), port.name});
    const std::string why = dct::why_out_of_service(dct::service_note(job.config.state_folder(), port.name, address));
    add_activity(all.back(), job.activity("dct", port), address,
                 why.empty() ? State{} : State{{"service", "it is out of service, since " + why}});
    const std::string lag = dct::why_lists_lag(dct::lists_note(job.config.state_folder(), port.name, address));
    if (!lag.empty()) all.back().pending.push_back(lag);
  }
}

void add_indicators(Job& job, Statuses& all) {
  if (!job.config.get(keys_of<indicator::Keys>().port)) return;
  const indicator::Setup setup = indicator::read_setup(job.config);
  for (const int address : setup.addresses) {
    all.push_back({"indicator", strf("scale {}", address), setup.port.name});
    add_activity(all.back(), job.activity("indicator", setup.port), address);
  }
}

/// What the state folder says about each device that PARGAT.INI sets up. It opens no port, and takes no lock.
std::vector<DeviceStatus> read_device_status(Job& job) {
  Statuses all;
  for (const auto add : {add_scales, add_formula, add_dct, add_indicators}) add(job, all);
  return all;
}

std::string local_time(std::optional<WallTime> time) { return time ? DateTime::local(*time).iso() : ""; }

std::chrono::seconds age_of(WallTime time) { return std::chrono::floor<std::chrono::seconds>(real_wall_time() - time); }

std::string json_line(const DeviceStatus& status) {
  JsonLine line;
  line.text("family", status.family).text("device", status.device).text("place", status.place);
  if (status.answered)
    line.text("last_answer", local_time(status.answered)).number("age", age_of(*status.answered).count());
  if (status.gave_record) line.text("last_record", local_time(status.gave_record));
  for (const auto& [kind, time] : status.done) line.text("last_" + kind, local_time(time));
  return line.texts("pending", status.pending).str();
}

Row cells_of(const DeviceStatus& status, std::string_view for_never) {
  const auto shown = [&](std::optional<WallTime> time) { return time ? local_time(time) : std::string(for_never); };
  return {status.family,
          status.device,
          status.place,
          shown(status.answered),
          shown(status.gave_record),
          join(status.pending, "; ")};
}

void print_statuses(const std::vector<DeviceStatus>& all, const OutputStyle& style) {
  Layout layout;
  Row names;
  for (const std::string_view name : {"family", "device", "place", "last_answer", "last_record", "pending"}) {
    layout.push_back({name, name.size(), Kind::text});
    names.push_back(replace_all(name, "_", " "));
  }
  for (const DeviceStatus& status : all) {
    const Row cells = cells_of(status, "never");
    for (std::size_t i = 0; i < cells.size(); ++i)
      layout[i].width = std::max(layout[i].width, count_characters(cells[i]) + 1);
  }
  const auto print_aligned = [&](const Row& row) { print(style.finish(trim(fixed_line(layout, row)))); };
  style.format == Format::fixed ? print_aligned(names) : print(style.header(layout));
  for (const DeviceStatus& status : all) {
    if (style.format == Format::fixed) print_aligned(cells_of(status, "never"));
    if (style.format == Format::csv) print(style.record(layout, cells_of(status, "")));
    if (style.format == Format::json) print(style.finish(json_line(status)));
  }
}

/// What no column has. A program that reads CSV or JSON gets it on standard error, where it does no harm.
void print_jobs_and_warnings(Job& job, const Statuses& all, const OutputStyle& style) {
  constexpr std::size_t most_warnings = 10;
  Strings lines;
  for (const DeviceStatus& status : style.format == Format::json ? Statuses() : all) {
    Strings jobs;
    for (const auto& [kind, time] : status.done) jobs.push_back(strf("last {} {}", kind, local_time(time)));
    if (!jobs.empty()) lines.push_back(strf("{} at {}: {}", status.device, status.place, join(jobs, ", ")));
  }
  const auto warnings = recent_warnings(job.config.state_folder(), most_warnings);
  if (!warnings.empty())
    lines.push_back(strf("The latest warnings in {}:", show(warning_log(job.config.state_folder()))));
  for (const LoggedWarning& warning : warnings) lines.push_back(strf("{} {}", warning.time, warning.text));
  if (style.format == Format::fixed && !lines.empty()) print(style.finish(""));
  for (const std::string& line : lines)
    style.format == Format::fixed ? print(style.finish(line)) : job.console.note(line);
}

}  // namespace

void show_status(Job& job, std::optional<Duration> max_age) {
  const std::vector<DeviceStatus> all = read_device_status(job);
  if (all.empty()) job.config.fail_unset("a device", "PARGAT.INI.example shows how to set one up");
  print_statuses(all, job.files().style("-"));
  print_jobs_and_warnings(job, all, job.files().style("-"));
  if (!max_age) return;
  Strings troubles;
  for (const DeviceStatus& status : all) {
    const std::string name = strf("{} {}", status.family, status.device);
    if (!status.answered) troubles.push_back(name + " has never answered");
    if (status.answered && real_wall_time() - *status.answered > *max_age)
      troubles.push_back(strf("{} has not answered since {}", name, local_time(status.answered)));
    if (const auto close = status.done.find("close");
        close != status.done.end() && std::chrono::abs(real_wall_time() - close->second) > *max_age)
      troubles.push_back(strf("{} has not been closed since {}", name, local_time(close->second)));
    for (const std::string& words : status.pending) troubles.push_back(strf("{}: {}", name, words));
  }
  if (!troubles.empty()) fail(Exit::no_result, join(troubles, "; "));
}

}  // namespace shopwire::app
