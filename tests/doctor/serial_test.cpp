#include "dct/settings.hpp"
#include "doctor/examined.hpp"
#include "formula/settings.hpp"
#include "sim/formula/sysnet.hpp"
#include "sim/indicator/indicators.hpp"
#include "support/time_clock.hpp"

namespace shopwire::test {
namespace {
namespace serial {

/// Runs `examine` once for each frame that the device sends, with that frame replaced.
void check_each_reply_damaged(ModelLine& wire, const std::function<Examined()>& examine) {
  int replies = 0;
  wire.hook = [&](Direction direction, std::string&) { replies += direction == Direction::received ? 1 : 0; };
  const Examined usual = examine();
  REQUIRE(replies > 0);
  for (int damaged = 0; damaged < replies; ++damaged) {
    for (const std::string& instead : {raw("15"), raw("02 FF 00 13 03 37 0D"), std::string()}) {
      wire.hook = [&, count = 0](Direction direction, std::string& frame) mutable {
        if (direction == Direction::received && count++ == damaged) frame = instead;
      };
      const Examined result = examine();
      INFO("reply ", damaged, " as ", hex_of(instead), ": ", result.findings);
      CHECK(result.code == usual.code);
      CHECK(result.settings == usual.settings);
    }
  }
  wire.hook = {};
}

// Formula

sim::SysnetOptions stockroom(int address, int records, std::string_view deviation = "") {
  sim::SysnetOptions options{
      .device = {}, .addresses = {address}, .groups = {}, .given_records = {}, .records = records};
  if (!deviation.empty()) deviate(options.device, sim::formula_deviations(), Strings{std::string(deviation)});
  return options;
}

struct Cradle {
  explicit Cradle(const sim::SysnetOptions& options) : address(options.addresses[0]), network(options) {}

  Examined examine(const std::string& more_ini = "") {
    const Config config = config_of(strf("[formula]\nPORT=line\n[{}]\n{}", formula::device_name(address), more_ini));
    wire.sent.clear();
    Examined result(config,
                    [&](doctor::Checkup& checkup) { doctor::examine_formula(config, {}, wire.line, "line", checkup); });
    const Strings reads =
        formula::is_satellite(address) ? Strings{"5", "8"} : Strings{"5", "8", "9$", "0*", "0+", "0S", "0s"};
    for (const std::string& frame : wire.sent) {
      const auto is_it = [&](const std::string& read) { return frame.substr(3).starts_with(read); };
      if (frame.size() > 1 && std::ranges::none_of(reads, is_it)) FAIL("it has sent ", hex_of(frame));
    }
    return result;
  }

