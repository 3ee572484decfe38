#include <utility>
#include "dct/frame.hpp"
#include "sim/dct/multidrop.hpp"
#include "sim/formula/sysnet.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// One odd record never holds back the others, and nothing is erased that is not kept somewhere.

namespace shopwire::test {
namespace {

constexpr std::string_view collect_into_out = "wmtotik S 0 0 20000 out 1";

/// Changes the data of ticket line 1, and notes its new bytes.
void change_line(HookedShop& shop, std::string& bytes, const std::function<void(Bytes& data)>& change) {
  shop.set_hooks({}, [&bytes, change](const std::string& request, Strings& replies) {
    const Bytes reply = hex(replies.at(0));
    if (request != "08 80 00 4B 3D 01 00 00" || reply.size() == 8) return;
    Bytes data(reply.begin() + 8, reply.end());
    change(data);
    bytes = to_hex(data);
    replies = {replies[0].substr(0, 24) + bytes};
  });
}

TEST_CASE("a ticket line that fits no column is named and kept as hex, and the others are collected") {
  const std::vector<std::function<void(Bytes&)>> oddities{
      [](Bytes& data) { data[15] = 0x1A; }, [](Bytes& data) { data[5] = 0xFF; }, [](Bytes& data) { data.resize(20); }};
  for (const auto& oddity : oddities) {
    HookedShop shop;
    shop.tell("sell 3");
    std::string bytes;
    change_line(shop, bytes, oddity);
    CHECK_HAS(shop.fails(0, "wmtotik S 0 0 20000 - 0"), "S 0, ticket line 1: left out");
    CHECK_HAS(shop.fails(0, collect_into_out), "S 0, ticket line 1: left out");
    shop.ledger.erase(shop.ledger.begin() + 1);
    CHECK(as_ledger(shop.lines("out")) == shop.ledger);
    REQUIRE(shop.lines("out.hex").size() == 1);
    CHECK(shop.lines("out.hex")[0].substr(20) == "S 0, ticket line 1: " + bytes);
    CHECK_HAS(shop.tell("status"), "selling, no tickets");
  }
}

TEST_CASE("bytes of a ticket line that no column shows are kept before the erase") {
  for (const int offset : {0, 27, 35, 55}) {
    HookedShop shop;
    shop.tell("sell 2");
    std::string bytes;
    change_line(shop, bytes, [offset](Bytes& data) { data[offset] = 'X'; });
    bool kept_first = false;
    shop.set_hooks(
        [&](const std::string& request) {
          if (request.starts_with("08 80 00 4C")) kept_first = shop.exists("out.hex");
          return true;
        },
        shop.after);
    CHECK_HAS(shop.fails(0, collect_into_out), "ticket line 1: saved without some bytes");
    CHECK(kept_first);
    CHECK(as_ledger(shop.lines("out")) == shop.ledger);
    CHECK_HAS(join(shop.lines("out.hex"), ""), bytes);
  }
}

TEST_CASE("a blank text behind a ticket line's columns is nothing to keep") {
  HookedShop shop;
  shop.tell("sell 2");
  std::string bytes;
  change_line(shop, bytes, [](Bytes& data) { std::fill_n(data.begin() + 35, 16, ' '); });
  CHECK(shop.fails(0, collect_into_out) == "");
  CHECK(!shop.exists("out.hex"));
}

TEST_CASE("tickets that came before the scale fell silent are kept apart, until a collection has them all") {
  HookedShop shop;
  shop.tell("sell 4");
  shop.set_hooks([](const std::string& request) { return request != "08 80 00 4B 3D 05 00 00"; });
  CHECK_HAS(shop.fails(3, strf("{} --timeout 0.3", collect_into_out)), "kept in out.s-0.partial");
  CHECK(shop.lines("out.s-0.partial").size() == 5);
  CHECK_HAS(shop.tell("status"), "selling, has tickets");
  shop.set_hooks({});
  shop.ok(collect_into_out);
  CHECK(as_ledger(shop.lines_of_all("out")) == shop.ledger);
}

struct FormulaRig : HookedLine {
  FormulaRig(int address, Strings records, const sim::FormulaOptions& device = {})
      : HookedLine("formula",
                   std::make_unique<sim::Sysnet>(sim::SysnetOptions{device, {address}, {}, std::move(records)})) {
    append("PARGAT.INI",
           strf("ID={} SEPARATOR=| INTERVAL=0\n[{}]\nFILE=out ERASE=1\n", address, formula::device_name(address)));
  }

