#include "doctor/doctor.hpp"

#include "app/all_keys.hpp"
#include "common/shared_line.hpp"
#include "dct/settings.hpp"
#include "formula/settings.hpp"
#include "maxima/connection.hpp"
#include "maxima/settings.hpp"
#include "records/json.hpp"
#include "shopwire/subcommands.hpp"

namespace shopwire::app {
namespace {

using doctor::Checkup;
using doctor::Finding;
using doctor::Verdict;

/// Somebody is waiting for the doctor, and a port that stays in use is a finding.
Duration port_wait(const Config& config) {
  return config.is_set(keys_of<GeneralKeys>().lock_wait) ? config.lock_wait() : Duration(2s);
}

class Printer {
 public:
  explicit Printer(Job& job) : job_(job), style_(job.files().style("-")) {}

  void show(const Finding& finding) {
    static const Choice<Verdict> names{
        {"right", Verdict::right}, {"wrong", Verdict::wrong}, {"unknown", Verdict::unknown}};
    const Layout layout{{"family", 0, Kind::text},
                        {"device", 0, Kind::text},
                        {"check", 0, Kind::text},
                        {"verdict", 0, Kind::text},
                        {"text", 0, Kind::text}};
    const std::string verdict = names.show(finding.verdict);
    const std::string heading = strf("{} {}", finding.family, finding.device);
    job_.console.end_progress();
    if (style_.format != Format::fixed) {
      if (heading_.empty()) print(style_.header(layout));
      print(style_.record(layout, {finding.family, finding.device, finding.check, verdict, finding.text}));
    } else {
      if (heading != heading_) print((heading_.empty() ? "" : style_.line_end) + style_.finish(heading));
      print(style_.finish(strf("  {:8} {:13} {}", verdict, finding.check, finding.text)));
    }
    heading_ = heading;
  }

  void show_settings(const Strings& lines) const {
    if (style_.format == Format::json) print(style_.finish(JsonLine().texts("settings", lines).str()));
    if (style_.format != Format::fixed) return;
    print(style_.line_end + style_.finish(lines.empty() ? "; There is nothing to add to PARGAT.INI."
                                                        : "; Add these lines at the end of " +
                                                              printable(job_.config.ini().name()) + ":"));
    for (const std::string& line : lines) print(style_.finish(line));
  }

 private:
  Job& job_;
  OutputStyle style_;
  std::string heading_;
};

using LineWork = std::function<void(Line&, const std::function<void()>& at_break)>;

/// Borrows the line if a poller has it. A port that cannot be had is one finding for all its devices.
void on_line(Job& job, const std::string& family, PortOptions port, Checkup& checkup, const LineWork& work) {
  if (!LineTurns(port).shows(PollerSign::running)) port.lock_wait = port_wait(job.config);
  job.trace.begin_family(family);
  const auto failure = failure_of(
      [&] {
        auto turn = take_line(job, port, JobLength::brief);
        Line line = Line::open(port, job.trace);
        work(line, line_returner(port, turn, line));
      },
      {Exit::port});
  if (!failure) return;
  checkup.begin(family, "devices on " + port.name);
  checkup.guarded([&] { throw Error(*failure); });
}

// Each of these returns false if PARGAT.INI has no device of its family.

bool examine_scales(Job& job, Checkup& checkup) {
  if (!maxima::has_scales(job.config)) return false;
  maxima::Network network = maxima::read_network(job.config, job.console, job.options.timeout);
  network.lock_wait = port_wait(job.config);
  if (network.slip) network.slip->lock_wait = network.lock_wait;
  job.trace.begin_family("maxima");
  doctor::examine_scales(job.config, network, {maxima::open_link, real_clock(), job.trace}, checkup);
  return true;
}

bool examine_formula(Job& job, Checkup& checkup) {
  if (formula::configured_addresses(job.config).empty()) return false;
  const PortOptions port = read_port(job.config, formula::keys());
  if (const auto members = formula::read_members(job.config); !members.empty() && members.front().immediate) {
    checkup.begin("formula", strf("{} on {}", formula::device_name(members.front().collect.address), port.name));
    checkup.unknown(
        "answers",
        "in immediate mode it keeps nothing, so a record that came while the doctor had the line would be lost");
    return true;
  }
  on_line(job, "formula", port, checkup, [&](Line& line, const std::function<void()>&) {
    doctor::examine_formula(job.config, job.options.timeout, line, port.name, checkup);
  });
  return true;
}

bool examine_dct(Job& job, Checkup& checkup) {
  if (!job.config.is_set(dct::keys().port)) return false;
  dct::Settings settings = dct::read_settings(job.config, job.options.timeout);
  const PortOptions port = read_port(job.config, dct::keys());
  on_line(job, "dct", port, checkup, [&](Line& line, const std::function<void()>& at_break) {
    settings.at_break = at_break;
    doctor::examine_dct(job.config, settings, line, port.name, checkup);
  });
  return true;
}

bool examine_indicators(Job& job, Checkup& checkup) {
  if (!job.config.is_set(keys_of<indicator::Keys>().port)) return false;
  const indicator::Setup setup =
      indicator::read_setup(job.config, {.port = {}, .mode = {}, .addresses = {}, .timeout = job.options.timeout});
  on_line(job, "indicator", setup.port, checkup,
          [&](Line& line, const std::function<void()>&) { doctor::examine_indicators(setup, line, checkup); });
  return true;
}

}  // namespace

void run_doctor(Job& job) {
  using Examine = bool (*)(Job&, Checkup&);
  const Choice<Examine> families{{"scale", examine_scales},  {"formula", examine_formula},
                                 {"dct", examine_dct},       {"indicator", examine_indicators},
                                 {"scales", examine_scales}, {"maxima", examine_scales}};
  const std::vector<Examine> chosen =
      job.arguments.empty() ? std::vector<Examine>{examine_scales, examine_formula, examine_dct, examine_indicators}
                            : std::vector{families.parse("the family", job.arguments[0])};
  check_values(job.config.ini(), all_keys());
  Printer printer(job);
  Checkup checkup(job.console, [&](const Finding& finding) { printer.show(finding); });
  bool has_devices = false;
  for (const Examine examine : chosen) has_devices = examine(job, checkup) || has_devices;
  if (!has_devices)
    job.config.fail_unset(job.arguments.empty() ? "a device" : "a device of that family",
                          "PARGAT.INI.example shows how to set one up");
  printer.show_settings(checkup.settings(job.config.ini()));
  checkup.conclude();
}

}  // namespace shopwire::app
