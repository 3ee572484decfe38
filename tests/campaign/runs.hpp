#pragma once

#include "campaign/job.hpp"

namespace shopwire::test {

/// So many seeds from 1, unless CAMPAIGN_JOBS and CAMPAIGN_SEED say how many and the first.
std::vector<int> campaign_seeds(int jobs);

/// A simulator's options for a line with some faults.
std::string bad_line(sim::Dice& dice, int seed);

/// Seeded jobs on bad lines, each with one to three mishaps of any kind.
Tally run_campaign(const Collector& collector, int jobs);

/// On a clean line: the mishap at step 1, then at step 1 + `stride`, and so on until the run ends before it.
Tally sweep(const Collector& collector, Mishap mishap, const Platform& platform = {}, int stride = 1);

int number_from_environment(const char* name, int otherwise);

}  // namespace shopwire::test
