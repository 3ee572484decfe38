#include <csignal>

#include "dct/frame.hpp"
#include "support/wire.hpp"

// What goes wrong with IBM terminals in daily use.

namespace shopwire::test {
namespace {

std::string badges(int first, int last) {
  std::string list;
  for (int badge = first; badge <= last; ++badge) list += strf("{:010}\n", badge);
  return list;
}

bool is_in_service(const Sandbox& box) {
  return count_of(box.ok("dct-cmd status --format csv"), "in_service,yes") == 1;
}

void write_program(const Sandbox& box, std::string_view name, const std::string& body) {
  box.write(name, "#!/bin/sh\nPATH=/usr/bin:/bin\n" + body);
  box.set_mode(name, 0755);
}

TEST_CASE("the poller warns of a slow clock and of a terminal out of service, and with SET_CLOCK sets the clock") {
  const SimulatedLine rig("dct", "--drift -3600 --out-of-service");
  const Result first = rig.run("dct-poll out --once");
  CHECK(count_of(first.err, "its clock is 60 minutes slow") == 1);
  CHECK(count_of(first.err, "it is out of service") == 1);
  CHECK_HAS(rig.fails(7, "shopwire status --max-age 600"), "terminal a: its clock is 60 minutes slow");
  rig.ok("dct-cmd service on");
  rig.append("PARGAT.INI", "SET_CLOCK=1\n");
  CHECK_HAS(rig.run("dct-poll out --once").err, "it has been set now");
  CHECK(rig.run("dct-poll out --once").err == "");
  CHECK(is_in_service(rig));
  rig.ok("shopwire status --max-age 600");
}

TEST_CASE("an impossible stamp is warned of once, and each gap in the sequence numbers") {
  const auto warnings_for = [](const std::string& records, std::string_view options) {
    Wire wire;
    const auto poller = wire.start(strf("dct-poll out --port line --timeout 20 {}", options));
    wire.expect("02 61 61 03");
    wire.say(dct::encode_reply(replace_all(records, "~", "\x1E")));
    wire.expect("06 02 61 61 03");
    return poller->stop().err;
  };
  CHECK(count_of(warnings_for("30A10584187~30A10584288~", ""), "no time of day") == 1);
  CHECK_HAS(warnings_for("30A10584187~30A10584290~", "--sequence"), "from sequence number 87 to 90, so 2 transactions");
  CHECK(count_of(warnings_for("30A10584199~30A10584200~30A10584301~", "--sequence"), "sequence") == 0);
}

TEST_CASE("a list that does not fit leaves the old one, in service") {
  const SimulatedLine rig("dct");
  rig.ok("dct-load - --replace 2", badges(1, 50));
  CHECK_HAS(rig.fails(6, "dct-load - --replace 2", badges(1, 200)), "the old list is back");
  CHECK(rig.ok("dct-dump 2 -") == badges(1, 50));
  CHECK(is_in_service(rig));
}

TEST_CASE("after a signal the old list is back, and after a kill nothing puts half a list in service") {
  for (const int signal : {SIGTERM, SIGKILL}) {
    const SimulatedLine rig("dct", "--delay 10");
    rig.ok("dct-load - --replace 2", badges(1, 5));
    rig.write("new", badges(1, 80));
    const auto load = rig.start("dct-load new --replace 2 --trace trace");
    wait_until([&] { return rig.exists("trace") && count_of(rig.read("trace"), "> 02 61 61 39 43") >= 2; });
    load->signal(signal);
    load->wait();
    if (signal == SIGTERM) CHECK(rig.ok("dct-dump 2 -") == badges(1, 5));
    const Result polled = rig.run("dct-poll out --once");
    CHECK(polled.code == 0);
    CHECK(count_of(polled.err, "dct-cmd service") == 0);
    rig.ok("dct-cmd set-clock");
    CHECK(is_in_service(rig) == (signal == SIGTERM));
    if (signal == SIGKILL) CHECK_HAS(rig.fails(7, "dct-cmd service on"), "only a part of list 2");
    rig.ok("dct-load new --replace 2");
    CHECK(rig.ok("dct-dump 2 -") == badges(1, 80));
    CHECK(is_in_service(rig));
  }
}

TEST_CASE("--delete goes on past a badge that is already gone") {
  const SimulatedLine rig("dct");
  rig.ok("dct-load - --add 2", badges(2, 40));
  for (int run = 0; run < 2; ++run) rig.ok("dct-load - --delete 2", badges(1, 38));
  CHECK(rig.ok("dct-dump 2 -") == badges(39, 40));
}

TEST_CASE("a terminal gets the folder as it is on that day, and needs no command 8") {
  SimulatedLine rig("dct", "--refuse 8");
  rig.write("files/0.txt", "140\n:9\n");
  rig.write("files/8.txt", repeat("x\n", 10));
  rig.write("files/2.txt", badges(1, 1));
  const auto poller = rig.start("dct-poll out --load files");
  wait_until([&] { return rig.exists("out"); });
  rig.write("files/2.txt", badges(2, 2));
  rig.ok("dct-cmd reset cool");
  poller->wait_for("is loaded");
  CHECK(rig.ok("dct-dump 2 -") == badges(2, 2));
  rig.write("files/plan.ini", "POLLING=B10\n");
  CHECK_HAS(rig.run("dct-load files").err, "POLLING in plan.ini is not applied");
  CHECK(is_in_service(rig));
}

TEST_CASE("an answer program that is missing stops the start, and one that crashes is logged") {
  const SimulatedLine rig("dct", "--queue interactive --badges 3");
  CHECK_HAS(rig.fails(4, "dct-poll out --once --answer-program nothing-here"), "cannot be run");
  write_program(rig, "crash", "kill -SEGV $$\n");
  CHECK_HAS(rig.fails(7, "dct-poll out --once --answer-program crash"), "crashed");
  CHECK(rig.lines("ORDENES.ERR").size() == 2);
}

TEST_CASE("a hung answer program holds up no other terminal, leaves no child, and its answer is not logged as given") {
  for (const char* mode : {"interactive", "interactive-buffered"}) {
    SimulatedLine rig;
    rig.write("script", "a badge 0000000001\nb badge 0000000002\nb badge 0000000003\n");
    rig.plug_in("dct", strf("--address a-b --queue {} --timer-a 1 --script script --ledger ledger", mode));
    // The program hangs for terminal a, and notes its child.
    write_program(rig, "site/judge", "[ \"$2\" = b ] && exit\nsleep 100 &\necho $! >child\nwait\n");
    rig.write("site/PARGAT.INI", rig.read("PARGAT.INI") + "ANSWER_PROGRAM=judge ANSWER_TIMEOUT=2\n");
    CHECK_HAS(rig.fails(7, "dct-poll out.csv --once --address a-b --ini site/PARGAT.INI"), "stopped waiting");
    Strings answers;
    for (const std::string& line : rig.lines("out.csv")) answers.push_back(split(line, ',')[0] + split(line, ',')[5]);
    CHECK(answers == Strings{"terminalanswer", "bB", "bB", "a"});
    const Path child = Path("/proc") / rig.lines("child").at(0) / "cwd";
    wait_until([&] { return !path_exists(child); });
  }
}

TEST_CASE("an answer program does not get the connection to the device server") {
  const Sandbox box;
  const auto server = box.start("dct-sim --listen 127.0.0.1:0 --queue interactive --badges 1");
  write_program(box, "judge", "ls -l /proc/$$/fd >open\n");
  box.ok(strf("dct-poll out --once --answer-program judge --port tcp://{}",
              words(lines_of(server->wait_for("ready\n"))[0]).back()));
  CHECK_HAS(box.read("open"), "/dev/null");
  CHECK(count_of(box.read("open"), "socket:") == 0);
}

TEST_CASE("a refused read is a refusal, and only a toggle has seconds") {
  const SimulatedLine rig("dct", "--refuse 9F");
  CHECK_HAS(rig.fails(6, "dct-dump 2 -"), "invalid command");
  CHECK_HAS(rig.fails(4, "dct-cmd output 0:set:5"), "only a toggle");
  rig.ok("dct-cmd output 0:toggle:5");
}

TEST_CASE("a late block of transactions is never acknowledged as the answer to a command") {
  Wire wire;
  const auto tool = wire.start("dct-cmd status --port line --timeout 20");
  wire.expect("02 61 61 31 33 31 03");
  wire.say(dct::encode_reply("30111120000\x1E"));
  wire.expect("15");
}

}  // namespace
}  // namespace shopwire::test
