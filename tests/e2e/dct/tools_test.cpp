#include <algorithm>
#include <csignal>

#include "dct/frame.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

/// The ledger's lines of one kind; "" for transactions.
Strings noted(const Sandbox& box, std::string_view kind) {
  Strings lines = box.lines("ledger");
  std::erase_if(lines,
                [&](const std::string& line) { return kind.empty() ? line[1] != ' ' : !line.starts_with(kind); });
  std::ranges::sort(lines);
  return lines;
}

/// A CSV file of transactions, in the ledger's form.
Strings collected(const Sandbox& box, std::string_view file) {
  Strings all;
  for (const std::string& line : box.lines(file)) {
    const Strings cells = split(line, ',');
    if (cells[0] != "terminal") all.push_back(cells[0] + ' ' + cells[2] + cells[3] + cells[4]);
  }
  std::ranges::sort(all);
  return all;
}

std::string sample_folder() { return '"' + show(source_path("config/demo/clocking")) + '"'; }

TEST_CASE("a transaction is on the disk before its ACK, and a block that comes again is written once") {
  Wire wire;
  const auto poller = wire.start("dct-poll t.csv --port line --once --timeout 20");
  for (const char* block : {"30111120000\x1E", "30111120000\03630222120001\x1E"}) {
    wire.expect("02 61 61 03");
    wire.say(dct::encode_reply(block));
    wire.expect("06");
    CHECK(collected(wire, "t.csv").size() == split(block, '\x1E').size() - 1);
  }
  wire.expect("02 61 61 03");
  wire.say("\x15");
  wire.expect("02 61 61 31 33 31 03");
  wire.say(raw("02 31 30 30 30 30 41 20 30 30 42 39 30 35 44 03"));
  wire.expect("06");
  CHECK(poller->wait().code == 0);
}

TEST_CASE("the manual's CMD D example yields a transaction, in both modes") {
  for (const auto& [mode, id] : {std::pair{"7525", "31"}, {"enhanced", "BFC"}}) {
    const SimulatedLine rig("dct", strf("--mode {} --input AB12345678 --input 00420 --echo", mode));
    rig.ok("dct-cmd run \":010:11000:6Enter Dept:20500\"");
    rig.ok("dct-poll t.csv --once");
    CHECK(rig.lines("t.csv").at(1).starts_with(strf("a,{},AB1234567800420,", id)));
  }
}

TEST_CASE("subcommands make the manual's frames") {
  const Sandbox box;
  const std::vector<std::pair<std::string, std::string>> frames{
      {"status", "02 61 61 31 33 31 03"},
      {"service out", "02 61 61 41 30 37 31 03"},
      {"delete 2 JOHN MARY", "02 61 61 39 44 32 4A 4F 48 4E 1E 4D 41 52 59 1E 35 33 03"},
      {"erase 2", "02 61 61 39 45 32 1E 43 45 03"},
      {"reject file=4:3", "02 61 61 43 31 24 34 30 33 1E 34 44 03"},
      {"release first", "02 61 61 4B 58 58 58 58 58 30 33 03"},
      {"raw 9E2<RS>", "02 61 61 39 45 32 1E 43 45 03"},
      {"set-clock 2026-12-20T10:30:00", hex_of(dct::encode_command('a', "4261220103000"))}};
  for (const auto& [command, frame] : frames) CHECK(box.ok("dct-cmd --dry-run " + command) == frame + '\n');
  CHECK(lines_of(box.ok("dct-cmd --dry-run run " + repeat(":6abcdefgh", 25))).size() == 3);
  for (const char* command :
       {"display \"a\x03\"", "add 2 \"a\x1E\"", "accept a@0101", "--address zz status", "cfr-finish 1", "tone 0"})
    box.fails(4, strf("dct-cmd --dry-run {}", command));
}

