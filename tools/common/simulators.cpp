#include "cli/simulators.hpp"

namespace shopwire::cli {

Options simulator_options() {
  return {{"seed", "N", "makes data and faults repeatable (default 1)"},
          {"loss", "P", "chance that a frame is lost, in each direction: 0.02 or 2%"},
          {"corrupt", "P", "chance that a frame is damaged"},
          {"duplicate", "P", "chance that a reply comes twice"},
          {"reorder", "P", "chance that a reply is held back, for up to --lateness"},
          {"lateness", "MS", "see --reorder (default 50)"},
          {"foreign", "P", "chance that stray traffic comes before a reply"},
          {"restart", "P", "chance that the device restarts in place of answering"},
          {"unplug", "P", "chance that the cable is pulled and put back"},
          {"delay", "MS", "time before each reply"},
          {"ledger", "FILE", "append a line for each record that the devices make"},
          {"replay", "FILE", "answer as in this trace, and end with it; another request is code 8"},
          {"duration", "SECONDS", "end after this time"}};
}

sim::Faults read_faults(const Context& context) {
  const auto chance = [&](std::string_view name) {
    const Setting setting = context.option(name);
    const std::string text = setting.text("0");
    return text.ends_with('%') ? require_real(setting.source, text.substr(0, text.size() - 1), 0, 100) / 100
                               : setting.real(0, 1, 0);
  };
  const auto milliseconds = [&](std::string_view name, double otherwise) {
    return from_seconds(context.option(name).real(0, 600'000, otherwise) / 1000);
  };
  return {static_cast<std::uint64_t>(context.option("seed").integer(0, 2'000'000'000, 1)),
          chance("loss"),
          chance("corrupt"),
          chance("duplicate"),
          chance("reorder"),
          chance("foreign"),
          chance("restart"),
          chance("unplug"),
          milliseconds("delay", 0),
          milliseconds("lateness", 50)};
}

std::optional<sim::Replay> read_replay(const Context& context) {
  if (!context.has("replay")) return {};
  return sim::Replay(parse_trace(context.read_text(context.option("replay").text())));
}

std::function<void(const std::string&)> open_ledger(const Context& context) {
  if (!context.has("ledger")) return {};
  const auto file = std::make_shared<File>(to_path(context.option("ledger").text()), File::Mode::append);
  return [file](const std::string& line) { file->write(line + '\n'); };
}

void run_simulator(Context& context, const std::optional<sim::Replay>& replay,
                   const std::function<bool(Instant)>& step) {
  const Instant end = real_clock().now() + context.option("duration").seconds(0, 24h * 3650);
  print("ready\n");
  try {
    while (real_clock().now() < end && step(end)) {
    }
  } catch (const Error& error) {
    if (error.code != Exit::interrupted) throw;
  }
  if (replay && !replay->finished()) fail(Exit::no_result, "the driver did not send all the requests of the trace");
}

}  // namespace shopwire::cli
