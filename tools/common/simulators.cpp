#include "common/simulators.hpp"

namespace shopwire::app {
namespace {

double parse_chance(std::string_view what, std::string_view text) {
  return text.ends_with('%') ? require_real(what, text.substr(0, text.size() - 1), 0, 100) / 100
                             : probability.parse(what, text);
}

}  // namespace

void Simulator::declare(Options& options) {
  constexpr Custom<double> chance{parse_chance};
  options.list("deviate", "NAME", deviations_, "differ in that way from what the drivers assume; may be repeated");
  options.value("seed", "N", faults_.seed, WholeNumber{0, 2'000'000'000},
                "makes data and faults repeatable (default 1)");
  options.value("loss", "P", faults_.loss, chance, "chance that a frame is lost, in each direction: 0.02 or 2%");
  options.value("corrupt", "P", faults_.corrupt, chance, "chance that a frame is damaged");
  options.value("duplicate", "P", faults_.duplicate, chance, "chance that a reply comes twice");
  options.value("reorder", "P", faults_.reorder, chance, "chance that a reply is held back, for up to --lateness");
  options.value("lateness", "MS", faults_.lateness, in_milliseconds, "see --reorder (default 50)");
  options.value("foreign", "P", faults_.foreign, chance, "chance that stray traffic comes before a reply");
  options.value("restart", "P", faults_.restart, chance, "chance that the device restarts in place of answering");
  options.value("unplug", "P", faults_.unplug, chance, "chance that the cable is pulled and put back");
  options.value("delay", "MS", faults_.delay, in_milliseconds, "time before each reply");
  options.value("ledger", "FILE", ledger_file_, Text{}, "append a line for each record that the devices make");
  options.value("replay", "FILE", replay_file_, Text{},
                "answer as in this trace, and end with it; another request is code 8");
  limit_.declare_duration(options);
}

std::optional<sim::Replay> Simulator::read_replay(const Job& job) const {
  if (!replay_file_) return {};
  return sim::Replay(parse_trace(job.files().read_text(*replay_file_)));
}

std::function<void(const std::string&)> Simulator::open_ledger() const {
  if (!ledger_file_) return {};
  const auto file = std::make_shared<File>(to_path(*ledger_file_), File::Mode::append);
  return [file](const std::string& line) { file->write(line + '\n'); };
}

void Simulator::run_steps(const std::optional<sim::Replay>& replay, const std::function<bool(Instant)>& step) {
  limit_.start();
  print("ready\n");
  const auto serve = [&] {
    while (!limit_.time_is_up() && step(limit_.end)) {
    }
  };
  failure_of(serve, {Exit::interrupted});
  if (replay && !replay->finished()) fail(Exit::no_result, "the driver did not send all the requests of the trace");
}

}  // namespace shopwire::app
