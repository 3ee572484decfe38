#include "campaign/lending.hpp"

#include <csignal>

#include "campaign/runs.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

struct LentLine {
  std::string simulator;
  std::string settings;
  Strings borrowers;
  std::size_t records;
  /// What a line of the ledger or of the output says about a record; empty if it is none.
  std::function<std::string(const std::string&)> issued;
  std::function<std::string(const std::string&)> saved;
};

LentLine clock_line(int records) {
  const int each = (records + 31) / 32;
  return {strf("--address all --badges {} --sequence --rate 0.02", each),
          "TERMINALS=all SEQUENCE=1 FILE=out.csv\n",
          {"dct-cmd --address c set-clock", "dct-cmd --address 5 display hello", "dct-load list --add 2 --address k"},
          32 * static_cast<std::size_t>(each),
          [](const std::string& line) { return line[1] == ' ' ? line : ""; },
          [](const std::string& line) {
            const Strings cells = split(line, ',');
            return cells[0] == "terminal" ? "" : strf("{} {}{}{}", cells[0], cells.at(2), cells.at(3), cells.at(4));
          }};
}

LentLine radio_line(int records) {
  return {
      strf("--id 1,101,102 --group 1:101 --group 2:102 --records 2 --scans {} --scan-rate 0.8 --delivery 0", records),
      "FILE=out.csv ERASE=1 GROUP_TIME=5 DEAD_INTERVAL=0.1\n[terminal 1]\n[terminal 2]\n[satellite "
      "101]\n[satellite 102]\nGROUP=2\n",
      {"formula-sendfile list --id 101 --terminal 1 --replace", "formula-sendfile list --id 1 --table T --fields A:10",
       "formula-cmd --id 1 set-clock"},
      6 + static_cast<std::size_t>(records),
      [](const std::string& line) { return all_digits(words(line)[0]) ? std::string(words(line)[1]) : ""; },
      [](const std::string& line) { return replace_all(line, ",", "|") + '|'; }};
}

std::multiset<std::string> records_in(const Strings& lines,
                                      const std::function<std::string(const std::string&)>& record_of) {
  std::multiset<std::string> records;
  for (const std::string& line : lines) records.insert(record_of(line));
  records.erase("");
  return records;
}

}  // namespace

Tally run_lending_campaign(LentFamily family, int records) {
  const std::string name = family == LentFamily::dct ? "dct" : "formula";
  const LentLine line = family == LentFamily::dct ? clock_line(records) : radio_line(records);
  const int seed = campaign_seeds(1).front();
  SimulatedLine rig(name, strf("{} --ledger ledger --seed {} --loss 1% --corrupt 1% --duplicate 1% --foreign 1%",
                               line.simulator, seed));
  rig.append("PARGAT.INI", "TIMEOUT=0.1 SETTLE=0.002 BAUD=115200 " + line.settings);
  rig.write("list", "0000000007\n");
  sim::Dice dice(static_cast<std::uint64_t>(seed));
  Tally tally;
  // The poller's events would fill a pipe that nobody reads.
  const auto poller = rig.start(strf("/bin/sh -c \"exec {} >events 2>said\"", show(tool_path(name + "-poll"))));
  wait_until([&] { return rig.exists("out.csv"); });
  const auto issued = [&] { return records_in(rig.lines("ledger"), line.issued); };
  const auto ledger_lines = [&] { return count_of(rig.read("ledger"), "\n"); };
  constexpr std::size_t loans_of_a_long_run = 150;
  int failed = 0;
  for (; issued().size() < line.records && tally.jobs < 5000; ++tally.jobs) {
    const auto borrower = rig.start(line.borrowers[static_cast<std::size_t>(tally.jobs) % line.borrowers.size()]);
    const bool is_killed = dice.chance(0.2);
    if (is_killed) real_clock().sleep(1ms * dice.between(0, 200));
    if (is_killed) borrower->signal(SIGKILL);
    tally.mishaps += static_cast<int>(is_killed);
    const Result result = borrower->wait();
    if (result.code == static_cast<int>(Exit::port)) tally.failures.push_back(result.err);
    failed += static_cast<int>(!is_killed && result.code != 0);
    if (const auto afterwards = Platform().take(rig, "out.csv")) afterwards();
    // Between two jobs that follow each other at once, the poller gets only a moment. A long run would take very long.
    const std::size_t due = std::min(ledger_lines() + line.records / loans_of_a_long_run, line.records);
    wait_until([&] { return ledger_lines() >= due; });
  }
  if (failed > 2 + tally.jobs / 5) tally.failures.push_back(strf("{} of the other jobs failed", failed));
  const auto saved = [&] {
    Strings lines = rig.lines("imported");
    for (const std::string& each : rig.lines("out.csv")) lines.push_back(each);
    return records_in(lines, line.saved);
  };
  if (poller->stop().code != 0) tally.failures.push_back(rig.read("said"));
  // Terminal 2 never answers, so only the records show whether these runs are done.
  for (int run = 0; run < 5 && !std::ranges::includes(saved(), issued()); ++run)
    rig.append("said", rig.run(name + "-poll --once").err);
  const auto wanted = issued();
  const auto found = saved();
  tally.records = wanted.size();
  Strings lost;
  Strings extra;
  std::ranges::set_difference(wanted, found, std::back_inserter(lost));
  std::ranges::set_difference(found, wanted, std::back_inserter(extra));
  tally.lost = lost.size();
  // A satellite's record that the line has doubled looks like two equal scans, so both are kept, with this warning.
  const bool announced = extra.size() <= count_of(rig.read("said"), "the line was noisy") &&
                         std::ranges::all_of(extra, [&](const std::string& record) { return wanted.contains(record); });
  (announced ? tally.announced_repeats : tally.silent_extras) = extra.size();
  if (!lost.empty() || !announced || wanted.size() < line.records)
    tally.failures.push_back(
        strf("of {}, lost: {}; extra: {}\n{}", wanted.size(), join(lost, " "), join(extra, " "), rig.read("said")));
  return tally;
}

}  // namespace shopwire::test
