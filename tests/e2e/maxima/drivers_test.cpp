#include "support/scales.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("PLUs come back unchanged, in every format") {
  const SimulatedShop shop;
  const std::string lines =
      plu_line(0, 1, "JAMÓN \"IBÉRICO\", 1ª", 4590) + plu_line(0, 2, "=1+1", 5) + plu_line(0, 3, "  CENTRADO", 999999);
  shop.write("plw.asc", lines);
  shop.ok("wmplw --verify");
  shop.ok("wmplr S 0 1 3 PLR.ASC");
  CHECK(shop.read("PLR.ASC") == encode_text(replace_all(lines, "\n", "\r\n"), Charset::windows1252));
  for (const char* file : {"p.csv", "p.jsonl"}) {
    shop.ok(strf("wmplr S 0 1 3 {}", file));
    shop.ok("wmdelplu S 0 1 3");
    CHECK(shop.ok("wmplr S 0 1 1 -") == plu_line(0, 1, "", 0));
    shop.ok(strf("wmplw {}", file));
    CHECK(shop.ok("wmplr S 0 1 3 -") == lines);
  }
  CHECK_HAS(shop.read("p.csv"), ",'=1+1,5,");
  CHECK_HAS(shop.read("p.jsonl"), R"("plu":2,"name":"=1+1","price":5,)");
  CHECK(!shop.exists("ORDENES.ERR"));
}

TEST_CASE("whatever a reader prints, its writer takes") {
  const SimulatedShop shop;
  for (const char* type : {"ca", "fam", "pld", "pl", "pli", "prpl", "iva", "cb", "fim", "vn", "lot", "rel", "tlot",
                           "rac", "co", "cat", "sla", "desp"}) {
    for (const char* format : {"fixed", "csv", "json"}) {
      const std::string text =
          shop.ok(strf("wm{}r S 0 {} - --format {}", type, type == std::string("rel") ? "" : "0 2", format));
      CHECK(shop.ok(strf("wm{}w - --verify", type), text).empty());
    }
  }
}

TEST_CASE("defaults, and ranges that pass the scale's end") {
  const SimulatedShop shop("--plus 50");
  shop.ok("wmcar");
  CHECK(shop.lines("CAR.ASC").size() == 4);
  shop.ok("wmplr");
  CHECK(shop.lines("PLR.ASC").size() == 50);
  CHECK(lines_of(shop.ok("wmplir S 0 48 60 -")).size() == 2);
  CHECK_HAS(shop.fails(6, "wmplr S 0 50 60"), "refused to read plu 50");
  CHECK_HAS(shop.fails(4, "wmplr S 0 0 65537"), "0 to 65535");
  CHECK(shop.ok("wmcmdr S 0 0 24 -").empty());
  shop.tell("order 3");
  CHECK(lines_of(shop.ok("wmcmdr S 0 0 24 -")).size() == 3);
  shop.ok("wmclrcmd S 0");
  CHECK(shop.ok("wmcmdr S 0 0 24 -").empty());
}

TEST_CASE("bad input sends nothing, and its error names the place") {
  HookedShop shop;
  CHECK_HAS(shop.fails(2, "wmplw"), "PLW.ASC does not exist");
  shop.write("PLW.ASC", plu_line(0, 1, "A", 1) + plu_line(0, 65537, "B", 1));
  CHECK_HAS(shop.fails(4, "wmplw"),
            "PLW.ASC, line 2: field plu is '00065537', but must be a whole number from 0 to 65535");
  CHECK_HAS(shop.fails(4, "wmplw -",
                       "S 07 0009999 RIPE CHOPPED TOMATO 1 000100 000075 000050 000010 123456 09 39 1 1 02 1 0 00 25 "
                       "000030 6 00 00841254123567 00 1"),
            "may be missing");
  CHECK_HAS(shop.fails(4, "wmplw -", plu_line(0, 1, "ŻUREK", 1)), "'Ż'");
  CHECK_HAS(shop.fails(4, "wmcbw -", "S 00 00 22CCCCWJJ"), "'W'");
  CHECK_HAS(shop.fails(4, "wmrelw -", "S 00 00 00 00 30 02 2026"), "2026-02-30");
  CHECK_HAS(shop.fails(4, "wmpliw S 0 1 1 - --format csv", "plu,ingredients\n1," + repeat("x", 288)), "at most 287");
  CHECK_HAS(shop.fails(4, "wmplw S 1 0 9 -", plu_line(0, 1, "A", 1)), "none of the 1 line");
  for (const char* command : {"wmdelplu", "wmdelplu S 0 7", "wmclrgt S 0", "wmclrcmd", "wmclrmerm S", "wmlabeler S 0"})
    CHECK_HAS(shop.fails(4, command), "no defaults");
  CHECK(shop.ok("wmplw - --dry-run", plu_line(0, 1, "A", 1)) == plu_line(0, 1, "A", 1));
  shop.ok("wmclrgt S 0 7 --dry-run");
  shop.ok("wmtotik S 0 0 20000 T.ASC 1 --dry-run");
  CHECK(shop.scale.take_requests().empty());
  CHECK(shop.lines("ORDENES.ERR").size() == 14);
}

