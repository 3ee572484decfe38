#include <utility>
#include "formula/collect.hpp"
#include "formula/intel_hex.hpp"
#include "formula/passes.hpp"
#include "formula/send.hpp"
#include "sim/formula/sysnet.hpp"
#include "store/journal.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

using namespace formula;

sim::SysnetOptions network_of(std::vector<int> addresses, Strings records = {}) {
  sim::SysnetOptions options;
  options.addresses = std::move(addresses);
  options.given_records = std::move(records);
  return options;
}

struct Rig {
  explicit Rig(sim::SysnetOptions options) : network(std::move(options)), wire(network), exchange(wire.line, {}) {}

  Strings records(int address) {
    Strings all;
    const Download download = try_download(exchange, address, "", warnings);
    if (download.failure) throw Error(*download.failure);
    for (const DeviceFile& file : download.files) {
      for (const std::string& raw : file.records) all.push_back(decompress(raw, DigitOrder::low_first));
    }
    return all;
  }

  /// Changes the frame of that number, counting both directions.
  void spoil(int number, const std::function<void(std::string&)>& change) {
    wire.hook = [number, change](Direction, std::string& frame) mutable {
      if (number-- == 0) change(frame);
    };
  }

  sim::Sysnet network;
  ModelLine wire;
  Exchange exchange;
  Warnings warnings;
};

Strings in_hex(const Strings& frames) {
  Strings all;
  for (const std::string& frame : frames) all.push_back(hex_of(frame));
  return all;
}

const std::vector<std::function<void(std::string&)>>& mishaps() {
  static const std::vector<std::function<void(std::string&)>> all{
      [](std::string& frame) { frame.clear(); }, [](std::string& frame) { frame.front() ^= 0x04; },
      [](std::string& frame) { frame.back() ^= 0x40; }, [](std::string& frame) { frame[frame.size() / 2] ^= 0x01; },
      [](std::string& frame) { frame += frame.size() > 1 && frame[2] != '\x1B' ? frame : ""; }};
  return all;
}

TEST_CASE("the manual's set-up of a new satellite, of driver and simulator") {
  const Strings requests{"02 64 1B 4D 30 1B 03 31 43 0D",
                         "02 64 1B 50 30 33 37 35 30 30 36 32 30 32 31 38 31 35 36 32 1B 03 31 46 0D",
                         "02 64 1B 33 1B 03 44 32 0D", "02 64 1B 4C 33 33 65 81 83 1B 03 42 41 0D"};
  const std::string from_100 = "06 02 64 3C 41 43 4B 3E 03 42 32 0D";
  for (const std::string& last :
       {from_100, std::string("06 02 65 3C 41 43 4B 3E 03 42 33 0D"),
        std::string("06 02 65 3C 41 43 4B 3E 03 42 32 0D"), std::string("06 02 64 3C 41 43 4B 3E 03 42 33 0D")}) {
    Rig rig(network_of({100}));
    rig.spoil(7, [&](std::string& frame) { frame = raw(last); });
    set_up_satellite(rig.exchange, 100, {}, {12, 2, 7, 50});
    CHECK(in_hex(rig.wire.sent) == requests);
  }
  auto options = network_of({100});
  options.device.misprint = true;
  sim::Sysnet satellite(options);
  for (std::size_t i = 0; i < 3; ++i) CHECK(in_hex(satellite.answer(raw(requests[i]), {})) == Strings{from_100});
  CHECK(in_hex(satellite.answer(raw(requests[3]), {})) == Strings{"06 02 65 3C 41 43 4B 3E 03 42 32 0D"});
}

TEST_CASE("the manual's file for terminal 1, state, and name") {
  const Strings requests{"02 65 1B 4F 81 1B 03 37 30 0D",
                         "02 65 1B 32 81" + repeat(" 50 52 4F", 10) + " 1B 03 42 44 0D",
                         "02 65 1B 43 81 1B 03 36 34 0D"};
  Rig rig(network_of({1, 101}));
  send_through_satellite(rig.exchange, 101, 1, {repeat("PRO", 10)}, rig.warnings);
  CHECK(in_hex(std::exchange(rig.wire.sent, {})) == requests);
  CHECK(healthy_state(rig.exchange, 101) == "<RUN>");
  CHECK(rig.exchange.ask(1, "8") == "F734");
  CHECK(in_hex(rig.wire.sent) == Strings{"02 65 1B 35 1B 03 44 35 0D", "02 01 1B 38 1B 03 37 34 0D"});
  sim::Sysnet satellite(network_of({101}));
  for (const std::string& request : requests)
    CHECK(in_hex(satellite.answer(raw(request), {})) == Strings{"06 02 65 3C 41 43 4B 3E 03 42 33 0D"});
  CHECK(in_hex(satellite.answer(raw("02 65 1B 35 1B 03 44 36 0D"), {})) == Strings{"15"});
  CHECK(satellite.answer(raw("02 01 1B 38 1B 03 37 34 0D"), {}).empty());
}

