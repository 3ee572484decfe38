#include "campaign/closes.hpp"
#include "campaign/lending.hpp"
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

void check_tally(const std::string& name, const Tally& tally) {
  print(strf("{}: {}\n", name, tally.str()));
  CHECK(join(tally.failures, "\n") == "");
}

/// The kill always takes every step.
void sweep_each(const std::string& tool, const std::vector<Mishap>& mishaps, int least_stride,
                const std::function<Tally(Mishap, int stride)>& sweep_one) {
  for (const Mishap mishap : mishaps) {
    const int stride = std::max(least_stride, number_from_environment("CAMPAIGN_STRIDE", 1));
    const Tally tally = sweep_one(mishap, mishap == Mishap::kill ? 1 : stride);
    check_tally(strf("{}, {}", tool, name_of(mishap)), tally);
    CHECK(tally.mishaps > 1);
  }
}

void sweep_all(const std::vector<Mishap>& mishaps) {
  for_each_collector([&](const Collector& collector) {
    sweep_each(collector.name, mishaps, 1,
               [&](Mishap mishap, int stride) { return sweep(collector, mishap, {}, stride); });
  });
}

void sweep_wmclose(const std::vector<Mishap>& mishaps) {
  SUBCASE("wmclose") {
    // Most of its steps only read a register, so every third is enough.
    sweep_each("wmclose", mishaps, 3, [](Mishap mishap, int stride) { return sweep_closes(mishap, stride); });
  }
}

TEST_CASE("crashes") {
  std::vector<Mishap> mishaps{Mishap::kill, Mishap::term, Mishap::power, Mishap::named_differently};
  sweep_wmclose(mishaps);
  if (is_root()) mishaps.push_back(Mishap::another_user);
  sweep_all(mishaps);
}

TEST_CASE("a failing call") {
  sweep_all({Mishap::call_fails_once});
  sweep_wmclose({Mishap::call_fails_once});
}

TEST_CASE("calls that keep failing") {
  sweep_all({Mishap::call_fails_for_good});
  sweep_wmclose({Mishap::full_disk});
}

TEST_CASE("an output that cannot be written") {
  sweep_all({Mishap::made_read_only, Mishap::made_unreadable, Mishap::held_open});
}

TEST_CASE("an output that is taken away") { sweep_all({Mishap::renamed, Mishap::deleted, Mishap::renamed_while_held}); }

TEST_CASE("campaign") {
  for_each_collector([](const Collector& collector) { check_tally(collector.name, run_campaign(collector, 40)); });
  SUBCASE("wmclose") { check_tally("wmclose", run_close_campaign(40)); }
}

TEST_CASE("lending") {
  SUBCASE("dct-poll") { check_tally("dct-poll among other jobs", run_lending_campaign(LentFamily::dct, 10'000)); }
  SUBCASE("formula-poll") {
    check_tally("formula-poll among other jobs", run_lending_campaign(LentFamily::formula, 300));
  }
}

}  // namespace
}  // namespace shopwire::test
