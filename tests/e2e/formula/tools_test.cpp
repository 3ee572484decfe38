#include "formula/frame.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

/// What the ledger says a device scanned, as lines with spaces between the fields.
Strings scanned(const Sandbox& box, int id) {
  Strings records;
  for (const std::string& line : box.lines("ledger")) {
    if (line.starts_with(strf("{} ", id)))
      records.emplace_back(trim(replace_all(line.substr(line.find(' ')), "|", " ")));
  }
  return records;
}

std::string from(int id, const std::string& text) { return formula::encode_frame({id, text}, formula::Check::sum); }

TEST_CASE("a download is on the disk before the erase is sent, and every frame of both is acknowledged") {
  Wire wire;
  const auto tool = wire.start("formula-download out --port line --id 13 --separator ; --erase --timeout 20");
  wire.expect("02 0D 1B 30 23 1B 03 39 42 0D");
  wire.say("\x06" + from(13, "<ACK>"));
  wire.expect("02 0D 1B 30 2A 1B 03 41 32 0D");
  wire.say("\x06");
  for (const char* text : {"A-2", "\x95|F|", "<X>", "<EOF>", "FORMULA734", "F", "<EOF>", "<EOT>"}) {
    wire.say(from(13, text));
    wire.expect("06");
  }
  wire.expect("02 0D 1B 31 2A 1B 03 41 33 0D");
  CHECK(wire.read("out") == "12;F\r\n<X>\r\nF\r\n");
  wire.say("\x06" + from(13, "<WAI>"));
  wire.expect("06");
  wire.say(from(13, "<DEL>"));
  wire.expect("06");
  wire.expect("02 0D 1B 30 23 1B 03 39 42 0D");
  wire.say("\x06" + from(13, "<ACK>"));
  wire.expect("02 0D 1B 30 2A 1B 03 41 32 0D");
  wire.say("\x06" + from(13, "<EOT>"));
  wire.expect("06");
  CHECK(tool->wait().code == 0);
}

TEST_CASE("terminals 2, 3, 13 and 17, with an echo, in every format") {
  const SimulatedLine rig("formula", "--id 2,3,13,17 --echo --ledger ledger --twins 0.3 --remembers");
  for (const int id : {2, 3, 13, 17}) {
    CHECK(lines_of(rig.ok(strf("formula-download - --id {}", id))) == scanned(rig, id));
    CHECK(lines_of(rig.ok(strf("formula-download - --id {} --name STOCK", id))) == scanned(rig, id));
  }
  const std::string first = scanned(rig, 2)[0];
  CHECK(rig.ok("formula-download - --id 2 --current 1 --format csv") == replace_all(first, " ", ",") + '\n');
  CHECK(lines_of(rig.ok("formula-download - --id 2 --format json"))[0] ==
        R"({"id":2,"file":"STOCK","fields":[")" + replace_all(first, " ", "\",\"") + "\"]}");
  CHECK_HAS(rig.fails(6, "formula-download - --id 2 --name NOSUCH"), "ResultCode 114, extended 202");
  CHECK_HAS(rig.fails(3, "formula-download - --id 9 --timeout 0.02"), "code 3 (ResultCode 112)");
  rig.ok("formula-download out --id 2 --current 4 --erase");
  rig.ok("formula-download out --id 2 --append --erase");
  rig.ok("formula-download out --id 2 --erase");
  rig.ok("formula-download out --id 2");
  CHECK(rig.lines("out") == scanned(rig, 2));
  rig.ok("formula-download out --id 3 --erase");
  CHECK(rig.lines("out") == scanned(rig, 3));
  CHECK(rig.lines_of_all("out.") == scanned(rig, 2));
}

TEST_CASE("a satellite that goes on receiving loses nothing") {
  const SimulatedLine rig("formula", "--id 101 --records 30 --scans 40 --scan-rate 0.3 --twins 0.2 --ledger ledger");
  for (int run = 0; run < 60 && rig.lines("out").size() < 70; ++run)
    rig.ok("formula-download out --id 101 --append --erase");
  CHECK(rig.lines("out").size() == 70);
  CHECK(rig.lines("out") == scanned(rig, 101));
}