TEST_CASE("packed digits") {
  CHECK(decompress("\xE3", DigitOrder::low_first) == "99");
  CHECK(hex_of(compress("12A345", DigitOrder::low_first)) == "95 41 AB 35");
  CHECK(hex_of(compress("12", DigitOrder::high_first)) == "8C");
}

TEST_CASE("property: frames and packed text read back, at every address") {
  sim::Dice dice(5);
  for (int address = 1; address <= last_address; ++address) {
    std::string text(dice.below(longest_text), ' ');
    for (char& letter : text)
      letter = static_cast<char>(dice.chance(0.7) ? dice.between('0', '9') : dice.between(' ', '~'));
    const auto order = static_cast<DigitOrder>(address % 2);
    for (const Check check : {Check::sum, Check::exclusive_or, Check::none}) {
      const std::string bytes = encode_frame({address, compress(text, order)}, check);
      CHECK(split_frames(bytes + bytes, check) == bytes.size());
      CHECK(split_frames(bytes.substr(0, 1 + dice.below(bytes.size() - 1)), check) == 0);
      CHECK(decompress(parse_frame(bytes, check).value().text, order) == text);
    }
  }
}

TEST_CASE("twins and odd records come whole, whichever frame meets whichever mishap") {
  const Strings records{"FORMULA-2|1|", "<A>|2|", "7|7|", "7|7|", "<EOF|", "9|", "9|"};
  for (const int address : {2, 3, 6, 13, 17, 21, 101}) {
    for (int variant = 0; variant < 4; ++variant) {
      for (int number = 0; number < 26; ++number) {
        for (const auto& mishap : mishaps()) {
          auto options = network_of({address}, records);
          options.device.heading_count = options.device.remembers = variant % 2 == 0;
          options.device.waits_for_ack = variant / 2 == 0;
          Rig rig(options);
          rig.spoil(number, mishap);
          INFO(address, " ", variant, " ", number, " ", &mishap - mishaps().data());
          REQUIRE(join(rig.records(address), " ") == join(records, " "));
        }
      }
    }
  }
}

TEST_CASE("record by record, a mishap neither loses nor repeats one") {
  const Sandbox box;
  for (int number = 0; number < 70; ++number) {
    for (const auto& mishap : mishaps()) {
      Rig rig(network_of({1}, {"A|", "A|", "B|", "C|"}));
      rig.spoil(number, mishap);
      remove_file(box.path("out"));
      Journal journal(box.path("out"), {}, 0s, rig.warnings);
      Collector(rig.exchange, journal, rig.warnings, {.erase = true}).take_records(9);
      INFO(number, " ", &mishap - mishaps().data());
      const std::string saved = join(box.lines("out"), "");
      // Only the first of two twins cannot be told from the second.
      CHECK((saved == "AABC" || (saved == "AAABC" && !rig.warnings.text.empty())));
      CHECK(rig.records(1).empty());
    }
  }
}

TEST_CASE("an earlier command's answer is not taken for the beginning of a download") {
  for (const int address : {1, 101}) {
    for (const std::string& stale :
         {ack + encode_frame({address, "<ACK>"}, Check::sum), encode_frame({address, "<EOT>"}, Check::sum)}) {
      Rig rig(network_of({address}, {"<RUN>", "B|", "C|"}));
      rig.spoil(address == 1 ? 3 : 1, [&](std::string& frame) { frame.insert(0, stale); });
      CHECK(rig.records(address) == Strings{"<RUN>", "B|", "C|"});
    }
  }
}

TEST_CASE("a pass that breaks off among twins, or misses one, does not shorten them") {
  for (const bool breaks_off : {true, false}) {
    auto options = network_of({1}, {"A|", "B|", "B|", "B|"});
    options.device.heading_count = false;
    Rig rig(options);
    int pass = 0;
    int twins = 0;
    rig.wire.hook = [&](Direction direction, std::string& frame) {
      pass += frame.find("\0330*") != std::string::npos ? 1 : 0;
      if (direction == Direction::sent || pass != (breaks_off ? 1 : 2) || frame.find("B|") == std::string::npos) return;
      if (++twins == 1) return;
      frame = breaks_off ? "" : rig.network.answer(std::string{ack}, {}).at(0);
    };
    CHECK(rig.records(1) == Strings{"A|", "B|", "B|", "B|"});
  }
}

