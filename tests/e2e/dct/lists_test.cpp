#include <csignal>

#include "support/wire.hpp"

// Who may come in: a terminal's lists over weeks of changes, and what the status says of a terminal's losses.

namespace shopwire::test {
namespace {

struct Door : SimulatedLine {
  Door() : SimulatedLine("dct", "--empty") {
    std::filesystem::copy(source_path("config/demo/clocking"), path("folder"));
    ok("dct-load folder");
  }

  Strings list() const { return lines_of(ok("dct-dump 2 -")); }
  void swap_in(std::string_view options) {
    simulator->stop();
    plug_in("dct", options);
  }
  std::string warnings_of(std::string_view command, const std::string& input) const {
    const Result result = run(command, input);
    CHECK_MESSAGE(result.code == 0, result.err);
    return result.err;
  }
};

TEST_CASE_FIXTURE(Door, "a spare terminal gets the lists as they were changed") {
  const Strings loaded = list();
  ok("dct-load - --add 2", "0000099999\n");
  ok("dct-load - --delete 2", loaded.front() + '\n');
  const Strings changed = list();
  CHECK(changed != loaded);
  swap_in("--empty");
  CHECK_HAS(warnings_of("dct-poll out --once --load folder", ""), "has lost its memory or has been replaced");
  CHECK(list() == changed);
  CHECK_HAS(ok("shopwire status"), "has lost its memory");
  ok("dct-load folder");
  CHECK(list() == changed);
  ok("dct-load folder --fresh");
  CHECK(list() == loaded);
}

TEST_CASE_FIXTURE(Door, "a change that a terminal has missed is pending, and the poller makes it") {
  const Strings loaded = list();
  simulator->signal(SIGSTOP);
  fails(3, "dct-load - --delete 2 --timeout 0.05", loaded.front() + '\n');
  simulator->signal(SIGCONT);
  CHECK_HAS(ok("shopwire status"), "a change has not reached its list 2");
  wait_until([&] { return run("dct-cmd status").code == 0; });
  ok("dct-poll out --once");
  CHECK(list() == Strings(loaded.begin() + 1, loaded.end()));
  CHECK(count_of(ok("shopwire status"), "has not reached") == 0);
}

TEST_CASE_FIXTURE(Door, "a load names a lost memory and an empty list") {
  swap_in("--empty");
  write("folder/2-badges.txt", "");
  const std::string said = warnings_of("dct-load folder", "");
  CHECK_HAS(said, "has lost its memory");
  CHECK_HAS(said, "file 2 is empty");
}

TEST_CASE_FIXTURE(Door, "adding and deleting are safe to repeat") {
  const Strings loaded = list();
  for (int run = 0; run < 2; ++run) ok("dct-load - --add 2", "0000099999\n");
  CHECK(list().size() == loaded.size() + 1);
  CHECK(warnings_of("dct-load - --delete 2", "0000099999\n").empty());
  CHECK_HAS(warnings_of("dct-load - --delete 2", "0000099999\n"), "not found, and so not deleted: '0000099999'");
  CHECK(list() == loaded);
}

TEST_CASE_FIXTURE(Door, "an empty list needs --force") {
  const Strings loaded = list();
  write("header.csv", "badge\n");
  for (const char* command : {"dct-load - --replace 2", "dct-load header.csv --replace 2"})
    CHECK_HAS(fails(4, command), "locks everybody out");
  CHECK_HAS(fails(4, "dct-load - --delete 2", join(loaded, "\n")), "locks everybody out");
  CHECK(list() == loaded);
  ok("dct-load - --replace 2 --force");
  CHECK(list().empty());
}

TEST_CASE_FIXTURE(Door, "a badge that has lost its zeros is named") {
  ok("dct-load - --replace 2", "004521\n104522\n104523\n");
  CHECK_HAS(warnings_of("dct-load - --delete 2", "4521\n"), "has '4521' where the terminal has '004521'");
  CHECK_HAS(warnings_of("dct-load - --replace 2", "4521\n104522\n104523\n"),
            "most records have 6 characters, unlike '4521'");
}

TEST_CASE("a gap in the sequence between two runs is shown by the status") {
  const SimulatedLine rig("dct", "--sequence --badges 3");
  rig.append("PARGAT.INI", "SEQUENCE=1\n");
  rig.ok("dct-poll out --once");
  rig.ok("dct-cmd function 1D");
  // Another computer takes this one.
  rig.write("other/PARGAT.INI", "[dct]\nPORT=line SEQUENCE=1\n");
  rig.ok("dct-poll elsewhere --once --ini other/PARGAT.INI --port line");
  rig.ok("dct-cmd function 1D");
  CHECK_HAS(rig.run("dct-poll out --once").err, "1 transaction may be missing");
  CHECK_HAS(rig.ok("shopwire status"), "1 transaction may be missing");
  CHECK(!rig.exists("ORDENES.ERR"));
}

TEST_CASE("an answer program opens a door") {
  const SimulatedLine rig("dct", "--queue interactive --timer-a 60 --badges 1 --ledger ledger");
  rig.write("judge", strf("#!/bin/sh\nexec '{}' --address $2 output 1:toggle:3\n", show(tool_path("dct-cmd"))));
  rig.set_mode("judge", 0755);
  rig.append("PARGAT.INI", "ANSWER_PROGRAM=judge ANSWER_TIMEOUT=30\n");
  const auto poller = rig.start("dct-poll out.csv");
  wait_until([&] { return rig.lines("out.csv").size() == 2; });
  CHECK_HAS(rig.read("out.csv"), ",B,");
  CHECK_HAS(rig.read("ledger"), "output a");
}

TEST_CASE("an answer program's traceback is logged, and its plain refusal is not") {
  for (const bool is_broken : {false, true}) {
    const SimulatedLine rig("dct", "--queue interactive --timer-a 60 --badges 1");
    rig.write("judge", strf("#!/bin/sh\n{}\nexit 1\n", is_broken ? "printf 'Traceback\\nKeyError: 7\\n' >&2" : ""));
    rig.set_mode("judge", 0755);
    rig.append("PARGAT.INI", "ANSWER_PROGRAM=judge ANSWER_TIMEOUT=30\n");
    const auto poller = rig.start("dct-poll out.csv");
    wait_until([&] { return rig.lines("out.csv").size() == 2; });
    CHECK(count_of(poller->stop().err, "Traceback") == (is_broken ? 1 : 0));
    CHECK(count_of(join(rig.lines("ORDENES.ERR"), ""), "failed with code 1: KeyError: 7") == (is_broken ? 1 : 0));
  }
}

TEST_CASE("an answer list that is emptied stays in use") {
  const SimulatedLine rig("dct", "--queue interactive --timer-a 60 --input 0000000001 --input 0000000001");
  rig.write("staff", "0000000001\n");
  rig.append("PARGAT.INI", "ANSWER_LIST=staff\n");
  const auto poller = rig.start("dct-poll out.csv");
  for (const std::size_t lines : {2U, 3U}) {
    rig.ok("dct-cmd function 1D");
    wait_until([&] { return rig.lines("out.csv").size() == lines; });
    rig.write("staff", "");
  }
  CHECK(count_of(rig.read("out.csv"), ",B,") == 2);
  CHECK_HAS(poller->stop().err, "has been emptied");
}

TEST_CASE("a broadcast sets the clock without TERMINALS") {
  const SimulatedLine rig("dct");
  rig.ok("dct-cmd --address zz set-clock 2030-01-02T03:04:05");
  CHECK_HAS(rig.ok("dct-cmd clock"), "2030-01-02T03:04");
}

}  // namespace
}  // namespace shopwire::test
