#include "shopwire/status.hpp"

#include <algorithm>

#include "records/fixed.hpp"
#include "records/json.hpp"
#include "shopwire/device_status.hpp"

namespace shopwire::app {
namespace {

std::string local_time(std::optional<WallTime> time) { return time ? DateTime::local(*time).iso() : ""; }

std::chrono::seconds age_of(WallTime time) { return std::chrono::floor<std::chrono::seconds>(real_wall_time() - time); }

std::string json_line(const DeviceStatus& status) {
  JsonLine line;
  line.text("family", status.family).text("device", status.device).text("place", status.place);
  if (status.answered)
    line.text("last_answer", local_time(status.answered)).number("age", age_of(*status.answered).count());
  if (status.gave_record) line.text("last_record", local_time(status.gave_record));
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

}  // namespace

void show_status(Job& job, std::optional<Duration> max_age) {
  const std::vector<DeviceStatus> all = read_device_status(job);
  if (all.empty()) job.config.fail_unset("a device", "PARGAT.INI.example shows how to set one up");
  print_statuses(all, job.files().style("-"));
  if (!max_age) return;
  Strings troubles;
  for (const DeviceStatus& status : all) {
    const std::string name = strf("{} {}", status.family, status.device);
    if (!status.answered) troubles.push_back(name + " has never answered");
    if (status.answered && real_wall_time() - *status.answered > *max_age)
      troubles.push_back(strf("{} has not answered since {}", name, local_time(status.answered)));
    for (const std::string& words : status.pending) troubles.push_back(strf("{}: {}", name, words));
  }
  if (!troubles.empty()) fail(Exit::no_result, join(troubles, "; "));
}

}  // namespace shopwire::app