  int address;
  sim::Sysnet network;
  ModelLine wire{network};
};

constexpr auto terminal_diagnoses = std::to_array<Diagnosis>({
    {"formula-high-first", "wrong digit order", "Set DIGIT_ORDER=high-first"},
    {"formula-unpacked", "right digit order", "packs no digits"},
    {"formula-no-count", "right headings", "no count"},
    {"formula-counts-bytes", "wrong headings", "Set HEADING_COUNT=0"},
    {"formula-no-heading", "wrong headings", "Set DOWNLOAD=record"},
    {"formula-current-heading", "right headings", "promises 9 records, and has them"},
    {"formula-xor-check", "wrong check", "Set CHECK=xor"},
    {"formula-no-check", "wrong check", "Set CHECK=none"},
    {"formula-table-open", "right files", "its open file is 'ARTICLES'"},
    {"formula-remembers formula-no-index-reset", "unknown changes", "whether it remembers what it has sent"},
    {"formula-sends-tables formula-erases-tables formula-table-closes formula-table-stays formula-fills-fields "
     "formula-refuses-fields formula-program-wipes",
     "unknown changes", "how it takes tables and programs"},
    {"formula-keeps-records formula-erases-late formula-erases-half formula-erases-silently formula-erases-unsent",
     "unknown changes", "what an erase takes"},
    {"formula-swapped formula-shared-address", "unknown changes", "another terminal has its address"},
    {"formula-source-byte", "unknown records", "SOURCE_BYTE"},
    {"formula-sends-once", "unknown records", "may forget what it sends"},
    {"formula-immediate-ack", "unknown changes", "IMMEDIATE_ACK"},
    {"formula-other-timings", "unknown changes", "the unit of its timings"},
});

TEST_CASE("the doctor names each deviation of a Formula device, or says that reading cannot show it") {
  const std::set<std::string_view> of_satellites{"formula-source-byte", "formula-sends-once", "formula-erases-unsent",
                                                 "formula-immediate-ack", "formula-other-timings"};
  for (const auto& deviation : sim::formula_deviations()) {
    INFO(deviation.name);
    Cradle cradle(stockroom(of_satellites.contains(deviation.name) ? 101 : 1, 9, deviation.name));
    const Examined result = cradle.examine();
    check_diagnosis(terminal_diagnoses, deviation.name, result);
    CHECK(cradle.examine(result.settings).code == Exit::done);
    CHECK(cradle.network.device_at(cradle.address)->scans().size() == 9);
  }
}

TEST_CASE("the doctor finds nothing wrong with an ordinary Formula device, empty or full") {
  for (const int address : {1, 101}) {
    for (const int records : {0, 1, 2000}) {
      const Examined result = Cradle(stockroom(address, records)).examine();
      CHECK_MESSAGE(result.code == Exit::done, result.findings);
      CHECK(result.settings == "");
    }
  }
}

TEST_CASE("a terminal that remembers what it has sent still sends every record after the doctor") {
  Cradle cradle(stockroom(1, 4, "formula-remembers"));
  cradle.examine();
  cradle.examine("NAME=STOCK RESET_INDEX=0\n");
  formula::Exchange exchange(cradle.wire.line, {.reset_index = false});
  CHECK(try_download(exchange, 1, "", no_reporter()).files.at(0).records.size() == 4);
}

TEST_CASE("the doctor gives the terminal of f734drv its settings, and corrects a file's name") {
  sim::SysnetOptions options = stockroom(1, 4);
  options.device.basic = true;
  options.device.file_name = "SCANFILE";
  CHECK(Cradle(options).examine("NAME=SCANFILE\n").settings == "[terminal 1]\nRESET_INDEX=0\n");
  CHECK(Cradle(options).examine("NAME=SCANFILE RESET_INDEX=0\n").code == Exit::done);
  CHECK(Cradle(stockroom(1, 4)).examine("NAME=stock\n").settings == "[terminal 1]\nNAME=STOCK\n");
  // Another file may be a table, which the poller would then erase.
  const Examined mistyped = Cradle(stockroom(1, 4)).examine("NAME=STOK\n");
  CHECK_HAS(mistyped.line("wrong files"), "NAME=STOCK if they are scans");
  CHECK(mistyped.settings == "");
}

TEST_CASE("damage to any one reply of a Formula terminal changes neither the doctor's code nor its settings") {
  Cradle cradle(stockroom(1, 4));
  check_each_reply_damaged(cradle.wire, [&] { return cradle.examine(); });
}

// IBM 7526

sim::MultidropOptions time_clock(std::string_view deviation = "") {
  sim::MultidropOptions options;
  options.addresses = "a";
  if (!deviation.empty()) deviate(options.terminal, sim::dct_deviations(), Strings{std::string(deviation)});
  return options;
}

Examined examine(TimeClocks& clocks, const std::string& more_ini = "") {
  using enum dct::Command;
  const Config config = config_of("[dct]\nPORT=line\n" + more_ini);
  const Strings queued = clocks.queued();
  clocks.wire.sent.clear();
  Examined result(
      config, [&](doctor::Checkup& checkup) { doctor::examine_dct(config, {}, clocks.wire.line, "line", checkup); });
  for (const std::string& frame : clocks.wire.sent) {
    const std::set reads{status, features, clock, file_status, read_file};
    if (frame.size() > 1 && !reads.contains(dct::command_of(frame.substr(3)))) FAIL("it has sent ", hex_of(frame));
  }
  CHECK(clocks.queued() == queued);
  return result;
}

void clock_in(TimeClocks& clocks, int people) {
  for (int person = 0; person < people; ++person) clocks.punch(strf("00007{:05}", 99'989 - 7 * person));
}

constexpr auto clock_diagnoses = std::to_array<Diagnosis>({
    {"status-hides-queue", "right queue", "does not say that transactions wait"},
    {"no-time-stamp", "wrong transactions", "or to 0 if it has none"},
    {"binary-sequence", "wrong transactions", "Set SEQUENCE=1"},
    {"dump-repeats-block", "wrong dump", "without end"},
    {"dump-ends-early", "wrong dump", "before its end"},
    {"one-byte-replies", "unknown mode", "to the request for its features"},
    {"swapped-file-sizes", "wrong files", "unused bytes before their size"},
    {"sums-escapes keeps-acknowledged-block plain-interactive-ids deaf-out-of-service", "unknown commands", "polls"},
    {"refuses-answers short-display-text", "unknown commands", "answers, texts"},
    {"stays-in-service late-punch last-moment-punch cool-reset-is-warm slow-reset refuses-century ethernet-model",
     "unknown commands", "resets"},
    {"refuses-list-erase keeps-erased-list deletes-past-missing", "unknown commands", "erases"},
    {"slow-file-commands short-host-frames frame-ends-record other-polling-text other-allocation-text allocates-once "
     "ignores-allocation small-allocations",
     "unknown commands", "loads"},
    {"big-endian-routine", "unknown commands", "routines"},
});

TEST_CASE("the doctor names each deviation of a 7526, or says that reading cannot show it") {
  for (const auto& deviation : sim::dct_deviations()) {
    INFO(deviation.name);
    sim::MultidropOptions options = time_clock(deviation.name);
    options.terminal.enhanced = deviation.name == "swapped-file-sizes";  // Only that mode's sizes can be read.
    TimeClocks clocks(options);
    clocks.fill('0', repeat(":9\x1E", 25));
    clock_in(clocks, 4);
    const Examined result = examine(clocks);
    check_diagnosis(clock_diagnoses, deviation.name, result);
    if (!result.settings.empty()) CHECK(examine(clocks, result.settings).code == Exit::done);
  }
}

TEST_CASE("the doctor finds nothing wrong with an ordinary 7526, empty or full, in either mode") {
  for (const bool enhanced : {false, true}) {
    for (const int people : {0, 1, 300}) {
      sim::MultidropOptions options = time_clock();
      options.terminal.enhanced = options.terminal.sequence = enhanced;
      TimeClocks clocks(options);
      clock_in(clocks, people);
      const Examined result = examine(clocks, enhanced ? "SEQUENCE=1\n" : "");
      CHECK_MESSAGE(result.code == Exit::done, result.findings);
      if (people == 300)
        CHECK_HAS(examine(clocks, enhanced ? "" : "SEQUENCE=1\n").findings, strf("SEQUENCE={:d}", enhanced));
    }
  }
}

TEST_CASE("the doctor names a 7526 that is out of service, lacks its files, has a wrong clock or is silent") {
  sim::MultidropOptions options = time_clock();
  options.terminal.drift = -1h;
  options.terminal.out_of_service = true;
  TimeClocks clocks(options);
  const Examined result = examine(clocks, "TERMINALS=a-b\n");
  CHECK_HAS(result.line("wrong clock"), "60 minutes slow");
  CHECK_HAS(result.line("wrong service"), "dct-cmd --address a service in");
  CHECK_HAS(result.line("wrong answers"), "terminal b did not answer");
  CHECK(result.code == Exit::no_result);
  CHECK(examine(clocks, "TERMINALS=b\n").code == Exit::silent);
  clocks.terminal().reset(true);
  CHECK_HAS(examine(clocks).line("wrong service"), "dct-load");
}

TEST_CASE("punches a second apart are not taken for numbered ones, and 'all' may have unused addresses") {
  TimeClocks clocks(time_clock());
  for (int person = 1; person <= 3; ++person) {
    clocks.order(strf("set-clock 2026-12-20T08:01:1{}", person));
    clocks.punch(strf("000070010{}", person));
  }
  clocks.order("set-clock");
  const Examined result = examine(clocks, "TERMINALS=all\n");
  CHECK_HAS(result.line("unknown transactions"), "SEQUENCE=1 gives");
  CHECK(result.code == Exit::done);
  CHECK(result.settings == "");
}

TEST_CASE("damage to any one reply of a 7526 changes neither the doctor's code nor its settings") {
  TimeClocks clocks(time_clock());
  clock_in(clocks, 3);
  check_each_reply_damaged(clocks.wire, [&] { return examine(clocks); });
}

// The indicator

using indicator::Mode;

struct PackingBench {
  explicit PackingBench(Mode mode, std::string_view deviation = "") : scale(options_for(mode, deviation), {}) {}
  explicit PackingBench(const sim::IndicatorOptions& options) : scale(options, {}) {}

  static sim::IndicatorOptions options_for(Mode mode, std::string_view deviation) {
    sim::IndicatorOptions options;
    options.mode = mode;
    options.settling = {};
    if (!deviation.empty()) deviate(options, sim::indicator_deviations(), Strings{std::string(deviation)});
    return options;
  }

  Examined examine(const std::string& more_ini = "") {
    const Config config = config_of("[indicator]\nPORT=line\n" + more_ini);
    Examined result(config, [&](doctor::Checkup& checkup) {
      doctor::examine_indicators(indicator::read_setup(config), wire.line, checkup);
    });
    CHECK(join(wire.sent, "").find_first_not_of("$\r\x81") == std::string::npos);
    return result;
  }

  sim::Indicators scale;
  ModelLine wire{scale};
};

constexpr auto indicator_diagnoses = std::to_array<Diagnosis>({
    {"zero-padded-weight", "right record", "001.250"},
    {"left-aligned-weight", "wrong record", "1.250  "},
    {"weight-with-comma", "right record", "1,250"},
    {"sign-before-padding sign-after-weight", "unknown weight", "whose sign may stand elsewhere"},
    {"narrow-with-etx", "right record", "repeater record"},
    {"narrow-without-etx", "wrong record", "is no BASE or repeater record"},
    {"command-needs-cr", "wrong mode", "Set SEND_CR=1"},
    {"silent-keys", "unknown keys", "whether tare and zero are answered"},
    {"adapter-echoes", "unknown weight", "we read 1.250"},
    {"check-covers-address", "wrong record", "garbled"},
    {"padded-labels labels-with-crlf", "unknown keys", "label printer"},
});

TEST_CASE("the doctor names each deviation of an indicator, or says that reading cannot show it") {
  for (const auto& deviation : sim::indicator_deviations()) {
    INFO(deviation.name);
    const bool is_networked = deviation.name == "check-covers-address";
    PackingBench bench(is_networked ? Mode::network : Mode::request, deviation.name);
    const Examined result = bench.examine(is_networked ? "MODE=network\n" : "");
    check_diagnosis(indicator_diagnoses, deviation.name, result);
    if (!result.settings.empty()) CHECK(bench.examine(result.settings).code == Exit::done);
  }
}

TEST_CASE("the doctor finds an indicator's mode, whatever MODE says") {
  for (const Mode real : {Mode::request, Mode::continuous, Mode::network, Mode::automatic}) {
    for (const std::string_view configured : {"request", "continuous", "network", "automatic"}) {
      const Examined result = PackingBench(real).examine(strf("MODE={}\n", configured));
      INFO(configured, ": ", result.findings);
      const std::string name = indicator::modes().show(real);
      CHECK(result.settings == (name == configured ? "" : "[indicator]\nMODE=" + name + '\n'));
      CHECK_HAS(result.line("unknown weight"), "we read 1.250, stable");
    }
  }
}

TEST_CASE("a load that comes to rest while the doctor asks is not taken for an answer") {
  for (const Duration settling : {1600ms, 2500ms, 4500ms}) {
    for (const std::string_view configured : {"automatic", "request"}) {
      sim::IndicatorOptions options = PackingBench::options_for(Mode::automatic, "");
      options.settling = settling;
      const Examined result = PackingBench(options).examine(strf("MODE={}\n", configured));
      INFO(result.findings);
      CHECK(result.settings == (configured == "automatic" ? "" : "[indicator]\nMODE=automatic\n"));
      CHECK_HAS(result.line("unknown weight"), "we read 1.250");
    }
  }
}

TEST_CASE("damage to any one reply of an indicator changes neither the doctor's code nor its settings") {
  PackingBench bench(Mode::request);
  check_each_reply_damaged(bench.wire, [&] { return bench.examine(); });
}

}  // namespace serial
}  // namespace
}  // namespace shopwire::test
