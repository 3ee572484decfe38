#include "campaign/runs.hpp"

#include <numeric>

namespace shopwire::test {

std::string bad_line(sim::Dice& dice, int seed) {
  std::string faults = strf("--seed {} --lateness 60 --trace device.log", seed);
  for (const char* fault : {"loss", "duplicate", "reorder", "corrupt", "foreign"})
    faults += dice.chance(0.5) ? strf(" --{} {}%", fault, dice.between(1, 4)) : "";
  for (const char* fault : {" --restart 1%", " --unplug 1%"}) faults += dice.chance(0.3) ? fault : "";
  return faults;
}

int number_from_environment(const char* name, int otherwise) {
  return require_int(name, environment(name).value_or(std::to_string(otherwise)), 0, 1'000'000);
}

std::vector<int> campaign_seeds(int jobs) {
  std::vector<int> seeds(static_cast<std::size_t>(number_from_environment("CAMPAIGN_JOBS", jobs)));
  std::iota(seeds.begin(), seeds.end(), number_from_environment("CAMPAIGN_SEED", 1));
  return seeds;
}

Tally run_campaign(const Collector& collector, int jobs) {
  const auto last_kind = static_cast<int>(is_root() ? Mishap::another_user : Mishap::named_differently);
  const Platform linux_itself;
  Tally tally;
  for (const int seed : campaign_seeds(jobs)) {
    sim::Dice dice(static_cast<std::uint64_t>(seed));
    const std::string faults = bad_line(dice, seed);
    Job job(collector.make_site(dice, faults), tally, collector.name + ' ' + faults, linux_itself);
    if (dice.chance(0.3)) job.begin_with_output();
    for (int runs = dice.between(1, 3); runs > 0; --runs) {
      if (dice.chance(0.15)) job.look();
      // Crashes get a double share.
      const auto mishap = dice.chance(0.15) ? dice.chance(0.5) ? Mishap::kill : Mishap::power
                                            : static_cast<Mishap>(dice.between(0, last_kind));
      job.run_with(mishap, dice.between(1, strikes_at_any_call(mishap) ? collector.calls : collector.changes));
      if (dice.chance(0.4)) job.take_output();
    }
    job.finish();
  }
  return tally;
}

Tally sweep(const Collector& collector, Mishap mishap, const Platform& platform, int stride) {
  Tally tally;
  for (int step = 1, struck = 1; struck == 1; step += stride) {
    sim::Dice dice(8);
    Job job(collector.make_site(dice, ""), tally, strf("{} {} at step {}", collector.name, name_of(mishap), step),
            platform);
    job.begin_with_output();
    struck = job.run_with(mishap, step) ? 1 : 0;
    // Taking the output away is no fault, so the run itself must succeed.
    if ((mishap == Mishap::renamed || mishap == Mishap::deleted) && job.last_exit_code() != 0)
      tally.failures.push_back(
          strf("{} at step {}: code {}\n{}", name_of(mishap), step, job.last_exit_code(), job.said()));
    if (step % 3 > 0) job.take_output();
    job.finish();
  }
  return tally;
}

}  // namespace shopwire::test
