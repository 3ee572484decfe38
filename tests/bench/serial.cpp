#include <future>
#include <map>

#include "bench/timing.hpp"
#include "link/trace.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

/// The wire time of all bytes in a trace, and a turnaround before each of the device's answers.
double line_time(const Sandbox& box, const LineSettings& line, Duration turnaround) {
  Duration total{};
  Direction last = Direction::received;
  const auto runs = parse_trace({"trace", box.read("trace")});
  for (const TracedFrame& frame : runs.at(0).frames) {
    total += line.wire_time(frame.bytes.size()) +
             (frame.direction == Direction::received && last == Direction::sent ? turnaround : Duration{});
    last = frame.direction;
  }
  return to_seconds(total);
}

TEST_CASE("serial lines") {
  const SimulatedLine terminal("formula", "--id 1 --records 1000 --pace 9600 --delay 2");
  const double download = seconds_for([&] { terminal.ok("formula-download out --erase --trace trace"); });
  print_ratio("formula-download of 1,000 records at 9600 baud, against the line's own time", download,
              line_time(terminal, {9600, 8, Parity::mark}, 2ms), "1.05");
  const SimulatedLine clocks("dct", "--address a-d --badges 250 --pace 9600 --delay 5");
  const double poll = seconds_for([&] { clocks.ok("dct-poll out --once --address a-d --trace trace"); });
  print_ratio("dct-poll of 1,000 transactions at 9600 baud, against the line's own time", poll,
              line_time(clocks, {}, 5ms), "1.05");
}

TEST_CASE("indicator") {
  const SimulatedLine rig("indicator");
  struct Cost {
    double cpu = 0;
    double clock = 0;
  };
  const auto cost_of = [&](const std::string& command) {
    Cost mean;
    for (int round = 0; round < 50; ++round) {
      Result result;
      mean.clock += seconds_for([&] { result = rig.run(command); }) / 50;
      REQUIRE(result.out == "1.250\n");
      mean.cpu += to_seconds(result.cpu) / 50;
    }
    return mean;
  };
  const Cost ours = cost_of("indicator-read --field weight");
  const Cost script = cost_of(strf("/usr/bin/python3 \"{}\" line", show(source_path("tests/clients/read_weight.py"))));
  print_ratio("CPU time of indicator-read, against a pyserial script", ours.cpu, script.cpu, "0.2");
  print_ratio("The same by the clock", ours.clock, script.clock, "none");
}

/// How often indicator-log asks the first of eight scales in half a minute.
double requests_in_half_a_minute(std::string_view alive) {
  const SimulatedLine rig("indicator", strf("--address {} --pace 9600 --delay 2", alive));
  rig.ok("indicator-log out --settled --address 1-8 --duration 30 --trace trace");
  return static_cast<double>(count_of(rig.read("trace"), "> 81 "));
}

TEST_CASE("packing bench") {
  auto all = std::async(std::launch::async, requests_in_half_a_minute, "1-8");
  const double with_one_dead = requests_in_half_a_minute("1-7");
  print_ratio("How often a scale is asked while one of eight is dead, against none", with_one_dead, all.get(),
              "at least 0.8", "");
}

/// For how long the satellites of two groups are on the air in a minute of polling.
double seconds_on_the_air(int empty_cradles, bool has_full_cradle) {
  const SimulatedLine rig("formula", "--id 9,101,102 --records 0 --pace 9600 --delay 2 --deviate formula-sends-tables");
  if (has_full_cradle) {
    for (int row = 0; row < 200; ++row) rig.append("table", strf("{}|Article {}\n", 8'400'000'000'000 + row, row));
    rig.append("PARGAT.INI", "[terminal 9]\nTABLE=ITEMS FIELDS=CODE:13,NAME:12\n");
    rig.ok("formula-sendfile table --id 9");
  }
  rig.append("PARGAT.INI", "[satellite 101]\n[satellite 102]\nGROUP=2\n");
  for (int terminal = 1; terminal <= empty_cradles; ++terminal)
    rig.append("PARGAT.INI", strf("[terminal {}]\n", terminal));
  rig.ok("formula-poll --duration 60 --trace trace");
  std::map<std::string, double> totals;
  std::map<std::string, double> since;
  for (const std::string& line : rig.lines("trace")) {
    const auto parts = words(line);
    if (parts.size() < 6 || parts[1] != ">") continue;
    const std::string satellite(parts[3]);
    const double time =
        to_seconds(DateTime::require(parts[0].substr(0, 19)).epoch()) + std::stod(std::string(parts[0].substr(19)));
    if (parts[5] == "33") since[satellite] = time;
    if (parts[5] == "34" && since.contains(satellite)) totals[satellite] += time - since.extract(satellite).mapped();
  }
  return std::min(totals["65"], totals["66"]);
}

TEST_CASE("pollers") {
  auto without = std::async(std::launch::async, seconds_on_the_air, 0, false).share();
  auto with_full = std::async(std::launch::async, seconds_on_the_air, 0, true);
  const double with_eight = seconds_on_the_air(8, false);
  print_ratio("A satellite's time on the air with eight empty cradles, against none", with_eight, without.get(),
              "at least 0.8");
  print_ratio("The same beside a cradle whose terminal has a table of 200 rows", with_full.get(), without.get(),
              "at least 0.8");
  const SimulatedLine rig("dct", "--address a-d --pace 9600 --delay 5");
  rig.append("PARGAT.INI", "TERMINALS=a-e\n");
  const auto slowest = [&] {
    double most = 0;
    for (int run = 0; run < 20; ++run, real_clock().sleep(370ms))
      most = std::max(most, seconds_for([&] { rig.ok("dct-cmd --address a display hello"); }));
    return most;
  };
  const double alone = slowest();
  const auto poller = rig.start("dct-poll out");
  print_ratio("The slowest of 20 dct-cmd beside a poller with one dead terminal, against no poller", slowest(), alone,
              "2 s");
}

}  // namespace
}  // namespace shopwire::test
