#include <algorithm>

#include "support/time_clock.hpp"

// What may come between the last look at a terminal and the command that wipes it.

namespace shopwire::test {
namespace {

std::size_t frames_with(const TimeClocks& clocks, std::string_view body_start) {
  const auto has_it = [&](const std::string& frame) {
    return frame.size() > 3 && frame.substr(3).starts_with(body_start);
  };
  return static_cast<std::size_t>(std::ranges::count_if(clocks.wire.sent, has_it));
}

void load_clocking(TimeClocks& clocks) {
  dct::load_terminal(clocks.exchange, clocks.service, clocks.collector, 'a', clocking_plan(), clocks.warnings);
}

TEST_CASE("an allocation that got no answer is not repeated over a new transaction") {
  TimeClocks clocks({});
  clocks.wire.hook = [&](Direction direction, std::string& frame) {
    if (direction != Direction::sent || frame.find("9B0") != 3 || !clocks.made.empty()) return;
    frame.clear();
    clocks.terminal().command("A1", false, {});
    clocks.punch("0000000001");
    clocks.terminal().command("A0", false, {});
  };
  CHECK_FAILS(load_clocking(clocks), Exit::no_result, "nothing was wiped");
  CHECK(frames_with(clocks, "9B") == 1);
  CHECK(clocks.queued() == clocks.made);
  CHECK(clocks.terminal().in_service());
  load_clocking(clocks);
  CHECK(clocks.saved() == clocks.made);
}

TEST_CASE("whichever frame of a load or a replace is lost, the terminal gets its files and no transaction is lost") {
  for (int number = 0; number < 130; ++number) {
    CAPTURE(number);
    TimeClocks clocks({});
    clocks.punch("0000000001");
    clocks.wire.hook = [left = number](Direction, std::string& frame) mutable {
      if (left-- == 0) frame.clear();
    };
    clocks.fill('2', badge_records(1, 3));
    clocks.replace('2', badge_records(4, 6));
    CHECK(clocks.terminal().contents('2') == badge_records(4, 6));
    load_clocking(clocks);
    CHECK(clocks.terminal().contents('2') == badge_records(101, 130));
    CHECK(clocks.saved() == clocks.made);
  }
}

TEST_CASE("a cool reset that is lost is not sent again") {
  TimeClocks clocks({});
  clocks.wire.hook = [](Direction, std::string& frame) {
    if (frame == dct::encode_command('a', "01")) frame.clear();
  };
  CHECK_FAILS(clocks.order("reset cool"), Exit::unknown_outcome, "does not report one");
  CHECK(frames_with(clocks, "01") == 1);
  CHECK(clocks.terminal().in_service());
}

TEST_CASE("a cool reset for all does not wipe a terminal that is missing from TERMINALS") {
  TimeClocks clocks({.addresses = "ab"});
  clocks.punch("0000000001", 'b');
  clocks.order("reset cool", true, "a");
  CHECK(clocks.terminal('a').contents('0').empty());
  CHECK(clocks.queued() == clocks.made);
}

TEST_CASE("a list that makes no sense as it is read is replaced only by force") {
  sim::MultidropOptions options;
  options.terminal.quirks.dump = sim::DctQuirks::Dump::first_block_only;
  TimeClocks clocks(options);
  clocks.fill('2', badge_records(1, 20));
  CHECK_FAILS(clocks.replace('2', badge_records(4, 6)), Exit::no_result, "--force");
  CHECK(frames_with(clocks, "9E") == 0);
  clocks.replace('2', badge_records(4, 6), true);
  CHECK(clocks.terminal().contents('2') == badge_records(4, 6));
}

TEST_CASE("replacing a list that the terminal does not have leaves it in service") {
  TimeClocks clocks({});
  CHECK_FAILS(clocks.replace('5', badge_records(4, 6)), Exit::refused, "not initialised");
  CHECK(clocks.terminal().in_service());
}

TEST_CASE("a record that the terminal has cut in two fails the load, and longer frames mend it") {
  sim::MultidropOptions options;
  options.terminal.quirks.frame_ends_record = true;
  TimeClocks clocks(options);
  const dct::LoadPlan plan = clocking_plan("140" + repeat("0", 201));
  const auto load = [&] {
    dct::load_terminal(clocks.exchange, clocks.service, clocks.collector, 'a', plan, clocks.warnings);
  };
  CHECK_FAILS(load(), Exit::no_result, "FRAME_SIZE=255");
  clocks.exchange.settings().frame_size = 255;
  load();
  CHECK(clocks.terminal().contents('0') == plan.files.front().records);
}

}  // namespace
}  // namespace shopwire::test
