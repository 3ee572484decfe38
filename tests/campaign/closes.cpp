#include "campaign/closes.hpp"

#include <algorithm>

#include "campaign/runs.hpp"
#include "support/closes.hpp"

namespace shopwire::test {
namespace {

class CloseJob {
 public:
  CloseJob(const std::string& faults, Tally& tally, std::string name)
      : shop_("--plus 4 --sell 2 --ledger ledger " + faults), tally_(tally), name_(std::move(name)) {
    shop_.append("PARGAT.INI", "RESEND=adaptive TIMEOUT=0.04 REINTENTS=4\n");
  }

  /// Returns whether the run got as far as that step.
  bool run_with(Mishap mishap, int step, Strings variables = {}) {
    for (const std::string& each : mishap_variables(mishap, step)) variables.push_back(each);
    const Result result = run("", variables);
    said_ += strf("[{} at {}] {}", name_of(mishap), step, result.err);
    const bool struck = result.err.find("mishap struck") != std::string::npos;
    tally_.mishaps += struck ? 1 : 0;
    if (mishap == Mishap::named_differently) folder_ += "-2";
    return struck;
  }

  /// Each bit of `deeds` stands for something that happens before the next run.
  void meanwhile(int deeds) {
    if ((deeds & 1) != 0) {
      shop_.tell("unblock");
      shop_.tell("sell 1");
    }
    if ((deeds & 2) != 0) said_ += "[morning] " + run("--finish", {}).err;
    if ((deeds & 4) == 0) return;
    make_folder(shop_.path("closes taken"));
    for (const std::string& close : closes_in(shop_)) {
      if (!close.starts_with("closes taken"))
        std::filesystem::rename(shop_.path(close), shop_.path(strf("closes taken/{}", ++taken_)));
    }
  }

  void finish() {
    bool done = false;
    constexpr int hasty_attempts = 5;
    constexpr int most_attempts = 60;
    for (int attempt = 0; attempt < most_attempts && !done; ++attempt) {
      // A failed run begins its reading anew, and the shop sells on. Where one request in a hundred unplugs the network
      // for 0.6 s, only a job that waits for longer gets through, as one with the usual time-outs does.
      if (attempt == hasty_attempts) shop_.append("PARGAT.INI", "REINTENTS=40\n");
      const Result result = run("", {});
      said_ += result.err;
      // A sale may follow the grand total at once, and then stays in the scale.
      done = result.code == 0 && shop_.tell("status").find("no tickets") != std::string::npos;
    }
    judge(shop_.lines("ledger"), done);
  }

 private:
  Result run(std::string_view options, Strings variables) {
    variables.push_back("LD_PRELOAD=" + show(built_path("../tests/libmishap.so")));
    return Platform().start(shop_, strf("wmclose S 0 {} --copy-to . {}", folder_, options), {}, variables)->wait();
  }

  void judge(const Strings& issued, bool done) {
    const Strings lines = as_ledger(lines_of_closes(shop_, "TOTIK.ASC"));
    std::multiset<std::string> saved(lines.begin(), lines.end());
    ++tally_.jobs;
    tally_.records += issued.size();
    for (const std::string& line : issued) tally_.lost += saved.extract(line).empty() ? 1 : 0;
    tally_.silent_extras += saved.size();
    const std::string status = shop_.tell("status");
    tally_.left_stopped += status.find("selling") == std::string::npos ? 1 : 0;

    Strings wrong{difference_from_ledger(shop_, issued)};
    if (!done) wrong.emplace_back("it never succeeds");
    if (status != strf("S 0: selling, no tickets, {}\n", counted(closes_in(shop_).size(), "grand total")))
      wrong.push_back(status);
    if (said_.find("differ from") != std::string::npos) wrong.emplace_back("it warns of a difference");
    const Strings copied = as_ledger(shop_.lines("TOTIK.ASC"));
    const bool announced = std::ranges::any_of(lines_of(said_), warns_of_repeats) &&
                           std::set(copied.begin(), copied.end()) == std::set(issued.begin(), issued.end());
    if (copied != issued && !announced) wrong.emplace_back("the copy of the tickets differs");
    std::erase(wrong, "");
    if (wrong.empty()) return;
    tally_.failures.push_back(strf("{}: {}\n{}", name_, join(wrong, "; "), said_.substr(0, 3000)));
    keep_if_asked(shop_, name_);
  }

  SimulatedShop shop_;
  Tally& tally_;
  std::string name_;
  std::string folder_ = "closes";
  std::string said_;
  int taken_ = 0;
};

}  // namespace

Tally sweep_closes(Mishap mishap, int stride, const Strings& more_variables) {
  constexpr int kinds_of_deeds = 8;
  Tally tally;
  for (int step = 1, struck = 1; struck == 1; step += stride) {
    CloseJob job("", tally, strf("wmclose {} at step {}", name_of(mishap), step));
    struck = job.run_with(mishap, step, more_variables) ? 1 : 0;
    // The sweeps of different mishaps begin with different deeds, so that each step meets several.
    job.meanwhile((step + 3 * static_cast<int>(mishap)) % kinds_of_deeds);
    job.finish();
  }
  return tally;
}

Tally run_close_campaign(int jobs) {
  constexpr int changes = 240;
  constexpr int calls = 600;
  const std::vector mishaps{Mishap::kill,
                            Mishap::term,
                            Mishap::power,
                            Mishap::full_disk,
                            Mishap::read_only_disk,
                            Mishap::call_fails_once,
                            Mishap::call_fails_for_good,
                            Mishap::named_differently};
  Tally tally;
  for (const int seed : campaign_seeds(jobs)) {
    sim::Dice dice(static_cast<std::uint64_t>(seed));
    const std::string faults =
        strf("--sell-rate 0.02 --ticket-version {} {}", dice.between(109, 110), bad_line(dice, seed));
    CloseJob job(faults, tally, "wmclose " + faults);
    for (int runs = dice.between(1, 3); runs > 0; --runs) {
      const Mishap mishap = mishaps[dice.below(mishaps.size())];
      job.run_with(mishap, dice.between(1, strikes_at_any_call(mishap) ? calls : changes));
      job.meanwhile(dice.between(0, 7));
    }
    job.finish();
  }
  return tally;
}

}  // namespace shopwire::test