TEST_CASE("every subcommand, from a script") {
  const SimulatedLine rig("dct", "--busy 2 --ethernet --ledger ledger");
  rig.write("job", R"(# over one port
display Hello
display-hold "Año  1"
version
features
mode enhanced
features
set-clock 2031-02-03T04:05:06
clock
tone 2
polling buffered 5
add 2 JOHN MARY PAUL
delete 2 JOHN
file-status 2
read 2
erase all
output 0:set 7:toggle:5
memory
function 01
release first
turnaround 20
set-variable 5 five
set-variables 6=six 7=seven
variable 7
configuration
link-test ping
cfr-allocate 4
cfr-block 0 01 02 03
cfr-finish 1
cfr-status
peek 0
v 12345
unsolicited on
unsolicited off
allocate 9 1000
reset
run )" + repeat(":6abcdefgh", 20) +
                       ":20200\nstatus\n");
  const std::string output = rig.ok("dct-cmd script job --format csv --allow-assumed");
  for (const char* fact :
       {"ram_kb,25 or more", "ram_kb,256", "time,2031-02-03T04:05", "unused,990", "record,MARY\na,record,PAUL",
        "value,seven", "reply,Lping", "routine,enabled", "in_service,yes", "transactions_waiting,yes"})
    CHECK_HAS(output, fact);
  CHECK_HAS(rig.read("ledger"), "display a \\x12Año  1");
  CHECK(noted(rig, "routine") == Strings{"routine a 010203"});
  CHECK_HAS(rig.fails(6, "dct-cmd delete 2 NOBODY"), "record not found (file 2)");
  CHECK_HAS(rig.fails(6, "dct-cmd accept OK"), "wrong state");
  CHECK_HAS(rig.fails(6, "dct-cmd allocate 2 100 --save t.csv"), "may not be initialised");
  CHECK(collected(rig, "t.csv").size() == 1);
  CHECK_HAS(rig.ok("dct-cmd status --format json"), R"("in_service":"yes")");
  rig.ok("dct-cmd service out");
  rig.ok("dct-cmd set-clock");
  CHECK_HAS(rig.ok("dct-cmd status --format json"), R"("in_service":"no")");
}

TEST_CASE("a broadcast is checked at each terminal") {
  const SimulatedLine rig("dct", "--address a-c --badges 1 --ledger ledger");
  rig.append("PARGAT.INI", "TERMINALS=a-c FILE=t.csv\n");
  rig.ok("dct-cmd --address zz set-clock 2031-02-03T04:05:06");
  CHECK(split(rig.ok("dct-cmd --address a-c clock"), 'T').size() == 4);
  CHECK(rig.ok("dct-find --address a-d --format csv").find("\nc,1,0,1,") != std::string::npos);
  CHECK_HAS(rig.fails(3, "dct-cmd --address zz --terminals a-d display Hi --timeout 0.1"), "terminal d did not answer");
  CHECK(noted(rig, "display").size() == 3);
  rig.ok("dct-cmd --address zz reset cool");
  CHECK(collected(rig, "t.csv") == noted(rig, ""));
  CHECK_HAS(rig.fails(7, "dct-poll --once"), "terminal c needs its files");
}

TEST_CASE("a load saves what waits, and its files dump back as they were") {
  const SimulatedLine rig("dct", "--badges 9 --mode enhanced --ledger ledger");
  rig.ok("dct-load --save t.csv " + sample_folder());
  CHECK(noted(rig, "").size() == 9);
  CHECK(collected(rig, "t.csv") == noted(rig, ""));
  for (const char* name : {"0-programs.txt", "2-badges.txt", "8-messages.txt"})
    CHECK(rig.ok(strf("dct-dump {}", name[0])) == read_file(source_path("config/demo/clocking") / name));
  rig.ok("dct-load - --replace 2", "1\n2\n");
  rig.ok("dct-load - --add 2", "3\n");
  rig.ok("dct-load - --delete 2", "1\n");
  CHECK_HAS(rig.fails(7, "dct-load - --replace 2", repeat("123456789\n", 99)), "the old list is kept");
  CHECK(rig.ok("dct-dump 2") == "2\n3\n");
  CHECK_HAS(rig.fails(6, "dct-dump 5"), "not initialised");
  CHECK_HAS(rig.ok("dct-cmd status --format json"), R"("in_service":"yes")");
}

