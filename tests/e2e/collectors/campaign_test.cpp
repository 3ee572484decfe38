#include "campaign/closes.hpp"
#include "campaign/runs.hpp"

// A taste of the fault campaign. scripts/test-long.sh runs all of it.

namespace shopwire::test {
namespace {

TEST_CASE("a few seeded jobs of each collector lose and repeat nothing") {
  for (const Collector& collector : collectors()) CHECK(join(run_campaign(collector, 4).failures, "\n") == "");
  CHECK(join(run_close_campaign(4).failures, "\n") == "");
}

TEST_CASE("the campaign can fail: if the erase comes before the data is synced, it finds records lost") {
  const Platform linux_itself;
  for (const Collector& collector : collectors()) {
    Tally tally;
    sim::Dice dice(8);
    Job job(collector.make_site(dice, ""), tally, "no sync", linux_itself);
    job.run_with(Mishap::power, 0, {"MISHAP_NO_SYNC=1"});
    job.finish();
    CHECK(tally.lost > 0);
  }
  constexpr int past_the_end = 1000;
  CHECK(sweep_closes(Mishap::power, past_the_end, {"MISHAP_NO_SYNC=1"}).lost > 0);
}

}  // namespace
}  // namespace shopwire::test