TEST_CASE("twins that arrive together are both kept, in every pass") {
  Rig rig(network_of({101}, {"A|", "B|", "B|"}));
  bool first = true;
  rig.wire.hook = [&](Direction direction, std::string& frame) {
    first = first || frame.find("\0330*") != std::string::npos;
    if (direction == Direction::received && frame.find("B|") != std::string::npos && std::exchange(first, false))
      frame += rig.network.answer(std::string{ack}, {}).at(0);
  };
  CHECK(rig.records(101) == Strings{"A|", "B|", "B|"});
}

TEST_CASE("an echo behind a stray byte is no record") {
  Rig rig(network_of({101}, {"A|"}));
  rig.spoil(1, [](std::string& frame) { frame.insert(0, ack + encode_frame({101, command_text("0*")}, Check::sum)); });
  CHECK(rig.records(101) == Strings{"A|"});
}

TEST_CASE("a satellite that restarts before the erase is erased again, and a few records come twice with a warning") {
  for (const Strings& records : {Strings{"A|", "B|"}, Strings{"A|", "B|", "C|"}}) {
    const Sandbox box;
    Rig rig(network_of({101}, records));
    rig.wire.hook = [&, is_due = true](Direction, std::string& frame) mutable {
      if (frame.find("\0331*") != std::string::npos && std::exchange(is_due, false)) rig.network.restart();
    };
    Journal journal(box.path("out"), {}, 0s, rig.warnings);
    Collector(rig.exchange, journal, rig.warnings, {.address = 101, .erase = true}).take_files();
    CHECK(rig.records(101).empty());
    CHECK(join(box.lines("out"), "") == (records.size() == 2 ? "ABAB" : "ABC"));
    CHECK((rig.warnings.text.find("may be repeats") != std::string::npos) == (records.size() == 2));
  }
}

TEST_CASE("a scan that is made while a warning or an event waits to be printed is not erased unread") {
  struct SlowReporter : Reporter {
    void warn(std::string_view /*message*/) override { wait(); }
    std::function<void()> wait;
  };
  for (const bool by_record : {false, true}) {
    const Sandbox box;
    // The first code holds only in the other digit order, which draws a warning.
    Rig rig(network_of({1}, {"0200000000017|", "A|"}));
    int scans = 0;
    SlowReporter slow;
    slow.wait = [&] {
      if (scans < 2) rig.network.device_at(1)->scan(strf("NEW{}|", ++scans), 1);
    };
    Journal journal(box.path("out"), {}, 0s, slow);
    Collector collector(rig.exchange, journal, slow, {.erase = true, .saved = [&](const Record&) { slow.wait(); }});
    for (int run = 0; run < 2; ++run) by_record ? collector.take_records(9) : collector.take_files();
    CHECK(box.lines("out") == Strings{"0200000000017", "A", "NEW1", "NEW2"});
  }
}

TEST_CASE("only so many absent terminals are remembered, and they read back in their order") {
  CollectState state;
  for (int i = 0; i < 40; ++i) {
    state.files["MY STOCK"] = {CollectState::Beginning::of(Strings{std::to_string(i)}), CollectState::Phase::erasing};
    state.set_aside("MY STOCK", WallTime(1s * i));
  }
  state.doubted = {"\x95|", ""};
  const CollectState read = CollectState::from(state.stored());
  REQUIRE(read.absent_files.size() == 32);
  CHECK(read.absent_files.front().since == WallTime(8s));
  CHECK(read.absent_files.back().name == "MY STOCK");
  CHECK(read.stored() == state.stored());
}

TEST_CASE("a wrong count stops the erase") {
  const Sandbox box;
  Rig rig(network_of({1}, {"A|"}));
  rig.wire.hook = [](Direction, std::string& frame) {
    if (frame.find("STOCK") != std::string::npos) frame = ack + encode_frame({1, "STOCK-2"}, Check::sum);
  };
  Journal journal(box.path("out"), {}, 0s, rig.warnings);
  CHECK_FAILS(Collector(rig.exchange, journal, rig.warnings, {.erase = true}).take_files(), Exit::no_result,
              "promises 2 records, but 1 came");
  rig.wire.hook = {};
  CHECK(rig.records(1).size() == 1);
}

