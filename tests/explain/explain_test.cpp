#include "explain/explain.hpp"

#include "support/scales.hpp"

namespace shopwire::test {
namespace {

std::string in_words(const std::string& text, const std::string& name = "file", const std::string& ini = "") {
  std::string words;
  explain::explain_file({name, text}, Config(Ini({"PARGAT.INI", ini})), [&](const explain::Explanation& line) {
    words += (!line.direction ? "" : line.direction == Direction::sent ? "> " : "< ") + line.text + '\n';
  });
  return words;
}

/// Frames such as "> 02 61", as a trace that does not name its tool.
std::string traced(const Strings& frames) { return "12:00 " + join(frames, "\n12:00 ") + '\n'; }

TEST_CASE("a scale's requests, records, refusals and repeats are put into words") {
  const std::string read_vat = "> 08 85 00 4B 21 02 00 00";
  CHECK(in_words(traced({read_vat, read_vat, "< 08 00 03 CB 21 02 00 00 16 42", "< 08 00 03 CB 21 02 00 00 16 42",
                         "> 08 85 00 4B 3D 07 00 00", "< 08 00 03 15 3D 07 00 00", "< 08 00 03 15 EE 00 00 00",
                         "> 08 85 00 48 C1 04 00 00", "< 08 00 03 68 31 04 00 07", "> 08 85 00 4A C1 04 00 03",
                         "< 08 00 03 CA 03 04 00 03", "> 85 00 50 32 01 00 00", "< 00 03 70 32 01 00 00 00 08",
                         "< FF FF"})) ==
        R"(> S 5: read VAT groups, group 2
> S 5: read VAT groups, group 2 (repeat)
< terminal 3: VAT groups, group 2: rate=1642
< terminal 3: VAT groups, group 2: rate=1642 (repeat)
> S 5: read ticket line 7
< terminal 3 refuses: read ticket line 7
< terminal 3 refuses, without saying what
> S 5: block the vendors
< terminal 3: blocked; tickets remain: yes; count of grand totals: 7
> S 5: grand total 3, which clears: vendors, PLUs
< terminal 3 acknowledges: grand total 3, which clears: vendors, PLUs
> S 5: read prices of PLUs, plu 1 (manual's dialect)
< terminal 3: prices of PLUs, plu 1: too short, with 2 bytes where 3 are needed: 00 08 (manual's dialect)
< no frame: FF FF
)");
}

TEST_CASE("every recorded call of the maker's library is understood, as tshark prints it") {
  for (const Vector& call : recorded_vectors()) {
    std::string lines;
    for (const auto& [request, reply] : call.exchanges)
      lines += lower(replace_all(request, " ", "")) + "\n\n0.25\t" + replace_all(reply, " ", ":") + '\n';
    if (lines.empty()) continue;
    const std::string words = in_words(lines, "-", call.ini);
    INFO(call.tool, ": ", words);
    CHECK(count_of(words, "> ") >= call.exchanges.size());
    for (const char* unknown : {"no frame", " file ", "not asked for", "too short"})
      CHECK(count_of(words, unknown) == 0);
  }
}

TEST_CASE("a password in captured traffic is not shown") {
  CHECK(in_words("0885004f12345600\n0800011512345600\n") ==
        "> S 5: the password\n< terminal 1 refuses: the password\n");
}

TEST_CASE("the Formula manuals' frames are put into words") {
  const std::string state = "> 02 65 1B 35 1B 03 44 35 0D";
  CHECK(in_words(traced({state, "< 15", state, "< 06 02 65 3C 41 43 4B 3E 03 42 33 0D",
                         "> 02 65 1B 4F 81 1B 03 37 30 0D", "< 02 65 3C 41 43 4B 3E 03 42 34 0D",
                         "> 02 01 1B 30 2A 1B 03 39 36 0D", "< 02 01 41 2D 32 03 41 36 0D", "> 06",
                         "< 02 01 95 7C 37 03 34 45 0D", "> 15", "< 02 01 95 7C 37 03 34 45 0D"})) ==
        R"(> satellite 101: command 5, the request for its state
< NAK: it refuses the command
> satellite 101: command 5, the request for its state (repeat)
< ACK: the command has arrived
< satellite 101: <ACK>, done
> satellite 101: command O, opening a file terminal=1
< satellite 101: bad check 'B4', where 'B3' is right: '<ACK>'
> terminal 1: command 0, the download '*'
< terminal 1: heading name='A' records=2
> ACK: taken
< terminal 1: record field1='12' field2='7'
> NAK: send that again
< terminal 1: record field1='12' field2='7' (repeat, or its twin)
)");
}

TEST_CASE("the 7526 manual's frames are put into words") {
  const std::string block = "< " + hex_of(
                                       "\x02"
                                       "30777083000\x1E"
                                       "51\x03");
  const std::string words = in_words(traced(
      {"> 02 61 61 31 33 31 03", "< 02 31 30 30 30 30 41 20 30 30 42 39 30 35 44 03", "> 06",
       "> 02 61 61 39 45 32 1E 43 45 03", "< 15", "> 02 61 61 03", block, "> 02 61 61 03", block, "< 02 18 31 39 03"}));
  CHECK_HAS(words, "> terminal a: command 1, status\n< status='10000A 00B90' first_since_reset='yes'");
  CHECK_HAS(words, "> terminal a: command 9E, erase '2<RS>'\n< NAK: it refuses the command\n> terminal a: poll\n");
  CHECK_HAS(words, "< 1 transaction: buffered function=30 data='777' stamp=083000 (repeat)\n< bad checksum: '\\x18'\n");
}

TEST_CASE("the indicator's frames are put into words") {
  CHECK(in_words(traced({"> 81 54", "< 81 54 06 03 35 32 0D", "< 81 54 06 03 35 33 0D", "> 24",
                         "< 02 41 20 2D 30 2E 34 35 30 0D 03"})) ==
        R"(> scale 1: command T, tare
< scale 1: ACK: done
< scale 1: bad check: 81 54 06 03 35 33 0D
> command $, send the weight
< stable=1 weight=-0.450 gross=-0.450
)");
}

TEST_CASE("the records of a .hex file are shown by their fields") {
  const std::string old_header = "02 91 01 00 00 08 95" + repeat(" 00", 10) + " 26 12 20 10 30 00 00 00 00 42 00 01 00";
  CHECK_HAS(in_words("2026-12-20T21:30:00 S 0, ticket line 0: " + old_header),
            "S 0, ticket line 0: ticket header: vendor=2 type=9 total_plus=895");
  CHECK_HAS(in_words("2026-12-20T21:30:00 register 3: 00 00 12 50" + repeat(" 00", 13), "close/ACPLR.ASC.hex"),
            "grams=1250");
  CHECK_HAS(in_words("2026-12-20T21:30:00 terminal 1, record 2 of A: 95 7C", "a", "[formula]\nDIGIT_ORDER=high-first"),
            "field1='21'");
  CHECK_HAS(in_words("2026-12-20T21:30:00 terminal 1, the block with 'a: b': " + hex_of("30777083000\x1E")),
            "data='777'");
}

TEST_CASE("a refusal or garbage in place of any one reply of a trace leaves the rest explained") {
  for (const std::string& name : list_folder(source_path("tests/data/traces"))) {
    if (!name.ends_with(".trace")) continue;
    const Strings lines = lines_of(read_file(source_path("tests/data/traces") / name));
    CHECK(count_of(in_words(join(lines, "\n")), "no frame") == 0);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const std::size_t bytes = lines[i].find(" < ");
      if (bytes == std::string::npos) continue;
      for (const std::string& instead :
           Strings{"15", "08 00 01 15", "02 03", "FF 03 0D", lines[i].substr(bytes + 3, 26)}) {
        Strings damaged = lines;
        damaged[i] = lines[i].substr(0, bytes + 3) + instead;
        const std::string words = in_words(join(damaged, "\n"));
        CHECK(count_of(words, "\n> ") == count_of(join(lines, "\n"), " > "));
      }
    }
  }
}

TEST_CASE("a file without any frame is refused, and a damaged line among frames is named") {
  CHECK_FAILS(in_words("plu;name\n12\n"), Exit::usage, "has no frame");
  CHECK_FAILS(in_words(""), Exit::usage, "is empty");
  CHECK_FAILS(in_words("# shopwire-trace 2 wmplr\n"), Exit::usage, "later version");
  CHECK_HAS(in_words("12:00 > 24\n12:00 < 3"), "line 2 is no frame");
}

}  // namespace
}  // namespace shopwire::test