TEST_CASE("each assumption has a setting") {
  const SimulatedLine rig("formula", "--check xor --digit-order high-first --source-byte --no-count --ledger ledger");
  rig.append("PARGAT.INI", "CHECK=xor SOURCE_BYTE=1\n");
  CHECK_HAS(rig.fails(0, "formula-download -"), "try DIGIT_ORDER=high-first");
  rig.append("PARGAT.INI", "DIGIT_ORDER=high-first\n");
  const Result result = rig.run("formula-download - --id 101");
  CHECK(result.err.empty());
  CHECK(lines_of(result.out)[0].substr(3) == scanned(rig, 101)[0]);
}

TEST_CASE("files for a terminal are checked first, and never left half sent") {
  const SimulatedLine rig("formula", "--records 0 --memory 40 --ledger ledger");
  rig.append("PARGAT.INI", "[terminal 1]\nTABLE=PRICES FIELDS=CODE:4:digits,NAME:10:left\n");
  rig.write("p.csv", "Code;Name\r\n1;\"A;B\"\r\n22;C\r\n");
  rig.ok("formula-sendfile p.csv");
  CHECK(rig.ok("formula-download - --name PRICES") == "1 A;B\n22 C\n");
  CHECK_HAS(rig.fails(4, "formula-sendfile -", "1|A\n2x|B\n"), "line 2: field CODE");
  CHECK_HAS(rig.fails(6, "formula-sendfile -", repeat("1|AAAAAAAAAA\n", 5)), "cancelled");
  rig.fails(6, "formula-download - --name PRICES");
  const std::string through = "formula-sendfile - --id 101 --terminal 2";
  CHECK_HAS(rig.fails(4, through, repeat("x", 246)), "at most 245");
  CHECK_HAS(rig.fails(4, through, repeat(repeat("x", 200) + '\n', 308)), "60 KB");
  CHECK_HAS(rig.fails(4, through, "Żurek"), "ASCII");
  CHECK_HAS(rig.fails(7, through, repeat("0123456789\n", 5)), "extended 204");
  CHECK(rig.ok("formula-cmd --id 101 file-state 2") == "absent\n");
  rig.ok("formula-cmd --id 101 polling-off");
  rig.fails(7, through + " --wait 0.1", "old\n");
  CHECK_HAS(rig.fails(6, through, "new\n"), "--replace");
  rig.ok(through + " --replace", "a\nb\n");
  rig.ok("formula-cmd --id 101 polling-on");
  rig.ok("formula-sendfile - --id 101 --terminal 3 --single --wait 20", "c\n");
  CHECK(rig.lines("ledger") == Strings{"delivered 2 a", "delivered 2 b", "delivered 3 c"});
}

/// A terminal and a satellite, and formula-cmd.
struct CommandRig : SimulatedLine {
  CommandRig() : SimulatedLine("formula", "--records 2 --busy 2 --delivery 100 --ledger ledger") {}

  std::string ask(std::string_view command) const { return ok(strf("formula-cmd {}", command)); }
  void order(std::string_view command) const { CHECK(ask(command) == ""); }
  /// The one frame that an order sends, without its framing.
  std::string sent_by(std::string_view command) const {
    remove_file(path("sent.log"));
    order(strf("{} --trace sent.log", command));
    const auto trace = parse_trace(TextFile::read(show(path("sent.log")), Charset::utf8));
    const std::string frame(chars_of(trace.at(0).frames.at(0).bytes));
    return frame.substr(3, frame.rfind('\x1B') - 3);
  }
};

