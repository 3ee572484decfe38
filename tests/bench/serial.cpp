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
  const auto cpu_time = [&](const std::string& command) {
    Duration total{};
    for (int round = 0; round < 50; ++round) {
      const Result result = rig.run(command);
      REQUIRE(result.out == "1.250\n");
      total += result.cpu;
    }
    return to_seconds(total) / 50;
  };
  print_ratio("CPU time of indicator-read, against a pyserial script", cpu_time("indicator-read --field weight"),
              cpu_time(strf("/usr/bin/python3 \"{}\" line", show(source_path("tests/clients/read_weight.py")))), "0.2");
}

}  // namespace
}  // namespace shopwire::test
