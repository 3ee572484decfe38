#include "shopwire/device_status.hpp"

#include <algorithm>
#include <set>

#include "close/close_note.hpp"
#include "dct/settings.hpp"
#include "formula/settings.hpp"
#include "indicator/settings.hpp"
#include "maxima/blocking.hpp"
#include "maxima/driver.hpp"
#include "maxima/settings.hpp"
#include "maxima/ticket_state.hpp"
#include "store/line_journal.hpp"

namespace shopwire::app {
namespace {

using Statuses = std::vector<DeviceStatus>;

/// `better_known` replaces what is pending of the same kind.
void add_activity(DeviceStatus& status, const Activity& activity, int device, const State& better_known = {}) {
  std::map<int, Activity::Device> stored = activity.stored();
  for (const auto& [kind, words] : better_known) stored[device].pending[kind] = words;
  status.answered = std::max(status.answered, stored[device].answered);
  status.gave_record = std::max(status.gave_record, stored[device].gave_record);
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
  const sales::CloseNote close(folder, network, section);
  const TicketDevice tickets = TicketDevice::of(network, section);
  JournalSnapshot journal = LineJournal::peek(folder, {std::string(TicketDevice::family), tickets.place()});
  if (BlockNote(folder, network, section).holds() || close.stage() >= Stage::blocked ||
      TicketState::from(journal.devices[tickets.name()], section).vendors != TicketState::Vendors::free)
    status.pending.emplace_back("its vendors are blocked");
  if (close.stage() != Stage::none) status.pending.push_back(strf("the close of {} is unfinished", close.date()));
  return status;
}

/// The sections of [table], and those behind IP_DESTI that a job has addressed.
void add_scales(Job& job, Statuses& all) {
  using namespace maxima;
  const Config& config = job.config;
  if (!config.get(keys().address) && !config.ini().has_section("table")) return;
  const Network network = read_network(config, job.console);
  std::set<int> sections;
  for (const Destination section : network.sections()) sections.insert(section.byte());
  if (network.default_address && sections.empty()) {
    for (const auto& [device, seen] :
         job.activity("scale", Endpoint{*network.default_address, network.port}.str()).stored()) {
      if (seen.answered && device >= Destination{}.byte()) sections.insert(device);
    }
    if (sections.empty()) sections.insert(Destination{}.byte());
  }
  for (const int section : sections)
    all.push_back(scale_status(job, network, Destination::from_byte(low_byte(section))));
}

void add_formula(Job& job, Statuses& all) {
  const Config& config = job.config;
  std::vector<int> addresses;
  for (const formula::Member& member : formula::read_members(config)) addresses.push_back(member.collect.address);
  const bool has_members =
      !config.ini().numbered_sections("terminal").empty() || !config.ini().numbered_sections("satellite").empty();
  if (!has_members && config.get(formula::keys().port)) addresses.push_back(config.get(formula::keys().id));
  for (const int address : addresses) {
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

}  // namespace

std::vector<DeviceStatus> read_device_status(Job& job) {
  Statuses all;
  for (const auto add : {add_scales, add_formula, add_dct, add_indicators}) add(job, all);
  return all;
}

}  // namespace shopwire::app
