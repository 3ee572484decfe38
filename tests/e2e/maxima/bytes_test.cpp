#include "support/scales.hpp"

// The drivers against literal bytes: the maker's recorded calls, the manual's example, and the protocol's tables.

namespace shopwire::test {
namespace {

/// Answers in the library's dialect, with `data` after each read's header.
MockScale::Handler echoing(const std::function<std::string(const Bytes& request)>& data = {}) {
  return [data](const std::string& request) -> Strings {
    const Bytes bytes = hex(request);
    return {strf("08 00 01 {:02X} {} {}", bytes[3] | 0x80, request.substr(12, 11),
                 bytes[3] == 0x4B && data ? data(bytes) : "")};
  };
}

struct Rig : Sandbox {
  explicit Rig(MockScale::Handler handler) : scale(std::move(handler)) {
    write("PARGAT.INI", scale_ini(scale.endpoint()));
  }
  MockScale scale;
};

TEST_CASE("all 150 recorded calls give the same requests and lines") {
  const auto vectors = recorded_vectors();
  REQUIRE(vectors.size() == 150);
  for (const Vector& vector : vectors) {
    const std::string command = vector.tool + ' ' + join(vector.arguments, " ") +
                                (vector.input || vector.output ? " DATA.ASC" : "") +
                                (vector.tool == "wmtotik" ? " 0" : "");
    CAPTURE(command);
    Rig rig([&](const std::string& request) -> Strings {
      for (const auto& [asked, reply] : vector.exchanges) {
        if (asked == request) return {reply};
      }
      return {"08 00 01 15"};
    });
    rig.append("PARGAT.INI", vector.ini);
    if (vector.input) rig.write("DATA.ASC", encode_text(*vector.input, Charset::windows1252) + "\r\n");
    CHECK(rig.ok(command).empty());
    Strings expected;
    for (const auto& exchange : vector.exchanges) expected.push_back(exchange.first);
    CHECK(join(rig.scale.take_requests(), "\n") == join(expected, "\n"));
    if (vector.output) CHECK(decode_text(rig.read("DATA.ASC"), Charset::windows1252) == *vector.output + "\r\n");
    if (vector.tool == "wmbloq")
      CHECK(rig.read("bloqinfo.asc") == "CORRELATIVE GRAN TOTAL: 7\r\nREMAINING TICKETS: NO\r\n");
    CHECK(!rig.exists("ORDENES.ERR"));
  }
}

TEST_CASE("the manual's example reads with no setting, and its dialect is written only when allowed") {
  Rig rig([](const std::string& request) -> Strings {
    if (request.starts_with("80 00 51")) return {"00 01 71 00 01 00 00"};
    if (request != "80 00 50 00 01 00 00") return {};
    return {"00 01 70 00 01 00 00 20 20 43 41 52 4e 49 43 41 53 20 4d 55 a5 45 5a 20 53 2e 41 2e 20 20 20"};
  });
  rig.append("PARGAT.INI", "RESEND=adaptive\n");
  CHECK(rig.ok("wmcar S 0 1 1 -") == "S 00 01   CARNICAS MUÑEZ S.A.   \n");
  CHECK(rig.scale.take_requests() == Strings{"08 80 00 4B 00 01 00 00", "80 00 50 00 01 00 00"});
  rig.append("PARGAT.INI", "DIALECT=manual\n");
  CHECK_HAS(rig.fails(4, "wmcaw -", "S 00 01 Ñ"), "--allow-assumed");
  CHECK(rig.scale.take_requests().empty());
  rig.ok("wmcaw - --allow-assumed", "S 00 01 Ñ");
  CHECK(rig.scale.take_requests() == Strings{"80 00 51 00 01 00 00 A5" + repeat(" 20", 23)});
}

TEST_CASE("wmpass sends BCD digits, and the password reaches no log or trace") {
  Rig rig([](const std::string& request) -> Strings {
    return {request == "08 85 00 4F 12 34 56 00" ? "08 00 01 CF 12 34 56 00" : "08 00 01 15" + request.substr(11)};
  });
  rig.ok("wmpass S 5 123456 --trace t.log");
  CHECK(rig.scale.take_requests() == Strings{"08 85 00 4F 12 34 56 00"});
  const std::string shown =
      rig.fails(6, "wmpass S 5 987654 --trace t.log") + rig.fails(4, "wmpass 987654") + rig.fails(4, "wmpass S 987654");
  const std::string all = shown + rig.read("ORDENES.ERR") + rig.read("t.log");
  for (const char* secret : {"123456", "987654", "12 34 56", "98 76 54"}) CHECK(all.find(secret) == std::string::npos);
  CHECK_HAS(rig.read("t.log"), "> 08 85 00 4F XX XX XX 00");
}

TEST_CASE("wmclrcmd and wmclrmerm write zeros to 100 and 50 registers") {
  Rig rig(echoing());
  rig.ok("wmclrcmd S 5");
  Strings requests = rig.scale.take_requests();
  REQUIRE(requests.size() == 100);
  CHECK(requests[0] == "08 85 00 4C 2E 00 00 00" + repeat(" 00", 14));
  CHECK(requests[99] == "08 85 00 4C 2E 63 00 00" + repeat(" 00", 14));
  rig.ok("wmclrmerm S 5 1");
  requests = rig.scale.take_requests();
  REQUIRE(requests.size() == 50);
  CHECK(requests[49] == "08 85 00 4C 30 31 00 01" + repeat(" 00", 13) + " 99");
}

TEST_CASE("logos travel last row first, with black as 1 and the leftmost pixel in the top bit") {
  struct Logo {
    std::string name;
    std::string file;
    std::string last_row;
    std::size_t rows;
  };
  for (const Logo& logo : {Logo{"logo", "26", "5F 00", 96}, Logo{"form", "27", "FF 01", 512}}) {
    Rig rig(echoing(
        [](const Bytes& request) { return (request[5] == 0 && request[6] == 0 ? "80" : "00") + repeat(" 00", 53); }));
    rig.ok(strf("wm{}r S 1 l.bmp", logo.name));
    Strings requests = rig.scale.take_requests();
    REQUIRE(requests.size() == logo.rows);
    CHECK(requests.front() == strf("08 81 00 4B {} {} 00", logo.file, logo.last_row));
    const std::string bmp = rig.read("l.bmp");
    REQUIRE(bmp.size() == 62 + 56 * logo.rows);
    CHECK(hex_of(bmp.substr(26, 4)) == "01 00 01 00");
    CHECK(hex_of(bmp.substr(54, 8)) == "00 00 00 00 FF FF FF 00");
    CHECK(hex_of(bmp.substr(bmp.size() - 56, 2)) == "7F FF");
    rig.ok(strf("wm{}w S 1 l.bmp", logo.name));
    requests = rig.scale.take_requests();
    REQUIRE(requests.size() == logo.rows);
    CHECK(requests.front() == strf("08 81 00 4C {} {} 00{}", logo.file, logo.last_row, repeat(" 00", 54)));
    CHECK(requests.back() == strf("08 81 00 4C {} 00 00 00 80{}", logo.file, repeat(" 00", 53)));
  }
}

TEST_CASE("a label is as long as its first two bytes say, and its last block is filled with FF") {
  // The maker's library takes this label of 29 bytes, and sends it as `block`.
  const std::string label = "00 1D 00 01 1F 26 2D 34 3B 42 49 50 57 5E 65 6C 73 7A 81 88 8F 96 9D A4 AB B2 CC E9 C7";
  const std::string block = label + " FF FF FF";
  Rig rig(echoing([&](const Bytes& request) {
    if (request[7] == 4) return (request[5] == 0 ? "01 50" : "55 55") + repeat(" 55", 30);
    return request[7] == 3 ? repeat("FF ", 32) : block;
  }));
  rig.ok("wmlabelr S 0 2 label.bin");
  CHECK(rig.scale.take_requests() == Strings{"08 80 00 4B 2F 00 00 02"});
  CHECK(rig.read("label.bin") == raw(label) + std::string(1024 - 29, '\0'));
  rig.write("makers.bin", raw(label));
  for (const char* file : {"label.bin", "makers.bin"}) {
    CHECK(rig.run(strf("wmlabelw S 0 2 {}", file)).err == "");
    CHECK(rig.scale.take_requests() == Strings{"08 80 00 4C 2F 00 00 02 " + block});
  }
  CHECK_HAS(rig.run("wmlabelr S 0 4 long.bin").err, "CRC");
  CHECK(rig.read("long.bin") == "\x01\x50" + repeat("U", 334) + std::string(1024 - 336, '\0'));
  const Result sent = rig.run("wmlabelw S 0 4 long.bin");
  CHECK(sent.code == 0);
  CHECK_HAS(sent.err, "CRC is wrong");
  CHECK_HAS(rig.fails(7, "wmlabelw S 0 3 label.bin --verify"), "differs");
  CHECK_HAS(rig.fails(7, "wmlabelr S 0 3 none.bin"), "has no label 3");
  CHECK(!rig.exists("none.bin"));
}

TEST_CASE("a negative day or hour prints with its sign") {
  Rig rig(echoing([](const Bytes& request) {
    return request[4] == 9 ? "03 12 20 02 99 99 98 77 00" : "09 03 12 20 02 99 99 98 77";
  }));
  CHECK(rig.ok("wmcdir S 0 0 0 -") == "S 00 00 03 12 2002 00000000-122 0 0\n");
  CHECK(rig.ok("wmchor S 0 0 0 -") == "S 00 00 09 03 12 2002 00000000-122\n");
}

TEST_CASE("an odd value is printed with a warning, and so is the rest of the record") {
  Rig rig(echoing([](const Bytes& request) {
    if (request[7] > 0) return hex_of("Harina\r\n") + repeat(" 00", 16);
    return hex_of("PAN") + repeat(" 20", 21) + " 00 01 50" + repeat(" 00", 18) + " 07" + repeat(" 00", 11) +
           " 2A BC DE F0 00 00 00 00 00";
  }));
  const Result read = rig.run("wmplr S 0 1 1 -");
  CHECK(read.code == 0);
  CHECK_HAS(read.out,
            " 000150 0 000000 000000 000000 000000 00 00 0 0 00 7 0 00 00 000000 000000 00 00 2ABCDEF0000000 ");
  CHECK_HAS(read.err, "register 1");
  rig.append("PARGAT.INI", "INGREDIENTS=1\n");
  CHECK(rig.ok("wmplir S 0 1 1 -") == strf("S 00 00000001 {:24}\n", "Harina"));
}

TEST_CASE("lines that the maker's library takes are sent, with a warning where something is cut") {
  Rig rig(echoing());
  rig.append("PARGAT.INI", "INGREDIENTS=1\n");
  const auto send = [&](std::string_view tool, const std::string& line) {
    const Result result = rig.run(strf("{} -", tool), line + "\r\n");
    CHECK_MESSAGE(result.code == 0, result.err);
    return rig.scale.take_requests().at(0).substr(24) + result.err;
  };
  const std::string start =
      strf("S 00 00000001 {:24} 000150 0 000000 000000 000000 000000 00 00 0 0 00 0 0 00 00 ", "PAN");
  CHECK(send("wmplw", start + strf("{:6} {:6} 00 00 {:14} 00 0", "", "", "")) ==
        hex_of("PAN") + repeat(" 20", 21) + " 00 01 50" + repeat(" 00", 42));
  CHECK(send("wmplw", start + "000000 000000 00 00 2ABCDEF0000000 00 0").ends_with(" 2A BC DE F0" + repeat(" 00", 8)));
  const std::string cut = send("wmcaw", "S 00 01 " + repeat("x", 24) + "yz");
  CHECK(cut.starts_with(hex_of(repeat("x", 24))));
  CHECK_HAS(cut, "line 1: field text has room for 24 characters, and loses 'yz'");
  CHECK(send("wmpliw", "S 00 00000001 " + repeat("x", 24)).starts_with(hex_of(repeat("x", 23)) + " 00"));
  CHECK(send("wmtaramw", "S 00 0003 000100").starts_with("00 01 00"));
}

TEST_CASE("tickets are collected from a scale whose refusals name no request") {
  SimulatedShop shop("--bare-refusals --sell 3 --ledger ledger");
  CHECK_HAS(shop.ok("wmtotik /?"), "Usage:");
  shop.ok("totik S 0 0 20000 TOTIK.ASC 1");
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 0 grand totals\n");
  CHECK(!shop.exists("?"));
}

TEST_CASE("a backup brings back the tares, and a label of any length") {
  SimulatedShop shop("--sections 0,1 --plus 5");
  shop.write("label.bin", "\x01\x50" + repeat("U", 334));
  shop.ok("wmlabelw S 0 7 label.bin");
  shop.ok("wmtaramw -", "S 00 0003 000125\n");
  shop.ok("wmbackup S 0 backup");
  shop.ok("wmrestore S 1 backup --verify");
  CHECK(shop.ok("wmtaramr S 1 3 3 -") == "S 01 0003 000125\n");
  shop.ok("wmlabelr S 1 7 back.bin");
  CHECK(shop.read("back.bin") == shop.read("label.bin") + std::string(1024 - 336, '\0'));
}

TEST_CASE("erasing tickets writes the key where the scale's version wants it") {
  for (const bool newer : {true, false}) {
    Rig rig(echoing(
        [&](const Bytes& request) { return request[4] != 0x3C ? "00" : hex_of(newer ? "VERSI 110" : "VERSI 109"); }));
    rig.ok("wmtotik S 0 0 20000 T.ASC 2");
    const std::string data = repeat(" 00", newer ? 5 : 0) + " 54 D0 F0" + repeat(" 00", newer ? 48 : 53);
    Strings requests = rig.scale.take_requests();
    CHECK(requests.at(0) == "08 80 00 4B 3C 08 00 00");
    std::erase_if(requests, [](const std::string& request) { return request.starts_with("08 80 00 4B"); });
    CHECK(requests == Strings{"08 80 00 4C 3D FF FF 00" + data});
  }
}

TEST_CASE("the two file numbers on which manual and library differ are settings") {
  Rig rig(echoing([](const Bytes&) { return repeat("00 ", 24); }));
  rig.append("PARGAT.INI", "PLD_FILE=4 LOT_FILE=51\n");
  rig.ok("wmpldr S 0 0 0");
  rig.ok("wmlotr");
  CHECK(rig.scale.take_requests() == Strings{"08 80 00 4B 04 00 00 00", "08 80 00 4B 33 00 00 00"});
}

TEST_CASE("a reply without its data is garbled, and the old file stays") {
  Rig rig(echoing());
  rig.write("CAR.ASC", "old");
  rig.fails(8, "wmcar");
  CHECK(rig.read("CAR.ASC") == "old");
}

TEST_CASE("of two lines for one PLU, only the later is sent") {
  Rig rig(echoing());
  rig.append("PARGAT.INI", "LAST_PLU=2\n");
  rig.ok("wmprplw -", "S 00 00000001 000111\nS 00 00000002 000222\nS 00 00000001 000999\n");
  CHECK(rig.scale.take_requests() == Strings{"08 80 00 4C 32 02 00 00 00 02 22", "08 80 00 4C 32 01 00 00 00 09 99"});
}

}  // namespace
}  // namespace shopwire::test