TEST_CASE("a satellite that does not send its records a second time loses none") {
  Rig rig(network_of({101}, {"A|", "A|", "B|"}));
  int downloads = 0;
  rig.wire.hook = [&](Direction, std::string& frame) {
    if (frame.find("\0330*") == std::string::npos || ++downloads != 2) return;
    rig.network.answer(encode_frame({101, command_text("1*")}, Check::sum), {});
  };
  CHECK(rig.records(101) == Strings{"A|", "A|", "B|"});
}

TEST_CASE("no mishap gives a terminal half a file or a record twice") {
  const Strings records{"1|A", "2|B", "3|C"};
  for (int number = 0; number < 12; ++number) {
    for (const auto& mishap : mishaps()) {
      Strings delivered;
      auto options = network_of({1, 101});
      options.device.ledger = [&](const std::string& line) { delivered.push_back(line.substr(12)); };
      Rig rig(options);
      rig.spoil(number, mishap);
      send_through_satellite(rig.exchange, 101, 1, records, rig.warnings);
      wait_for_delivery(rig.exchange, 101, 1, 5s);
      CHECK(delivered == records);
      rig.spoil(number, mishap);
      send_to_terminal(rig.exchange, 1, records, Table::require("T", 0, "N:1,L:1"), rig.warnings);
      rig.wire.hook = {};
      CHECK(try_download(rig.exchange, 1, "T", rig.warnings).files.at(0).records == records);
    }
  }
}

TEST_CASE("R has 26 characters and F 19") {
  CHECK(Table::require("PRICES", 10, "CODE:13:digits:zero, NAME:7:left").commands(50) ==
        Strings{"R3PRICES  0001000000005002:", "F00CODE      13 0090", "F01NAME      7    z1"});
}

TEST_CASE("a satellite's command never goes to a terminal") {
  Rig rig(network_of({1}));
  CHECK_FAILS(file_waits(rig.exchange, 1, 1), Exit::usage, "satellite's command");
  CHECK(rig.wire.sent.empty());
}

TEST_CASE("check digits") {
  CHECK(check_digit_holds(CheckDigit::ean, "4902030060442"));
  CHECK_FALSE(check_digit_holds(CheckDigit::ean, "4902030060443"));
  CHECK(check_digit_holds(CheckDigit::code39, "CODE39W"));
  CHECK_FALSE(check_digit_holds(CheckDigit::code39, "CODE39X"));
  CHECK(check_digit_holds(CheckDigit::msi, "12345674"));
  CHECK_FALSE(check_digit_holds(CheckDigit::msi, "12345675"));
}

TEST_CASE("Intel HEX files are checked") {
  CHECK(check_intel_hex({"f", ":0300300002337a1e\n\n:00000001FF\n"}) == Strings{":0300300002337A1E", ":00000001FF"});
  CHECK_FAILS(check_intel_hex({"f", ":0300300002337A1F\n"}), Exit::usage, "line 1: the checksum");
  CHECK_FAILS(check_intel_hex({"f", ":0300300002337A1E\n"}), Exit::usage, "no end record");
}

TEST_CASE("a satellite's download that is stopped right after its end mark does not keep that mark as a record") {
  const formula::Settings settings;
  formula::Passes passes(101, settings, false);
  passes.add({{"A", "<EOF>", "B", "<EOF>"}}, false);
  CHECK(passes.all_that_came().at(0).records == Strings{"A", "<EOF>", "B"});
}

TEST_CASE(
    "a satellite that missed our acknowledgement and then our download does not get its <DEL> saved as a record") {
  sim::Sysnet network({.device = {}, .addresses = {101}, .groups = {}, .given_records = {}, .records = 0});
  ModelLine wire(network);
  formula::Exchange exchange(wire.line, {});
  bool has_confirmed = false;
  int to_damage = 2;
  wire.hook = [&](Direction direction, std::string& frame) {
    if (direction == Direction::received) has_confirmed = has_confirmed || frame.find("<DEL>") != std::string::npos;
    if (direction == Direction::sent && has_confirmed && to_damage-- > 0) frame = to_damage == 1 ? "" : "?";
  };
  formula::delete_records(exchange, 101, "*");
  Warnings warnings;
  const formula::Download after = formula::try_download(exchange, 101, "", warnings);
  CHECK(to_damage < 0);
  for (const formula::DeviceFile& file : after.files) CHECK(join(file.records, ",") == "");
  CHECK(!after.failure);
}

}  // namespace
}  // namespace shopwire::test