TEST_CASE("a write says which lines it skipped and which records arrived") {
  const SimulatedShop shop("--plus 5 --sections 0,1");
  const std::string lines =
      plu_line(0, 1, "A", 1) + plu_line(0, 2, "B", 1) + plu_line(1, 3, "C", 1) + plu_line(0, 7, "D", 1);
  CHECK_HAS(shop.fails(0, "wmplw S 0 0 4 -", lines), "skipped 2 lines");
  CHECK_HAS(shop.fails(6, "wmplw -", lines),
            "S 0 refused plu 7; S 0: 2 of 3 records arrived (plu 1-2); S 1: 1 of 1 record arrived (plu 3)");
  CHECK(shop.ok("wmplr S 1 3 3 -") == plu_line(1, 3, "C", 1));
}

TEST_CASE("--verify sees a scale that keeps something else") {
  HookedShop shop;
  shop.set_hooks({}, [](const std::string& request, Strings& replies) {
    if (request.starts_with("08 80 00 4B")) replies[0] = replace_all(replies[0], "16 42", "16 43");
  });
  CHECK_HAS(shop.fails(7, "wmivaw - --verify", "S 00 01 1642"), "rate is '1643', not '1642'");
}

TEST_CASE("drivers without records take their arguments from a file's lines") {
  HookedShop shop;
  shop.write("DEL.ASC", "S 00 0009999\r\nT 01 00000002\r\n");
  shop.ok("wmdelplu DEL.ASC");
  const Strings requests = shop.scale.take_requests();
  REQUIRE(requests.size() == 2);
  CHECK(requests[0].starts_with("08 80 00 4C 01 0F 27 00 20"));
  CHECK(requests[1].starts_with("08 01 00 4C 01 02 00 00 20"));
  shop.write("label02.bin", "\x01" + repeat("x", 255) + std::string(768, '\0'));
  shop.ok("wmlabelw -", "S 00 02 label02.bin\n");
  shop.ok("wmlabelr S 0 2 back.bin");
  CHECK(shop.read("back.bin") == shop.read("label02.bin"));
  shop.ok("wmlabeler -", "S 00 02\n");
  shop.fails(7, "wmlabelr S 0 2 back.bin");
}

TEST_CASE("[table] routes a section to its master and a terminal to itself") {
  const auto answer = [](const std::string& request) { return Strings{"08 00 01 CB" + request.substr(11) + " 16 42"}; };
  MockScale fallback(answer, 2);
  MockScale master(answer, 3, fallback.endpoint().port);
  MockScale slave(answer, 4, fallback.endpoint().port);
  const Sandbox box;
  box.write("pargat.ini",
            scale_ini(fallback.endpoint()) +
                strf("[TABLE] NUM_ENTRIES=2 sec1=1 term1=7 master1=0 IpAsig1={} sec2=1 term2=6 master2=1 ipASig2={}",
                     own_address(4), own_address(3)));
  for (const char* to : {"S 1", "T 7", "S 2", "T 6"}) box.ok(strf("wmivar {} 0 0", to));
  CHECK(master.take_requests() == Strings{"08 81 00 4B 21 00 00 00", "08 06 00 4B 21 00 00 00"});
  CHECK(slave.take_requests() == Strings{"08 07 00 4B 21 00 00 00"});
  CHECK(fallback.take_requests() == Strings{"08 82 00 4B 21 00 00 00"});
}

TEST_CASE("PASSWORD goes first") {
  const SimulatedShop shop("--password 4321");
  CHECK_HAS(shop.fails(6, "wmcar"), "PASSWORD");
  shop.append("PARGAT.INI", "PASSWORD=1\n");
  CHECK_HAS(shop.fails(6, "wmclrgt S 0 1"), "refused the password");
  shop.append("PARGAT.INI", "PASSWORD=004321\n");
  shop.ok("wmcar");
}

TEST_CASE("wmprobe reports the scales that answer, and wmrelw --now removes the drift") {
  const SimulatedShop shop("--drift 7200 --ticket-version 109 --own-port");
  const auto drift = [&] {
    return parse_integer(split(lines_of(shop.ok("wmprobe --format csv --timeout 4"))[1], ',')[7]).value();
  };
  CHECK_HAS(shop.ok("wmprobe --timeout 4"), "terminal 1, library dialect, version 109");
  CHECK(std::abs(drift() - 7200) < 30);
  shop.ok("wmrelw S 0 --now --verify");
  CHECK(std::abs(drift()) < 30);
  CHECK_HAS(shop.fails(3, "wmprobe S 9 --timeout 0.02"), "firewall");
}

TEST_CASE("a load survives loss, duplicates, reordering, damage and stray replies") {
  const SimulatedShop shop("--loss 5% --duplicate 5% --reorder 3% --corrupt 2% --foreign 5% --sections 0,1");
  shop.append("PARGAT.INI", "RESEND=adaptive REINTENTS=6\n");
  std::string lines;
  for (int plu = 0; plu < 150; ++plu) lines += plu_line(1, plu, strf("ARTÍCULO {}", plu), plu);
  shop.ok("wmplw -", lines);
  CHECK(shop.ok("wmplr S 1 0 149 -") == lines);
}

TEST_CASE("--preview sends nothing, and shows the dots that the scale then gets") {
  HookedShop shop;
  std::filesystem::copy(source_path("tests/data/shop-files/shape-large.jpg"), shop.path(""));
  shop.ok("wmlogow S 0 shape-large.jpg --preview p.bmp");
  shop.ok("wmlogow shape-large.jpg --preview p.png");
  CHECK(shop.scale.take_requests().empty());
  for (const char* file : {"shape-large.jpg", "p.png"}) {
    shop.ok(strf("wmlogow S 0 {}", file));
    shop.ok("wmlogor S 0 back.bmp");
    CHECK((shop.read("back.bmp") == shop.read("p.bmp")));
  }
}

}  // namespace
}  // namespace shopwire::test
