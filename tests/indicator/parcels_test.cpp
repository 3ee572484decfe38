#include "indicator/parcels.hpp"

#include <set>

#include "indicator/rounds.hpp"
#include "sim/indicator/indicators.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

using namespace indicator;

/// `grams` are weights at rest, each of which is read twice.
std::string logged(ParcelFilter filter, std::initializer_list<int> grams) {
  Strings weights;
  for (const int each : grams) {
    for (const bool stable : {false, true, true}) {
      if (const auto parcel = filter.take({.stable = stable, .weight = Decimal{each, 3}}))
        weights.push_back(parcel->weight.value().str());
    }
  }
  return join(weights, " ");
}

TEST_CASE("what stays on the pan hides no parcel, and a flicker is none") {
  CHECK(logged(ParcelFilter({}), {0, 2, 0, 1250, 2, 480, 2, 480, 0}) == "1.250 0.480 0.480");
  CHECK(logged(ParcelFilter({}), {0, 1250, 60, 900, 60, 61, 900, 0}) == "1.250 0.900 0.900");
  CHECK(logged(ParcelFilter({Decimal{}}), {0, 2, 0}) == "0.002");
}

TEST_CASE("a crumb that passes for a parcel hides no later one") {
  CHECK(logged(ParcelFilter({}), {30, 1200, 30, 1300, 30, 0}) == "0.030 1.200 1.300");
  CHECK(logged(ParcelFilter({}), {200, 25, 210, 25, 220, 0}) == "0.200 0.210 0.220");
  ParcelFilter next({});
  next.skip_present_load();
  CHECK(logged(next, {30, 1200}) == "1.200");
}

TEST_CASE("after a scale was off, another weight is another parcel") {
  for (const bool takes_final_weight : {false, true}) {
    ParcelFilter filter({.takes_final_weight = takes_final_weight});
    filter.take({.stable = true, .weight = Decimal{2300, 3}});
    filter.note_absence();
    CHECK(logged(filter, {1200, 0}) == (takes_final_weight ? "2.300 1.200" : "1.200"));
    CHECK(logged(filter, {2300, 0}) == (takes_final_weight ? "2.300" : ""));
  }
}

TEST_CASE("a box that is tared has not been lifted") {
  ParcelFilter filter({.takes_final_weight = true});
  filter.take({.stable = true, .weight = Decimal{300, 3}, .tare = Decimal{0, 3}});
  CHECK(!filter.take({.stable = true, .weight = Decimal{0, 3}, .tare = Decimal{300, 3}}));
  CHECK(logged(filter, {2000, 0}) == "2.000");
}

TEST_CASE("a box that is filled on the pan is logged with its first or its final weight") {
  CHECK(logged(ParcelFilter({}), {0, 300, 1300, 2300, 0}) == "0.300");
  CHECK(logged(ParcelFilter({.takes_final_weight = true}), {0, 300, 1300, 2300, 0, 300, 0}) == "2.300 0.300");
}

TEST_CASE("the parcel of an earlier job is not picked again") {
  ParcelFilter filter({});
  filter.expect_picked({1250, 3});
  CHECK(logged(filter, {1251, 0, 1250}) == "1.250");
  CHECK(logged(filter, {700, 0}) == "0.700");
}

/// How often scale 1 is read in ten minutes of a fake clock, if a reading takes 40 ms.
int readings_beside(const std::vector<int>& alive, std::set<int>& failed) {
  sim::Indicators scales({.mode = Mode::network, .printer = {}, .addresses = alive, .ledger = {}}, {});
  ModelLine model(scales);
  model.hook = [&](Direction direction, const std::string&) {
    if (direction == Direction::received) model.clock.sleep(40ms);
  };
  const Settings settings{.mode = Mode::network};
  Indicator driver(model.line, settings);
  Rounds rounds(driver, model.clock, settings, {1, 2, 3, 4, 5, 6, 7, 8});
  int readings = 0;
  const Instant end = model.clock.now() + 10min;
  while (model.clock.now() < end) {
    rounds.ask_all(end, {[&](int address, const Reading&) { readings += address == 1 ? 1 : 0; },
                         [&](int address, const Error&) { failed.insert(address); }});
  }
  return readings;
}

TEST_CASE("a scale that is off is reported, and takes little of the others' time") {
  std::set<int> failed;
  const int with_all = readings_beside({1, 2, 3, 4, 5, 6, 7, 8}, failed);
  CHECK(10 * readings_beside({1, 2, 3, 5, 6, 7, 8}, failed) >= 8 * with_all);
  CHECK(failed == std::set{4});
}

TEST_CASE("a stray byte at power-on does not spoil a record that comes later") {
  struct PoweredOn : Stream {
    explicit PoweredOn(FakeClock& time) : clock(time) {}
    void write(std::string_view /*bytes*/) override {}
    std::string read(Instant deadline) override {
      const bool comes = !pieces.empty() && Instant(pieces.begin()->first) <= deadline;
      clock.sleep_until(comes ? Instant(pieces.begin()->first) : deadline);
      return comes ? pieces.extract(pieces.begin()).mapped() : "";
    }

    FakeClock& clock;
    std::map<Duration, std::string> pieces{{1s, "x"}, {4s, "12  0.000  1.250  0.000      0\r"}};
  };
  FakeClock clock;
  Trace trace;
  Line line(std::make_unique<PoweredOn>(clock), {}, clock, trace);
  CHECK(Indicator(line, {.mode = Mode::automatic}).next_record(1, Instant(10s)).value().weight.value().str() ==
        "1.250");
}

}  // namespace
}  // namespace shopwire::test
