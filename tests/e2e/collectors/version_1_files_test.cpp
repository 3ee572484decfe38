#include <set>

#include "dct/frame.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// Today's tools carry on from the files in tests/data/version-1.

namespace shopwire::test {
namespace {

namespace fs = std::filesystem;

void for_each_leftover(std::string_view family, const std::function<void(const Path&)>& carry_on) {
  const Path folder = source_path("tests/data/version-1") / family;
  REQUIRE(list_folder(folder).size() >= 4);
  for (const std::string& name : list_folder(folder)) {
    CAPTURE(name);
    carry_on(folder / name);
  }
}

void unpack(const Path& leftover, const Sandbox& box) {
  fs::copy(leftover, box.path(""), fs::copy_options::recursive);
  if (fs::remove(box.path(".out.witness"))) fs::create_hard_link(box.path("out"), box.path(".out.witness"));
}

bool is_finished(const Path& leftover) { return leftover.filename() == "finished"; }

TEST_CASE("wmtotik completes what release 1.0.0 began") {
  for_each_leftover("tickets", [](const Path& leftover) {
    Strings lines = lines_of(read_file(leftover / "device"));
    bool blocked = false;
    MockScale scale([&](const std::string& request) -> Strings {
      const Bytes bytes = hex(request);
      const std::string place = request.substr(11, 12);
      if (bytes[3] == 0x48 || bytes[3] == 0x4A) blocked = bytes[3] == 0x48;
      if (bytes[3] == 0x4C) lines.clear();
      if (bytes[3] != 0x4B)
        return {strf("08 00 01 {:02X}{}", bytes[3] | 0x80, bytes[3] == 0x4A ? " 00 00 00 00" : place)};
      if (bytes[4] == 60) return {"08 00 01 CB" + place + ' ' + hex_of("VERSI 110")};
      const std::size_t line = bytes[5] + 256U * bytes[6];
      return {line < lines.size() ? "08 00 01 CB" + place + ' ' + lines[line] : "08 00 01 15" + place};
    });
    const Sandbox box;
    unpack(leftover, box);
    box.write("PARGAT.INI", scale_ini(scale.endpoint()));
    const Strings expected = is_finished(leftover) ? box.lines("out") : lines_of(box.ok("wmtotik S 0 0 99 - 0"));
    box.ok("wmtotik S 0 0 20000 out 1");
    CHECK(box.lines("out") == expected);
    const auto paused = scale.pause();
    CHECK(lines.empty());
    CHECK_FALSE(blocked);
    CHECK(expected.size() == 7);
  });
}

TEST_CASE("formula-download completes what release 1.0.0 began") {
  for_each_leftover("formula", [](const Path& leftover) {
    SimulatedLine rig;
    unpack(leftover, rig);
    rig.append("device", "D|4\n");
    rig.plug_in("formula", "--id 1 --load device");
    rig.ok("formula-download out --append --erase --separator |");
    CHECK(rig.lines("out") == Strings{"A|1", "B|2", "C|3", "D|4"});
    CHECK(rig.ok("formula-download -") == "");
  });
}

TEST_CASE("dct-poll completes what release 1.0.0 began") {
  for_each_leftover("dct", [](const Path& leftover) {
    Wire wire;
    unpack(leftover, wire);
    const auto poller = wire.start("dct-poll out --port line --timeout 20");
    wire.expect("02 61 61 03");
    wire.say(dct::encode_reply(replace_all(wire.read("device") + "30NEW120000\n", "\n", "\x1E")));
    wire.expect("06");
    std::set<std::string> badges;
    for (const std::string& line : wire.lines("out")) badges.emplace(words(line).at(2));
    CHECK(badges.size() == 4);
    CHECK(wire.lines("out").size() == 4);
  });
}

TEST_CASE("indicator-log keeps the weighing that release 1.0.0 had only in its journal") {
  for_each_leftover("indicator", [](const Path& leftover) {
    const SimulatedLine rig("indicator", "--weight 2.500");
    unpack(leftover, rig);
    rig.ok("indicator-log out --count 1");
    REQUIRE(rig.lines("out").size() == 2);
    CHECK_HAS(rig.lines("out")[0], "1.250");
    CHECK_HAS(rig.lines("out")[1], "2.500");
  });
}

TEST_CASE("a terminal that release 1.0.0 left out of service is put back") {
  const SimulatedLine rig("dct", "--out-of-service");
  fs::copy(source_path("tests/data/version-1/state"), rig.path("shopwire-state"));
  rig.ok("dct-poll out --once");
  CHECK_HAS(rig.ok("dct-cmd status --format csv"), "in_service,yes");
}

TEST_CASE("a grand total clears the note of a section that release 1.0.0 blocked") {
  const SimulatedShop shop;
  const std::string note = "shopwire-state/" + safe_name(strf("blocked-{}-S0", shop.endpoint.str()));
  shop.write(note, read_file(source_path("tests/data/version-1/state/blocked-127.0.0.2-2003-s0")));
  shop.ok("wmclrgt S 0 3");
  CHECK(!shop.exists(note));
}

}  // namespace
}  // namespace shopwire::test
