#include "campaign/runs.hpp"
#include "records/output.hpp"

// The long part of the fault campaign: each mishap at every step of a run, and many seeded jobs.

namespace shopwire::test {
namespace {

void for_each_collector(const std::function<void(const Collector&)>& work) {
  for (const Collector& collector : collectors()) {
    SUBCASE(collector.name.c_str()) { work(collector); }
  }
}

void sweep_all(const std::vector<Mishap>& mishaps) {
  for_each_collector([&](const Collector& collector) {
    for (const Mishap mishap : mishaps) {
      const Tally tally = sweep(collector, mishap, {}, number_from_environment("CAMPAIGN_STRIDE", 1));
      print(strf("{}, {}: {}\n", collector.name, name_of(mishap), tally.str()));
      CHECK(tally.mishaps > 1);
      CHECK(join(tally.failures, "\n") == "");
    }
  });
}

TEST_CASE("crashes") {
  std::vector<Mishap> mishaps{Mishap::kill, Mishap::term, Mishap::power, Mishap::named_differently};
  if (is_root()) mishaps.push_back(Mishap::another_user);
  sweep_all(mishaps);
}

TEST_CASE("failing calls") { sweep_all({Mishap::call_fails_once, Mishap::call_fails_for_good}); }

TEST_CASE("file mishaps") {
  sweep_all({Mishap::made_read_only, Mishap::made_unreadable, Mishap::held_open, Mishap::renamed, Mishap::deleted,
             Mishap::renamed_while_held});
}

TEST_CASE("campaign") {
  for_each_collector([](const Collector& collector) {
    const Tally tally = run_campaign(collector, 40);
    print(strf("{}: {}\n", collector.name, tally.str()));
    CHECK(join(tally.failures, "\n") == "");
  });
}

}  // namespace
}  // namespace shopwire::test
