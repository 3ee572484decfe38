#include <set>

#include "records/output.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// The fault campaign. A job is a fresh simulator on a bad line, up to three runs of a collector that each meet a
// mishap, and then the same command until it succeeds. The simulator's ledger is the truth.

namespace shopwire::test {
namespace {

struct Site {
  std::shared_ptr<Sandbox> box;
  std::string command;
  std::function<std::string(const std::string& output_line)> as_ledger_line;
  std::function<bool()> device_is_working = [] { return true; };
};

using SiteMaker = Site (*)(sim::Dice& dice, const std::string& faults);

Site scale_site(sim::Dice& dice, const std::string& faults) {
  const auto shop = std::make_shared<SimulatedShop>(strf("--sell {} --sell-rate {} --ticket-version {} {}",
                                                         dice.between(1, 4), faults.empty() ? 0 : 0.05,
                                                         dice.between(109, 110), faults + " --ledger ledger"));
  shop->append("PARGAT.INI",
               strf("RESEND=adaptive TIMEOUT=0.04 REINTENTS=4 TOTIK_APPEND={}\n", dice.chance(0.8) ? 1 : 0));
  return {shop, "wmtotik S 0 0 20000 out 1", [](const std::string& line) { return as_ledger({line})[0]; },
          [shop] { return shop->tell("status").find("selling") != std::string::npos; }};
}

Site formula_site(sim::Dice& dice, const std::string& faults, const std::string& devices, const std::string& command) {
  std::string options = strf("--id {} --records {} --twins 0.15 --scans {} --ledger ledger {}", devices,
                             dice.between(3, 8), faults.empty() ? 0 : 3, faults);
  for (const char* variant : {" --no-count", " --remembers", " --waits-for-ack", " --echo"})
    options += dice.chance(0.3) ? variant : "";
  const auto line = std::make_shared<SimulatedLine>("formula", options);
  line->append("PARGAT.INI",
               "TIMEOUT=0.04 SETTLE=0.002 BAUD=115200 TX_SLEEP=0 SEPARATOR=| FILE=out ERASE=1 GROUP_TIME=1\n");
  return {line, command, [](const std::string& output_line) { return output_line + '|'; }};
}

Site download_site(sim::Dice& dice, const std::string& faults) {
  const std::string id = dice.chance(0.5) ? "1" : "101";
  return formula_site(dice, faults, id,
                      strf("formula-download out --id {} --erase {}", id, dice.chance(0.7) ? "--append" : ""));
}

Site network_site(sim::Dice& dice, const std::string& faults) {
  Site site = formula_site(dice, faults, "1,2,101", "formula-poll --once");
  site.box->append("PARGAT.INI", "[terminal 1]\n[terminal 2]\nDOWNLOAD=record\n[satellite 101]\n");
  return site;
}

Site clock_site(sim::Dice& dice, const std::string& faults) {
  std::string options = strf("--address a-b --badges {} --ledger ledger {}", dice.between(3, 14), faults);
  for (const char* variant : {" --empty", " --mode enhanced", " --echo", " --queue interactive-buffered --timer-a 0.1"})
    options += dice.chance(0.25) ? variant : "";
  const auto line = std::make_shared<SimulatedLine>("dct", options);
  line->append("PARGAT.INI", "TIMEOUT=0.04 SETTLE=0.002 BAUD=115200 TERMINALS=a-b\n");
  line->write("files/0.txt", "140\n" + repeat(":9\n", 28) + ":11000\n");
  line->write("files/8.txt", repeat("x\n", 10));
  const auto in_service = [line] {
    Result status;
    wait_until([&] { return (status = line->run("dct-cmd --address a-b status --format csv")).code == 0; });
    return status.out.find("in_service,no") == std::string::npos;
  };
  return {line, "dct-poll out --once --load files",
          [](const std::string& output_line) {
            const auto parts = words(output_line);
            return parts.size() < 5 ? "damaged: " + output_line : strf("{}{}", parts[2], parts[3]);
          },
          in_service};
}

struct Tally {
  int jobs = 0;
  int mishaps = 0;
  std::size_t records = 0;
  std::size_t lost = 0;
  std::size_t announced_repeats = 0;
  std::size_t silent_extras = 0;
  int left_stopped = 0;
  Strings failures;
};

class Job {
 public:
  Job(Site site, Tally& tally, std::string name)
      : site_(std::move(site)), box_(*site_.box), tally_(tally), name_(std::move(name)) {}