  /// Gives each frame that holds `text` a wrong sum.
  void spoil_sum_of(std::string text) {
    set_hook([text = std::move(text)](const std::string&, const auto& model) {
      Strings frames = model();
      for (std::string& frame : frames) {
        if (frame.find(text) != std::string::npos) frame[frame.size() - 2] = frame[frame.size() - 2] == '0' ? '1' : '0';
      }
      return frames;
    });
  }
};

sim::FormulaOptions without_count() {
  sim::FormulaOptions options;
  options.heading_count = false;
  return options;
}

TEST_CASE("Formula records that read like end marks, or hold CR, STX and ETX, are all saved") {
  const std::vector<Strings> contents{{"A", "<EOF>", "B", "C"},
                                      {"<EOF>", "A"},
                                      {"A", "<EOF>"},
                                      {"A", "<EOT>", "B"},
                                      {"A", "<EOF>", "STOCK", "B"},
                                      {"<EOF>", "<EOT>", "B"},
                                      {"A", "<EOF>", "<EOF>", "B|1"},
                                      {"A\rB",
                                       "C\x02"
                                       "D",
                                       "E\x03",
                                       "\x03"
                                       "AB\rF"}};
  for (const Strings& records : contents) {
    for (const int address : {1, 2, 101}) {
      INFO(join(records, " "), " in device ", address);
      const FormulaRig rig(address, records, address == 2 ? without_count() : sim::FormulaOptions{});
      rig.ok("formula-download out --erase");
      CHECK(join(rig.lines("out"), " ") == printable(join(records, " ")));
    }
  }
}

TEST_CASE("record by record, one that reads like an end mark holds back no other") {
  const Strings records{"<EOF>", "A", "<EOT>", "<FNF>", "B"};
  const FormulaRig rig(1, records);
  rig.ok("formula-download out --current 9 --erase");
  CHECK(rig.lines("out") == records);
}

TEST_CASE("record by record, an end mark that the line doubles each time is not saved as a record") {
  FormulaRig rig(1, {"A"});
  rig.set_hook([copy_due = false](const std::string& request, const auto& model) mutable {
    if (std::exchange(copy_due, false)) return Strings{formula::encode_frame({1, "<EOT>"}, formula::Check::sum)};
    Strings frames = model();
    copy_due = request.find("\0330+\033") != std::string::npos && join(frames, "").find("<EOT>") != std::string::npos;
    return frames;
  });
  rig.ok("formula-download out --current 9 --erase");
  CHECK(rig.lines("out") == Strings{"A"});
}

TEST_CASE("without counts, a second file's heading is still no record") {
  sim::FormulaOptions options = without_count();
  options.sends_tables = true;
  const FormulaRig rig(1, {"A", "B"}, options);
  rig.ok("formula-sendfile - --table PRICES --fields CODE:4", "X\n");
  std::filesystem::remove_all(rig.path("shopwire-state"));  // So the table is not known as one.
  CHECK(rig.ok("formula-download -") == "A\nB\nX\n");
}

TEST_CASE("a Formula record whose sum is always wrong is named and kept as hex, and the others are collected") {
  for (const char* command :
       {"formula-download out --erase", "formula-download out --current 9 --erase", "formula-poll --once"}) {
    CAPTURE(command);
    FormulaRig rig(1, {"A|", "ODD|", "C|"});
    rig.spoil_sum_of("ODD");
    CHECK_HAS(rig.fails(0, command), "left out because its check is always wrong");
    CHECK(rig.lines("out") == Strings{"A", "C"});
    CHECK_HAS(join(rig.lines("out.hex"), ""), "02 01 4F 44 44 7C 03");
    CHECK(rig.ok("formula-download -") == "");
  }
}

TEST_CASE("a damaged record is kept as hex before the erase, even if a look has the others") {
  FormulaRig rig(1, {"A|", "ODD|", "C|"});
  rig.spoil_sum_of("ODD");
  rig.ok("formula-download out");
  remove_file(rig.path("out.hex"));
  rig.ok("formula-download out --erase");
  CHECK(rig.lines("out").size() == 2);
  CHECK(rig.lines("out.hex").size() == 1);
}

TEST_CASE("a garbled frame of a satellite in immediate mode is kept as hex") {
  Wire wire;
  wire.write("PARGAT.INI", "[formula]\nPORT=line\n[satellite 101]\nMODE=immediate FILE=out\n");
  const auto poller = wire.start("formula-poll");
  poller->wait_for("idle");
  wire.say(raw("02 65 41 03 30 30 0D"));
  poller->wait_for("garbled");
  wait_until([&] { return wire.lines("out.hex").size() == 1; });
  CHECK_HAS(wire.read("out.hex"), "02 65 41 03 30 30 0D");
}

TEST_CASE("a hex file that cannot be written stops the erase, but not the other tickets") {
  HookedShop shop;
  shop.tell("sell 2");
  std::string bytes;
  change_line(shop, bytes, [](Bytes& data) { data[5] = 0xFF; });
  make_folder(shop.path("out.hex"));
  shop.fails(5, collect_into_out);
  CHECK(shop.lines("out").size() + 1 == shop.ledger.size());
  CHECK_HAS(shop.tell("status"), "selling, has tickets");
}

TEST_CASE("if most sums are wrong, the line is suspected and nothing is erased") {
  FormulaRig rig(101, {"ODD1|", "ODD2|", "C|"});
  rig.spoil_sum_of("ODD");
  CHECK_HAS(rig.fails(8, "formula-download out --erase"), "nothing was erased");
  rig.set_hook({});
  CHECK(lines_of(rig.ok("formula-download -")).size() == 3);
}

TEST_CASE("a Formula download that cannot finish keeps what it got apart, and erases nothing") {
  FormulaRig rig(1, {"A|", "B|", "C|"});
  rig.set_hook([](const std::string&, const auto& model) {
    const Strings frames = model();
    return join(frames, "").find("C|") == std::string::npos ? frames : Strings{};
  });
  CHECK_HAS(rig.fails(3, "formula-download out-{date} --erase --timeout 0.1"),
            "kept in out-undated.terminal-1.partial");
  CHECK(rig.lines_of_all("out") == Strings{"A", "B"});
  rig.set_hook({});
  rig.ok("formula-download out-{date} --erase");
  CHECK(rig.lines_of_all("out") == Strings{"A", "B", "C"});
}

/// This terminal goes on from where it was when it is asked to begin again.
TEST_CASE("a pass that begins in mid-stream does not pass for the whole download") {
  bool past_the_limit = false;
  SUBCASE("after the download limit") { past_the_limit = true; }
  SUBCASE("after a silence") {}
  const int all = past_the_limit ? 36'000 : 12;
  std::atomic<bool> erased = false;
  FormulaRig rig(1, {});
  rig.set_hook([&, sent = 0](const std::string& request, const auto& model) mutable {
    const auto frame = [](const std::string& text) { return formula::encode_frame({1, text}, formula::Check::sum); };
    erased = erased || request.find("\0331*") != std::string::npos;
    if (request.find("0#") != std::string::npos || sent > all + 2) return model();
    if (!past_the_limit && sent == 6 && request.size() == 1) return Strings{};
    const int number = sent++;
    const std::string text = number == 0         ? "STOCK"
                             : number <= all     ? strf("R{:<240}|", number)
                             : number == all + 1 ? "<EOF>"
                                                 : "<EOT>";
    return Strings{(request.size() > 1 ? "\x06" : "") + frame(text)};
  });
  rig.append("PARGAT.INI", "[formula]\nBAUD=115200 TIMEOUT=0.2\n");
  rig.fails(8, "formula-download out --erase");
  CHECK(!erased);
  CHECK(!rig.exists("out"));
  CHECK(rig.lines("out.terminal-1.partial").size() >= 5);
}

TEST_CASE("<FNF> in answer to an erase is no success, and the records are not saved again") {
  for (const int address : {1, 101}) {
    FormulaRig rig(address, {"A|"});
    rig.set_hook([address](const std::string& request, const auto& model) {
      if (request.find("\0331*") == std::string::npos) return model();
      return Strings{"\x06" + formula::encode_frame({address, "<FNF>"}, formula::Check::sum)};
    });
    for (int round = 0; round < 2; ++round) CHECK_HAS(rig.fails(6, "formula-poll --once"), "saved, but not erased");
    rig.set_hook({});
    rig.ok("formula-poll --once");
    CHECK(rig.lines("out") == Strings{"A"});
    CHECK(rig.ok("formula-download -") == "");
  }
}

TEST_CASE("an erase that a satellite does not hear doubles nothing") {
  FormulaRig rig(101, {"A|"});
  rig.set_hook([first = true](const std::string& request, const auto& model) mutable {
    return request.find("\0331*") != std::string::npos && std::exchange(first, false) ? Strings{} : model();
  });
  CHECK(rig.fails(0, "formula-download out --erase --timeout 0.2") == "");
  CHECK(rig.lines("out") == Strings{"A"});
}

TEST_CASE("<FNF> in answer to the second copy of an erase that worked is a success") {
  FormulaRig rig(1, {"A|"});
  rig.set_hook([first = true](const std::string& request, const auto& model) mutable {
    const Strings frames = model();
    return request.find("\0331STOCK") != std::string::npos && std::exchange(first, false) ? Strings{} : frames;
  });
  rig.ok("formula-download out --name STOCK --erase --timeout 0.2");
  CHECK(rig.lines("out") == Strings{"A"});
}

TEST_CASE("a 7526's block whose checksum is always wrong holds back no other") {
  sim::MultidropOptions options;
  options.actions.assign(25, {'a'});
  options.actions[1] = {'a', 29, {"ODDODDODDO"}};
  const HookedLine rig("dct", std::make_unique<sim::Multidrop>(options), [](const std::string&, const auto& model) {
    Strings frames = model();
    if (join(frames, "").find("ODDODD") != std::string::npos) frames[0].replace(frames[0].size() - 3, 2, "ZZ");
    return frames;
  });
  CHECK_HAS(rig.fails(0, "dct-poll out --once"), "has a checksum that is always wrong");
  CHECK(rig.lines("out").size() == 25);
  CHECK_HAS(join(rig.lines("out.hex"), ""), hex_of("ODDODDODDO"));
}

TEST_CASE("a 7526's characters that the output's encoding lacks are kept as hex") {
  sim::MultidropOptions options;
  options.actions = {{'a',
                      29,
                      {"BADGE\xDB\xDB"
                       "123"}}};
  const HookedLine rig("dct", std::make_unique<sim::Multidrop>(options));
  CHECK_HAS(rig.fails(0, "dct-poll out --once"), "encoding lacks");
  CHECK_HAS(join(rig.lines("out.hex"), ""), "45 DB DB 31");
}

}  // namespace
}  // namespace shopwire::test