TEST_CASE("formula-cmd tells what a device is") {
  const CommandRig rig;
  CHECK(rig.ask("state") == "RUN\n");
  CHECK(rig.ask("name") == "F734\n");
  CHECK(rig.ask("version") == "v.4/r.2\n");
  CHECK(rig.ask("memory") == "512 Kbyte\n");
  CHECK(rig.ask("--id 101 name") == "RF-SAT/N\n");
}

TEST_CASE("formula-cmd sets a terminal's clock") {
  const CommandRig rig;
  rig.order("set-clock 2031-02-03T04:05:06");
  CHECK(rig.ask("clock").starts_with("2031-02-03T04:0"));
}

TEST_CASE("formula-cmd shows a text, and starts the program") {
  const CommandRig rig;
  rig.order("display Hello there --beep");
  CHECK(rig.lines("ledger").back() == "display 1 Hello there<BEL>");
  rig.order("start");
  CHECK(rig.lines("ledger").back() == "started 1 after 0 program lines");
}

TEST_CASE("formula-cmd opens and closes a terminal's file") {
  const CommandRig rig;
  rig.order("close");
  CHECK(rig.ask("open-name") == "\n");
  rig.order("open STOCK");
  CHECK(rig.ask("open-name") == "STOCK\n");
}

TEST_CASE("formula-cmd adds and deletes a terminal's records") {
  const CommandRig rig;
  for (const char* command : {"open STOCK", "delete all", "record 1|a", "record 22|b", "delete current"})
    rig.order(command);
  CHECK(rig.ask("raw 0* --multiple") == "STOCK-1\n22|b\n<EOF>\n<EOT>\n");
  CHECK(rig.ask("raw <ESC>5<ESC>") == "<RUN>\n");
}

TEST_CASE("formula-cmd switches a satellite's polling") {
  const CommandRig rig;
  rig.order("--id 101 polling-off --temporary");
  CHECK(rig.ask("--id 101 state") == "STOP\n");
  rig.order("--id 101 polling-on 2-5");
  CHECK(rig.ask("--id 101 state") == "RUN\n");
  CHECK_HAS(rig.fails(6, "formula-cmd --id 101 file-state 1"), "extended 201");
}

TEST_CASE("formula-cmd leaves a file in a satellite, and cancels it") {
  const CommandRig rig;
  rig.order("--id 101 record 2 hi");
  CHECK(rig.ask("--id 101 file-state 2") == "present\n");
  CHECK(rig.ask("--id 101 cancel 2") == "cancelled\n");
  CHECK(rig.ask("--id 101 file-state 2") == "absent\n");
}

TEST_CASE("formula-cmd gives a satellite a new address") {
  const CommandRig rig;
  rig.order("--id 101 program 150 2-5");
  CHECK(rig.ask("--id 150 state") == "RUN\n");
}

TEST_CASE("the orders that show no result send their own bytes") {
  const CommandRig rig;
  CHECK(rig.sent_by("reset-index") == "0#");
  CHECK(rig.sent_by("--id 101 open 3") == "O\x83");
  CHECK(rig.sent_by("--id 101 close 3") == "C\x83");
  CHECK(rig.sent_by("--id 101 mode network --force") == "M0");
  CHECK(rig.sent_by("--id 101 timings 12 2 7 40") == "P0375006202181250");
}

TEST_CASE("formula-cmd refuses what the device would misread") {
  const CommandRig rig;
  for (const char* command : {"file-state 1", "raw S\\x81", "display \"a\x1B\"", "delete", "--id 101 clock"})
    rig.fails(4, strf("formula-cmd {}", command));
}

TEST_CASE("a satellite whose memory has failed is code 7") {
  CHECK_HAS(SimulatedLine("formula", "--fault ram").fails(7, "formula-cmd --id 101 state"), "extended 205");
}

