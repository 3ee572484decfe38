#include "campaign/runs.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// What people and their other programs do with a collector's output.

namespace shopwire::test {
namespace {

TEST_CASE("a back office that takes a poller's output as fast as it can gets every transaction once") {
  const SimulatedLine rig("dct", "--address a-d --badges 300");
  rig.append("PARGAT.INI", "INTERVAL=0 BAUD=115200\n");
  const auto poller = rig.start("dct-poll out --address a-d --once");
  std::atomic<bool> polling = true;
  Strings imported;
  const auto take = [&] {
    if (std::rename(rig.path("out").c_str(), rig.path("taken").c_str()) != 0) return;
    for (const std::string& line : rig.lines("taken")) imported.push_back(line);
    remove_file(rig.path("taken"));
  };
  std::thread back_office([&] {
    for (sim::Dice dice(1); polling; take()) std::this_thread::sleep_for(dice.between(0, 3000) * 1us);
  });
  const Result result = poller->wait();
  polling = false;
  back_office.join();
  take();
  CHECK(result.err == "");
  CHECK(imported.size() == 1200);
  CHECK(std::set(imported.begin(), imported.end()).size() == 1200);
}

TEST_CASE("records never go into a file that was renamed and read before they were written") {
  const Platform linux_itself;
  const Collector& dct_poll = collectors().back();
  const Tally tally = sweep(dct_poll, Mishap::renamed_while_held, linux_itself, 3);
  CHECK(tally.mishaps > 5);
  CHECK(join(tally.failures, "\n") == "");
}

TEST_CASE("a plain read does not replace collected tickets, however the path is spelled") {
  for (const char* spelling : {"./T.ASC", "sub/../T.ASC", "link", "linked-folder/T.ASC"}) {
    for (const char* reader : {"wmtotik S 0 0 20000 {} 0", "wmcar S 0 0 3 {}"}) {
      CAPTURE(spelling);
      const SimulatedShop shop("--sell 2 --ledger ledger");
      make_folder(shop.path("sub"));
      std::filesystem::create_symlink("T.ASC", shop.path("link"));
      std::filesystem::create_symlink(".", shop.path("linked-folder"));
      shop.append("PARGAT.INI", "TIMEOUT=0.1 REINTENTS=1 RESEND=adaptive\n");
      shop.write("other.ini", shop.read("PARGAT.INI") + "STATE_DIR=other TIMEOUT=4\n");
      shop.ok("wmtotik S 0 0 20000 T.ASC 1 --timeout 4");
      wait_until([&] { return shop.run("wmtotik S 0 0 20000 T.ASC 1").code == 0; });
      CHECK_HAS(shop.fails(0, replace_all(reader, "{}", spelling) + " --ini other.ini"), "held collected");
      CHECK(as_ledger(shop.lines_of_all("T.ASC.")) == shop.lines("ledger"));
    }
  }
}

TEST_CASE("a plain download does not replace erased Formula records") {
  const SimulatedLine rig("formula", "--id 1,2 --records 4");
  rig.ok("formula-download F --id 1 --erase");
  const Strings erased = rig.lines("F");
  CHECK_HAS(rig.fails(0, "formula-download ./F --id 2"), "held collected");
  CHECK(rig.lines_of_all("F.") == erased);
  rig.ok("formula-download F --id 2");
  CHECK(rig.lines_of_all("F").size() == 8);
}

TEST_CASE("a plain read replaces neither transactions nor logged weights") {
  const SimulatedLine terminals("dct", "--badges 3");
  terminals.ok("dct-poll out --once");
  terminals.ok("dct-dump 2 out");
  CHECK(terminals.lines_of_all("out.").size() == 3);
  const SimulatedLine scale("indicator");
  scale.ok("indicator-log out --count 2 --interval 0");
  scale.ok("indicator-read out");
  CHECK(scale.lines_of_all("out.").size() == 2);
}

TEST_CASE("a look, and then a collection into the same file, gives each ticket once") {
  for (const char* file : {"T.ASC", "T.csv"}) {
    const SimulatedShop shop("--sell 2");
    shop.append("PARGAT.INI", "REINTENTS=1 TIMEOUT=1\n");
    shop.ok(strf("wmtotik S 0 0 20000 {} 1", file));
    remove_file(shop.path(file));
    shop.tell("sell 3");
    shop.ok(strf("wmtotik S 0 0 20000 {} 0", file));
    shop.tell("sell 1");
    shop.ok(strf("wmtotik S 0 0 20000 all-{} 0", file));
    shop.ok(strf("wmtotik S 0 0 20000 ./{} 1", file));
    CHECK(shop.lines_of_all(file) == shop.lines(strf("all-{}", file)));
    CHECK_HAS(shop.fails(0, strf("wmtotik S 0 0 20000 {} 0", file)), "held collected");
  }
}

TEST_CASE("a look, and then a download that erases into the same file, gives each Formula record once") {
  for (const char* look : {"--append", ""}) {
    for (const int records : {1, 5}) {
      const SimulatedLine rig("formula", strf("--id 1,2 --records {}", records));
      rig.ok(strf("formula-download F --id 1 {}", look));
      rig.ok("formula-download F --id 2 --append");
      rig.ok("formula-download F --id 1 --append --erase");
      rig.ok("formula-download F --id 2 --append --erase");
      CHECK(rig.lines_of_all("F").size() == 2 * records);
    }
  }
}

TEST_CASE("a look that cannot be matched with what is collected draws a warning") {
  const SimulatedLine rig("formula", "--id 1 --records 4");
  rig.ok("formula-download F --append");
  CHECK_HAS(rig.fails(0, "formula-download F --append --erase --separator ;"), "may be repeats");
}

TEST_CASE("a look at records that a poller has already saved draws a warning") {
  const SimulatedLine rig("formula", "--id 1 --records 4");
  rig.append("PARGAT.INI", "[terminal 1]\nFILE=F\n");
  rig.ok("formula-poll --once");
  SUBCASE("in the same file") { CHECK_HAS(rig.fails(0, "formula-download F --append"), "may be repeats"); }
  SUBCASE("in a file that has been imported") {
    remove_file(rig.path("F"));
    rig.ok("formula-download F");
    CHECK_HAS(rig.fails(0, "formula-poll --once --erase"), "may be repeats");
  }
}

TEST_CASE("a look counts for nothing once its file is gone, or the terminal has been wiped") {
  const SimulatedLine rig("formula", "--id 1 --records 0");
  rig.ok("formula-cmd record A|1");
  rig.ok("formula-download F --append");
  std::size_t expected = 1;
  SUBCASE("gone") { remove_file(rig.path("F")); }
  SUBCASE("wiped") {
    rig.ok("formula-cmd delete all");
    rig.ok("formula-cmd record A|1");
    expected = 2;
  }
  rig.ok("formula-download F --append --erase");
  CHECK(rig.lines("F").size() == expected);
}

TEST_CASE("{date} in an output's name is today") {
  const SimulatedLine rig("dct", "--badges 3");
  const std::string before = DateTime::now().date();
  rig.ok("dct-poll day-{date}.csv --once");
  rig.ok("dct-dump 0 {date}/programs.txt");
  const auto of_either_day = [&](std::string_view name) {
    return rig.exists(replace_all(name, "*", before)) || rig.exists(replace_all(name, "*", DateTime::now().date()));
  };
  CHECK(of_either_day("day-*.csv"));
  CHECK(of_either_day("*/programs.txt"));
}

TEST_CASE("an option with an empty value does not swallow --dry-run") {
  const SimulatedShop shop("--sell 2");
  for (const char* option : {"--trace=", "--trace"})
    CHECK_HAS(shop.fails(4, strf("wmclrgt S 0 4 {} --dry-run", option)), "needs a value");
  CHECK_HAS(shop.tell("status"), "has tickets");
}

TEST_CASE("a trace is not added to a file of collected records") {
  const SimulatedShop shop("--sell 2");
  shop.ok("wmtotik S 0 0 20000 out 1");
  const std::string collected = shop.read("out");
  CHECK_HAS(shop.fails(4, "wmcar --trace ./out"), "holds collected records");
  CHECK(shop.read("out") == collected);
}

}  // namespace
}  // namespace shopwire::test