  /// Returns whether the run got as far as that step.
  bool run_with_mishap(const std::string& kind, int step, const Strings& more_environment = {}) {
    box_.environment = more_environment;
    box_.environment.insert(box_.environment.end(), {"LD_PRELOAD=" + show(built_path("../tests/libmishap.so")),
                                                     "MISHAP=" + kind, strf("MISHAP_STEP={}", step)});
    const auto first = box_.start(site_.command);
    box_.environment.clear();
    if (kind == "two") said_ += box_.run(site_.command).err;
    const std::string errors = first->wait().err;
    said_ += strf("[{} at {}] {}", kind, step, errors);
    const bool struck = kind == "two" || errors.find("mishap struck") != std::string::npos;
    tally_.mishaps += struck ? 1 : 0;
    return struck;
  }

  /// The back office either moves the file away, or reads its whole lines and deletes it.
  void take_output(bool by_moving) {
    if (!box_.exists("out")) return;
    if (by_moving) return replace_file(box_.path("out"), box_.path(strf("out.taken{}", ++taken_)));
    const std::string text = box_.read("out");
    box_.append("out.imported", text.substr(0, text.rfind('\n') + 1));
    remove_file(box_.path("out"));
  }

  void finish() {
    bool done = false;
    Strings issued;  // The last frame of the last run may yet set off a scan, which then stays in the device.
    for (int attempt = 0; attempt < 60 && !done; ++attempt) {
      issued = box_.lines("ledger");
      const Result result = box_.run(site_.command);
      said_ += result.err;
      done = result.code == 0 && box_.lines("ledger") == issued;
    }
    std::multiset<std::string> saved;
    for (const std::string& file : list_folder(box_.path(""))) {
      for (const std::string& line : file.starts_with("out") ? box_.lines(file) : Strings{})
        saved.insert(site_.as_ledger_line(line));
    }
    std::set<std::string> known;
    std::size_t lost = 0;
    for (const std::string& line : done ? issued : box_.lines("ledger")) {
      if (words(line)[0].size() > 3) continue;  // Not a record, but a message on a display or the like.
      const std::string record = site_.command.starts_with("wm") ? line : line.substr(line.find(' ') + 1);
      known.insert(record);
      ++tally_.records;
      lost += saved.extract(record).empty() ? 1 : 0;
    }
    const Strings said = lines_of(said_);
    const auto warns_of_repeats = [](const std::string& line) {
      return line.find("warning: ") != std::string::npos && line.find(" repeat") != std::string::npos;
    };
    const bool announced =
        std::any_of(said.begin(), said.end(), warns_of_repeats) &&
        std::all_of(saved.begin(), saved.end(), [&](const std::string& record) { return known.contains(record); });
    const bool working = site_.device_is_working();
    ++tally_.jobs;
    tally_.lost += lost;
    (announced ? tally_.announced_repeats : tally_.silent_extras) += saved.size();
    tally_.left_stopped += working ? 0 : 1;
    if (lost > 0 || (!announced && !saved.empty()) || !working || !done) {
      tally_.failures.push_back(
          strf("{}: {} lost, {} extra, working: {}, done: {}\n{}", name_, lost, saved.size(), working, done, said_));
      if (const auto folder = environment("CAMPAIGN_KEEP"))
        std::filesystem::copy(box_.path(""), to_path(strf("{}/{}", *folder, words(name_)[1])),
                              std::filesystem::copy_options::skip_symlinks | std::filesystem::copy_options::recursive);
    }
  }