TEST_CASE("find, set up, and load a program") {
  const SimulatedLine rig("formula", "--id 3,100 --only-baud 19200 --ledger ledger");
  rig.fails(3, "formula-find --id 3 --timeout 0.02");
  CHECK(rig.ok("formula-find --id 3,100 --all-speeds --timeout 0.2 --format csv") ==
        "id,kind,state,name,line\n3,terminal,RUN,F734,19200 8M1\n100,satellite,EEPROM,RF-SAT/N,19200 8M1\n");
  rig.append("PARGAT.INI", "BAUD=19200\n");
  rig.ok("formula-setup --id 107");
  CHECK(rig.ok("formula-cmd --id 107 state") == "RUN\n");
  rig.write("p.hex", ":0300300002337A1E\n:00000001FF\n");
  CHECK_HAS(rig.fails(4, "formula-hexload p.hex --id 3"), "--allow-assumed");
  rig.ok("formula-hexload p.hex --id 3 --allow-assumed");
  CHECK(rig.lines("ledger").back() == "started 3 after 2 program lines");
}

TEST_CASE("the poller's settings and events") {
  SimulatedLine rig;
  rig.write("records", "4902030060442|1|\n4902030060443|2|\n");
  rig.plug_in("formula", "--id 1-3,101-103 --load records --busy 2 --group 2:102 --group 3:103 --ledger ledger");
  rig.append("PARGAT.INI",
             "TIMEOUT=0.3 GROUP_TIME=5\n[terminal 1]\nFILE=a SEPARATOR=59 CHECK_DIGIT=ean\n[terminal 9]\n[terminal "
             "2]\nDOWNLOAD=record ERASE=1\n[terminal 3]\nENABLED=0\n"
             "[satellite 101]\nFILE=s.csv\n[satellite 102]\nGROUP=2 FILE=s.csv\n[satellite 103]\nGROUP=3 FILE=s.csv\n");
  const Result result = rig.run("formula-poll --once");
  CHECK(result.code == 3);
  for (const char* part :
       {R"("id":1,"file":"STOCK","fields":["4902030060443","2"],"flag":)", R"("id":9,"code":3,"result_code":112)",
        R"("id":9,"state":"closed")", R"("id":103,"records":2)"})
    CHECK_HAS(result.out, part);
  rig.fails(3, "formula-poll --once --erase");
  CHECK(rig.read("a") == "4902030060442;1\r\n4902030060443;2\r\n");
  CHECK(rig.lines("TERM02.DAT").size() == 2);
  CHECK(rig.lines("s.csv").size() == 6);
  CHECK_FALSE(rig.exists("TERM03.DAT"));
  CHECK(rig.ok("formula-download - --id 1").empty());
  CHECK(rig.read("ledger").find("collision") == std::string::npos);
  rig.ok("formula-cmd --id 101 polling-on");
  rig.ok("formula-cmd --id 102 polling-on");
  CHECK(rig.lines("ledger").back() == "collision 102 101");
}

TEST_CASE("a table that erasing leaves in the terminal is not saved at every round") {
  const SimulatedLine rig("formula", "--id 1 --records 2 --sends-tables");
  rig.append("PARGAT.INI", "[terminal 1]\nERASE=1\n");
  rig.write("other.ini", "STATE_DIR=other\n[formula]\nPORT=line\n");  // So the poller does not know the table.
  rig.ok("formula-sendfile - --table T --fields A:5 --ini other.ini", "x\n");
  rig.ok("formula-poll --once");
  rig.ok("formula-poll --once");
  CHECK(rig.lines("TERM01.DAT").size() == 3);
}

TEST_CASE("immediate mode, until stopped") {
  const SimulatedLine rig("formula", "--id 101 --immediate --records 8 --twins 0.5 --ledger ledger");
  rig.append("PARGAT.INI", "[satellite 101]\nMODE=immediate\n");
  const auto poller = rig.start("formula-poll");
  wait_until([&] { return rig.lines("SAT101.DAT").size() == 8; });
  CHECK(poller->stop().code == 0);
  CHECK(rig.lines("SAT101.DAT") == scanned(rig, 101));
}

}  // namespace
}  // namespace shopwire::test
