#include "indicator/indicator.hpp"
#include "indicator/label.hpp"
#include "indicator/parcels.hpp"
#include "sim/indicator/indicators.hpp"
#include "support/checks.hpp"

namespace shopwire::test {
namespace {

using namespace indicator;

std::string reading_of(const std::string& bytes) {
  const auto reading = parse_direct(bytes.substr(0, split_direct(bytes)));
  return reading ? join(reading->row(), "|") : "none";
}

TEST_CASE("BASE records are cut by position") {
  CHECK(reading_of("12  0.100  1.250  2.500    500\r") == "1|1|1.250|0.100|1.350|2.500|500");
  CHECK(reading_of("10100.100999.999123.4561234567\r") == "1|0|999.999|100.100|1100.099|123.456|1234567");
  CHECK(reading_of("13000,000-00,450000,0000000000\r") == "1|1|-0.450|0.000|-0.450|0.000|0");
  CHECK(reading_of("17  0.000- 0.450  0.000      0\r") == "1|0|-0.450|0.000|-0.450|0.000|0");
  CHECK(reading_of("12  0.000-------  0.000      0\r") == "1|1||0.000||0.000|0");
  CHECK(reading_of("12  0.000  1.2 0  0.000      0\r") == "none");
}

TEST_CASE("repeater records, and the three frames of an Epelsa 56 PPI") {
  CHECK(reading_of(raw("02 49 20 20 30 2E 30 30 30 0D 03")) == "1|1|0.000||||");
  CHECK(reading_of(raw("02 41 20 2D 30 2E 34 35 30 0D 03")) == "1|1|-0.450||-0.450||");
  CHECK(reading_of(raw("02 21 20 2D 30 2E 32 35 30 0D 03")) == "1|0|-0.250||-0.250||");
  CHECK(reading_of("\002B-  0.450\r") == "1|1|-0.450||||");
  for (const char status : {'"', ')', 'x'}) CHECK(reading_of(strf("\x02{}   1.000\r", status)) == "1|0|1.000||||");
  CHECK(reading_of("\002A--------\r") == "1|1|||||");
}

TEST_CASE("no record that has lost a byte is a weight") {
  for (const std::string record : {"12  0.100 -1.250  2.500    500\r", "\002A  -0.450\r"}) {
    for (std::size_t lost = 0; lost + 1 < record.size(); ++lost)
      CHECK(reading_of(std::string(record).erase(lost, 1) + record) == "none");
  }
}

TEST_CASE("network frames, of driver and simulator") {
  CHECK(hex_of(encode_request(Command::tare, 1, false)) == "81 54");
  CHECK(hex_of(encode_request(Command::read, 32, true)) == "A0 24 0D");
  CHECK(parse_network(raw("81 54 06 03 35 32 0D")).value().answer == "\x06");
  CHECK(parse_network(raw("81 54 81 54 06 03 35 32 0D")).value().address == 1);
  CHECK(!parse_network(raw("81 54 06 03 35 33 0D")));
  sim::IndicatorOptions options{.mode = Mode::network,
                                .printer = {},
                                .loads = {{{1350, 3}}},
                                .settling = 0s,
                                .tare = {100, 3},
                                .unit_weight = {2500, 3},
                                .ledger = {}};
  sim::Indicators scales(options, {});
  CHECK(scales.answer("\x81$", {}) == Strings{"\x81$12  0.100  1.250  2.500    500\0033C\r"});
  CHECK(scales.answer("\x81T", {}) == Strings{raw("81 54 06 03 35 32 0D")});
  CHECK(scales.answer("\x82$", {}).empty());
  CHECK(scales.answer("\r", {}).empty());
}

TEST_CASE("both printers' streams") {
  const Label label{"FLY", parse_record("12  0.100  1.250  2.500    500").value(), 7, 12};
  CHECK(encode_label(Printer::c4, label) == "FR\"FLY\"\n?\n1\n1.350\n0.100\n1.250\n2.500\n500\n7\n12\nP1\n");
  CHECK(encode_label(Printer::ec301, label) ==
        "LAYOUT RUN \"FLY.LAY\"\r\0021\r1.350\r0.100\r1.250\r2.500\r500\r007\r12\r\004PF1\r");
  for (const Printer printer : {Printer::c4, Printer::ec301}) {
    const std::string stream = encode_label(printer, label);
    CHECK(split_labels(stream + stream) == stream.size());
    CHECK(parse_label(stream).value().row() == label.row());
    for (std::size_t cut = 1; cut < stream.size(); ++cut) CHECK(!parse_label(stream.substr(cut)));
  }
  CHECK_FAILS(encode_label(Printer::c4, {"A\"\nP9", {}}), Exit::usage, "layout's name");
}

TEST_CASE("property: a weight's text reads back") {
  sim::Dice dice(3);
  for (int round = 0; round < 2000; ++round) {
    const Decimal value{dice.between(-999999, 9999999), dice.between(0, 5)};
    CHECK(Decimal::parse(value.str()) == value);
  }
}

TEST_CASE("a load that grows into dashes is over the range, and is not picked again") {
  ParcelFilter filter({});
  const auto take = [&](std::optional<Decimal> weight, bool stable) {
    return filter.take({.stable = stable, .weight = weight}).has_value();
  };
  CHECK(take(Decimal{20'000, 3}, true));
  CHECK(!take(Decimal{27'000, 3}, false));
  CHECK(!take({}, false));
  CHECK(!take(Decimal{20'000, 3}, true));
}

TEST_CASE("a slow answer is returned within the time-out") {
  struct SlowScale : Stream {
    explicit SlowScale(FakeClock& time) : clock(time) {}
    void write(std::string_view /*bytes*/) override { answers.push_back(clock.now() + 2200ms); }
    std::string read(Instant deadline) override {
      const bool comes = !answers.empty() && answers.front() <= deadline;
      clock.sleep_until(comes ? answers.front() : deadline);
      if (comes) answers.pop_front();
      return comes ? "12  0.000  1.250  0.000      0\r" : "";
    }

    FakeClock& clock;
    std::deque<Instant> answers;
  };
  FakeClock clock;
  Trace trace;
  Line line(std::make_unique<SlowScale>(clock), {}, clock, trace);
  CHECK(Indicator(line, {}).weigh(1, false).weight.value().str() == "1.250");
  CHECK(clock.elapsed() <= 3010ms);
}

}  // namespace
}  // namespace shopwire::test