 private:
  Site site_;
  Sandbox& box_;
  Tally& tally_;
  std::string name_;
  std::string said_;
  int taken_ = 0;
};

int number_from_environment(const char* name, int otherwise) {
  return require_int(name, environment(name).value_or(std::to_string(otherwise)), 0, 1'000'000);
}

void run_campaign(std::string_view collector, SiteMaker make_site, int steps) {
  const Strings kinds{"kill", "kill", "power", "power", "term", "full", "readonly", "two"};
  const int first = number_from_environment("CAMPAIGN_SEED", 1);
  const int jobs = number_from_environment("CAMPAIGN_JOBS", 15);
  Tally tally;
  for (int seed = first; seed < first + jobs; ++seed) {
    sim::Dice dice(static_cast<std::uint64_t>(seed));
    std::string faults = strf("--seed {} --lateness 60 --trace device.log", seed);
    for (const char* fault : {"loss", "duplicate", "reorder", "corrupt", "foreign"})
      faults += dice.chance(0.5) ? strf(" --{} {}%", fault, dice.between(1, 4)) : "";
    for (const char* fault : {" --restart 1%", " --unplug 1%"}) faults += dice.chance(0.3) ? fault : "";
    Job job(make_site(dice, faults), tally, faults);
    for (int runs = dice.between(1, 3); runs > 0; --runs) {
      const std::string& kind = kinds[dice.below(kinds.size())];
      job.run_with_mishap(kind, dice.between(1, steps));
      if (dice.chance(0.4)) job.take_output(dice.chance(0.5));
    }
    job.finish();
  }
  print(strf(
      "{}: {} jobs, {} mishaps, {} records, {} lost, {} repeats with a warning, {} without, {} devices left stopped\n",
      collector, tally.jobs, tally.mishaps, tally.records, tally.lost, tally.announced_repeats, tally.silent_extras,
      tally.left_stopped));
  CHECK(join(tally.failures, "\n") == "");
}

/// On a clean line: the mishap at step 1, then at step 2, and so on until the run ends before it.
Tally sweep(SiteMaker make_site, const std::string& kind, const Strings& environment = {}) {
  Tally tally;
  for (int step = 1, struck = 1; struck == 1; ++step) {
    sim::Dice dice(8);
    Job job(make_site(dice, ""), tally, strf("{} at step {}", kind, step));
    struck = job.run_with_mishap(kind, step, environment) ? 1 : 0;
    if (step % 3 > 0) job.take_output(step % 3 == 1);
    job.finish();
  }
  return tally;
}

TEST_CASE("campaign: wmtotik") { run_campaign("wmtotik", scale_site, 45); }
TEST_CASE("campaign: formula-download") { run_campaign("formula-download", download_site, 36); }
TEST_CASE("campaign: formula-poll") { run_campaign("formula-poll", network_site, 170); }
TEST_CASE("campaign: dct-poll") { run_campaign("dct-poll", clock_site, 55); }

TEST_CASE("SIGKILL, SIGTERM and a power failure at every step") {
  for (const SiteMaker site : {scale_site, download_site, network_site, clock_site}) {
    for (const char* kind : {"kill", "term", "power"}) {
      const Tally tally = sweep(site, kind);
      CHECK(tally.mishaps > 20);
      CHECK(join(tally.failures, "\n") == "");
    }
  }
}

TEST_CASE("the campaign can fail: if the erase comes before the data is synced, it finds records lost") {
  for (const SiteMaker site : {scale_site, download_site, network_site, clock_site}) {
    Tally tally;
    sim::Dice dice(8);
    Job job(site(dice, ""), tally, "no sync");
    job.run_with_mishap("power", 0, {"MISHAP_NO_SYNC=1"});
    job.finish();
    CHECK(tally.lost > 0);
  }
}

}  // namespace
}  // namespace shopwire::test
