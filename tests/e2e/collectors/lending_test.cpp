#include <csignal>

#include "campaign/lending.hpp"
#include "dct/frame.hpp"
#include "sim/dct/multidrop.hpp"
#include "support/wire.hpp"

// The other tools of a family while its poller runs.

namespace shopwire::test {
namespace {

TEST_CASE("commands and a load work while dct-poll runs, on a local port and through a device server") {
  for (const bool local : {true, false}) {
    const Sandbox box;
    const auto simulator =
        box.start(strf("dct-sim --badges 2 --ledger ledger {}", local ? "--pty line" : "--listen 127.0.0.1:0"));
    const std::string server(words(lines_of(simulator->wait_for("ready\n"))[0]).back());
    box.write("PARGAT.INI", strf("LOCK_WAIT=0\n[dct]\nPORT={}\n", local ? "line" : "tcp://" + server));
    const auto poller = box.start("dct-poll out.csv");
    wait_until([&] { return box.lines("out.csv").size() == 3; });
    box.ok("dct-cmd display hello");
    box.ok("dct-load - --add 2", "123\n");
    CHECK_HAS(box.ok("dct-find --address a"), "9600");
    box.ok("dct-poll out.csv --once");
    CHECK_HAS(box.fails(1, "dct-poll other"), "in use");
    // The script leaves a transaction in the terminal, which the reset must save where the poller does.
    box.ok("dct-cmd script -", "function 1D\nreset cool\n");
    CHECK(box.lines("out.csv").size() == 4);
    poller->wait_for("needs its files");
    CHECK(poller->stop().code == 0);
  }
}

TEST_CASE("the poller takes the line back from a job that is killed") {
  const SimulatedLine rig("dct");
  const auto poller = rig.start("dct-poll out");
  wait_until([&] { return rig.exists("out"); });
  rig.write("script", "function 1D\n" + repeat("status\n", 100'000));
  const auto borrower = rig.start("dct-cmd script script");
  borrower->wait_for("in_service");
  CHECK(rig.lines("out").empty());
  borrower->signal(SIGKILL);
  wait_until([&] { return rig.lines("out").size() == 1; });
}

TEST_CASE(
    "a file goes through a satellite, and a terminal is emptied into the poller's own file, while formula-poll runs") {
  const SimulatedLine rig("formula", "--id 1,101,102 --records 2 --group 1:101 --group 2:102 --ledger ledger");
  rig.append("PARGAT.INI", "GROUP_TIME=50\n[terminal 1]\n[satellite 101]\n[satellite 102]\nGROUP=2\n");
  const auto poller = rig.start("formula-poll");
  wait_until([&] { return rig.lines("TERM01.DAT").size() == 2; });
  rig.ok("formula-sendfile - --id 101 --terminal 1 --wait 60", "x\n");
  rig.ok("formula-download TERM01.DAT --erase --append");
  CHECK_HAS(rig.fails(1, "formula-cmd --id 101 mode immediate"), "would miss");
  CHECK(poller->stop().code == 0);
  CHECK(rig.lines("TERM01.DAT").size() == 2);
  CHECK_HAS(rig.read("ledger"), "delivered");
}

TEST_CASE("a line is not lent where that would lose records, and the other job says so") {
  const SimulatedLine radio("formula", "--id 101 --records 1 --immediate");
  radio.append("PARGAT.INI", "[satellite 101]\nMODE=immediate\n");
  const auto listener = radio.start("formula-poll");
  listener->wait_for("idle");
  CHECK_HAS(radio.fails(1, "formula-cmd --id 101 state"), "immediate mode");

  const SimulatedLine clocks("dct", "--queue interactive --out-of-service");
  const auto poller = clocks.start("dct-poll out");
  poller->wait_for("out of service");
  clocks.ok("dct-cmd status");
  CHECK_HAS(clocks.fails(1, "dct-find"), "purely interactive");
}

TEST_CASE("a short run of the campaign with other jobs on the line loses and repeats nothing") {
  CHECK(join(run_lending_campaign(LentFamily::dct, 300).failures, "\n") == "");
  CHECK(join(run_lending_campaign(LentFamily::formula, 40).failures, "\n") == "");
}

TEST_CASE("beside purely interactive terminals, a slow job hands the line back as it goes") {
  std::string many_badges;
  for (int badge = 1; badge <= 80; ++badge) many_badges += strf("{:010}\n", badge);
  sim::MultidropOptions terminals;
  terminals.addresses = "ab";
  terminals.terminal.queue_mode = 'C';
  terminals.terminal.out_of_service = true;
  HookedLine rig("dct", std::make_unique<sim::Multidrop>(terminals));
  rig.write("badges", many_badges);
  const auto poller = rig.start("dct-poll out --address a-b");
  poller->wait_for("terminal b: it is out of service");
  for (const auto& [command, code] : {std::pair("dct-cmd --address c display hi --timeout 0.4", 3),
                                      {"dct-cmd --address c-d function 1D --timeout 0.2", 3},
                                      {"dct-load badges --add 2 --address b", 0},
                                      {"dct-load badges --delete 2 --address b", 0}}) {
    const std::string label = command;
    INFO(label);
    // An 'a' for each poll of terminal a, and a dash for each command to another one.
    std::string frames;
    rig.set_hook([&](const std::string& request, const std::function<Strings()>& model) {
      if (request == dct::encode_poll('a')) frames += 'a';
      if (request.size() > dct::encode_poll('a').size() && request[1] != 'a') frames += '-';
      if (frames.ends_with('-')) real_clock().sleep(40ms);
      return model();
    });
    CHECK(rig.run(command).code == code);
    rig.set_hook({});
    CHECK_HAS(frames.substr(0, frames.rfind('-')), "-a");
  }
}

TEST_CASE("while a collector waits for the line and an answer program runs, the other terminals are served") {
  SimulatedLine rig;
  for (int badge = 0; badge <= 40; ++badge)
    rig.append("script", strf("{} badge {:010}\n", badge == 0 ? 'a' : 'b', badge));
  rig.plug_in("dct", "--address a-b --queue interactive --timer-a 60 --script script --delay 10");
  rig.write("judge", "#!/bin/sh\n[ $2 = b ] && exit\n: >asked\nuntil [ -e done ]; do /bin/sleep 0.05; done\n");
  rig.set_mode("judge", 0755);
  rig.append("PARGAT.INI", "ANSWER_PROGRAM=judge ANSWER_TIMEOUT=60\n");
  const auto poller = rig.start("dct-poll out --address a-b");
  wait_until([&] { return rig.exists("asked"); });
  const auto borrower = rig.start("dct-poll out --once --address b");
  wait_until([&] { return rig.lines("out").size() == 40; });
  rig.write("done", "");
  CHECK(borrower->wait().code == 0);
  CHECK(rig.lines("out").size() == 41);
}

TEST_CASE("a poller whose output's folder is gone goes on lending, and saves when it is back") {
  const SimulatedLine rig("dct");
  rig.append("PARGAT.INI", "LOCK_WAIT=0\n");
  make_folder(rig.path("folder"));
  const auto poller = rig.start("dct-poll folder/out");
  wait_until([&] { return rig.exists("folder/out"); });
  std::filesystem::rename(rig.path("folder"), rig.path("away"));
  for (int run = 0; run < 3; ++run) rig.ok("dct-cmd function 1D");
  std::filesystem::rename(rig.path("away"), rig.path("folder"));
  wait_until([&] { return rig.lines("folder/out").size() == 3; });
  CHECK(poller->stop().code == 0);
  CHECK(rig.lines("ORDENES.ERR").size() == 1);
}

TEST_CASE("a job that borrows the line from another folder uses the poller's state, output and layout") {
  const SimulatedLine rig("dct", "--sequence --delay 10");
  rig.append("PARGAT.INI", "SEQUENCE=1\n");
  const auto poller = rig.start("dct-poll out.csv");
  wait_until([&] { return rig.exists("out.csv"); });
  const Sandbox other;
  const std::string port = " --port " + show(std::filesystem::canonical(rig.path("line")));
  other.write("new", repeat("1234567890\n", 80));
  const auto load = other.start("dct-load new --replace 2 --trace trace" + port);
  wait_until([&] { return other.exists("trace") && count_of(other.read("trace"), "> 02 61 61 39 43") >= 2; });
  load->signal(SIGKILL);
  load->wait();
  CHECK(count_of(rig.fails(7, "shopwire status --max-age 600"), "out of service") == 1);
  CHECK_HAS(rig.fails(7, "dct-cmd service on"), "only a part of list 2");
  other.ok("dct-load new --replace 2" + port);
  rig.ok("shopwire status --max-age 600");
  other.ok("dct-cmd script -" + port, "function 1D\nreset cool\n");
  CHECK(split(rig.lines("out.csv").at(1), ',').at(4).size() == 2);
  CHECK(list_folder(other.path("")) == Strings{"new", "trace"});
}

TEST_CASE("a device server is lent under another of its names") {
  const Sandbox box;
  const auto simulator = box.start("dct-sim --badges 1 --listen 127.0.0.1:0");
  const std::string server(words(lines_of(simulator->wait_for("ready\n"))[0]).back());
  const auto poller = box.start("dct-poll out --port tcp://" + server);
  wait_until([&] { return box.lines("out").size() == 1; });
  box.ok("dct-cmd status --timeout 0.2 --port tcp://" + replace_all(server, "127.0.0.1", "localhost"));
}

TEST_CASE("a download that erases says so if the poller has the records in its own file") {
  const SimulatedLine rig("formula", "--id 1 --records 4");
  rig.append("PARGAT.INI", "[terminal 1]\n");
  rig.ok("formula-poll --once");
  CHECK_HAS(rig.run("formula-download other.txt --erase").err, "4 records that an earlier job has saved");
  CHECK(rig.lines("TERM01.DAT").size() == 4);
}

}  // namespace
}  // namespace shopwire::test
