#include "formula/frame.hpp"
#include "support/wire.hpp"

// What goes wrong with Formula terminals in daily use.

namespace shopwire::test {
namespace {

struct LoadedLine : SimulatedLine {
  LoadedLine(const std::string& records, std::string_view options) {
    write("records", records);
    plug_in("formula", strf("--load records {}", options));
    append("PARGAT.INI", "SEPARATOR=|\n");
  }
};

TEST_CASE("a loaded table is left out if TABLE names it, and is named if not") {
  const LoadedLine rig("1|2\n", "--id 1 --sends-tables");
  rig.ok("formula-sendfile - --table ITEMS --fields A:5", "x\n");
  std::filesystem::remove_all(rig.path("shopwire-state"));  // As if other software had loaded it.
  CHECK_HAS(rig.run("formula-download out").err, "STOCK (1 record), ITEMS (1 record)");
  rig.append("PARGAT.INI", "[terminal 1]\nTABLE=ITEMS FIELDS=A:5\n");
  CHECK(rig.run("formula-poll --once --erase").err == "");
  CHECK(rig.lines("TERM01.DAT") == Strings{"1|2"});
  CHECK(rig.ok("formula-download - --name ITEMS") == "x\n");
}

TEST_CASE("a terminal that is deaf after sending gives each record once, with TX_SLEEP and without") {
  for (const char* options : {"--deaf 8", "--deaf 8 --no-count", "--deaf 40 --no-count"}) {
    for (const char* setting : {"", "TX_SLEEP=60"}) {
      CAPTURE(options);
      const LoadedLine rig("1\n2\n2\n3\n", strf("--id 1 {}", options));
      rig.append("PARGAT.INI", strf("TIMEOUT=0.15 {}\n", setting));
      rig.ok("formula-download out --erase");
      CHECK(rig.lines("out") == Strings{"1", "2", "2", "3"});
    }
  }
}

TEST_CASE("a terminal need not answer the reset of its index") {
  for (const char* way : {"bare-ack", "ignored"}) {
    const LoadedLine rig("1\n2\n", strf("--id 1 --index-reset {}", way));
    CHECK(rig.ok("formula-download - --timeout 0.1") == "1\n2\n");
  }
}

TEST_CASE("the settings that the manual gives serve the terminal of f734drv") {
  const std::string manual = read_file(source_path("docs/formula.md"));
  const std::size_t start = manual.find("```ini\n", manual.find("f734drv")) + 7;
  const std::string settings =
      replace_all(manual.substr(start, manual.find("```", start) - start), "/dev/ttyUSB0", "line");
  for (const char* command : {"formula-download TERM01.DAT --erase", "formula-poll --once --erase"}) {
    const LoadedLine rig("F1\n22\n", "--id 1 --f734drv --deaf 100");
    rig.write("PARGAT.INI", settings);
    CHECK(rig.run(command).err == "");
    CHECK(rig.lines("TERM01.DAT") == Strings{"F1", "22"});
    CHECK(rig.ok("formula-download -") == "");
  }
}

TEST_CASE("a heading above the current records is no record") {
  const LoadedLine rig("1\n2\n3\n", "--id 1 --current-heading");
  CHECK(rig.ok("formula-download - --current 2") == "1\n2\n");
  CHECK(rig.ok("formula-download - --current 9") == "1\n2\n3\n");
  rig.ok("formula-download out --current 9 --erase");
  CHECK(rig.lines("out") == Strings{"1", "2", "3"});
  CHECK(rig.ok("formula-download - --current 9") == "");
}

TEST_CASE("with HEADING_COUNT=0, a number in the heading that changes repeats nothing") {
  const LoadedLine rig("1\n2\n", "--id 1");
  rig.append("PARGAT.INI", "HEADING_COUNT=0\n[terminal 1]\n");
  CHECK_HAS(rig.ok("formula-poll --once"), "\"file\":\"STOCK\"");
  rig.ok("formula-cmd record 3");
  rig.ok("formula-poll --once");
  CHECK(rig.lines("TERM01.DAT") == Strings{"1", "2", "3"});
}

TEST_CASE("six equal cans draw no warning, and once they are saved they take one pass a round") {
  const LoadedLine rig(repeat("7|1\n", 6), "--id 1-2,101 --no-count");
  rig.append("PARGAT.INI", "[terminal 1]\n[terminal 2]\nDOWNLOAD=record ERASE=1\n[satellite 101]\n");
  CHECK(rig.run("formula-poll --once").err == "");
  rig.ok("formula-poll --once --trace trace");
  for (const char* file : {"TERM01.DAT", "TERM02.DAT", "SAT101.DAT"}) CHECK(rig.lines(file).size() == 6);
  CHECK(count_of(rig.read("trace"), "> 02 01 1B 30 2A") == 1);
  CHECK(count_of(rig.read("trace"), "> 02 65 1B 30 2A") == 1);
}

TEST_CASE("formula-find waits as long as TIMEOUT says") {
  const SimulatedLine rig("formula", "--id 1 --delay 400");
  rig.append("PARGAT.INI", "TIMEOUT=5\n");
  CHECK_HAS(rig.ok("formula-find --id 1"), "terminal");
}

TEST_CASE("raw --multiple prints replies that end with <EOF>") {
  Wire wire;
  const auto tool = wire.start("formula-cmd raw 0X --multiple --port line --timeout 1");
  wire.take(10);
  wire.say("\x06");
  for (const char* text : {"one", "<EOF>"}) {
    wire.say(formula::encode_frame({1, text}, formula::Check::sum));
    wire.expect("06");
  }
  CHECK(tool->wait().out == "one\n<EOF>\n");
}

TEST_CASE("a full terminal is called full") {
  const SimulatedLine rig("formula", "--id 1 --records 0 --memory 4");
  CHECK_HAS(rig.fails(6, "formula-cmd record 123456"), "is full");
}

TEST_CASE("a satellite that holds records is not set up again") {
  const SimulatedLine rig("formula", "--id 101 --records 2");
  CHECK_HAS(rig.fails(7, "formula-setup --from 101 --id 102"), "holds 2 records");
  rig.ok("formula-setup --from 101 --id 102 --force");
}

TEST_CASE("with DIGIT_ORDER=plain, a byte above 7F is a letter") {
  Wire wire;
  wire.write("PARGAT.INI", "[formula]\nPORT=line DIGIT_ORDER=plain TIMEOUT=20\n");
  const auto tool = wire.start("formula-download - --id 101");
  wire.take(10);
  wire.say("\x06");
  for (const char* text : {"CAFF\xC8", "<EOF>"}) {
    wire.say(formula::encode_frame({101, text}, formula::Check::sum));
    wire.expect("06");
  }
  CHECK(tool->wait().out == "CAFFÈ\n");
}

}  // namespace
}  // namespace shopwire::test