TEST_CASE("a plan, a long parameter record, and a routine") {
  const SimulatedLine rig("dct", "--empty --ledger ledger");
  const std::string zero = "140" + repeat("0", 200) + "1\n;0\n";
  rig.write("f/FILE0.TXT", zero);
  rig.write("f/8.txt", repeat("x\n", 10));
  rig.write("f/R.EXE", raw("4D 5A 00 00 02 00 00 00 02 00 00 00" + repeat(" 00", 20) + repeat(" 02 03 1B 90", 248)));
  rig.write("f/plan.ini", "CFR=r.exe SIZE_9=5000\n");
  CHECK_HAS(rig.fails(4, "dct-load f"), "--allow-assumed");
  rig.ok("dct-load f --allow-assumed");
  CHECK(rig.ok("dct-dump 0") == zero);
  CHECK_HAS(rig.ok("dct-cmd file-status 9 --format json"), R"("reserved":"5000")");
  rig.fails(4, "dct-cfr f/R.EXE");
  rig.ok("dct-cfr f/R.EXE --allow-assumed");
  CHECK(noted(rig, "routine") == Strings(2, "routine a EA00000212" + repeat("00", 27) + repeat("02031B90", 248)));
  rig.append("f/plan.ini", "ALLOCATE_8=wrong\n");
  CHECK_HAS(rig.fails(6, "dct-load f --allow-assumed"), "invalid text or format (file 8)");
}

TEST_CASE("the poller loads a terminal that asks, past a dead one") {
  const SimulatedLine rig("dct", "--address a,c --empty --badges 3 --sequence --ledger ledger");
  const auto poller = rig.start("dct-poll t.csv --address a-c --sequence --timeout 0.2 --load " + sample_folder());
  wait_until([&] { return collected(rig, "t.csv").size() == 6; });
  poller->wait_for("terminal b did not answer");
  CHECK(poller->stop().code == 0);
  CHECK(collected(rig, "t.csv") == noted(rig, ""));
}

TEST_CASE("interactive transactions and validation requests are answered from a list or by a program") {
  SimulatedLine rig;
  rig.write("script", "a badge 0000000001\na badge \"$(touch x)\"\na validate STAFF 0000000001\na validate S 9\n");
  rig.write("list", "0000000001;Good morning\r\n");
  rig.write("judge.sh", "echo \"$1 $2 $3 $4\"; test \"$4\" = 9\n");
  rig.plug_in("dct", "--queue interactive --script script --ledger ledger");
  SUBCASE("list") {
    rig.ok("dct-poll t.csv --once --answer-list list");
    CHECK(noted(rig, "answer") == Strings{"answer a B0#Good morning", "answer a B0#Good morning", "answer a C1#REFUSED",
                                          "answer a C1#REFUSED"});
    CHECK(split(rig.lines("t.csv")[1], ',')[5] + split(rig.lines("t.csv")[2], ',')[5] == "BC");
  }
  SUBCASE("program") {
    rig.ok("dct-poll t.csv --once --answer-program \"/bin/sh judge.sh\"");
    CHECK(noted(rig, "answer") == Strings{"answer a B0#validation a S 9", "answer a C1#transaction a 80 $(touch x)",
                                          "answer a C1#transaction a 80 0000000001",
                                          "answer a C1#validation a STAFF 0000000001"});
  }
  CHECK(rig.lines("t.csv").size() == 3);
  CHECK_FALSE(rig.exists("x"));
}

TEST_CASE("32 terminals deliver 10,000 transactions, each once, on a line that drops or corrupts 2 % of frames") {
  const SimulatedLine rig("dct", "--address all --badges 313 --loss 1% --corrupt 1% --ledger ledger");
  rig.ok("dct-poll t.csv --address all --once --timeout 0.1 --baud 115200");
  REQUIRE(noted(rig, "").size() == 10016);
  CHECK((collected(rig, "t.csv") == noted(rig, "")));
}

}  // namespace
}  // namespace shopwire::test
