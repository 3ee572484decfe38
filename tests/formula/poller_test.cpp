#include "formula/poller.hpp"

#include "sim/formula/sysnet.hpp"
#include "store/journal.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

using namespace formula;

/// For how long satellite 101 is on the air in two minutes of a fake clock, and which terminals were called absent.
std::pair<Duration, std::set<int>> air_time(int empty_cradles) {
  const Sandbox box;
  Warnings warnings;
  sim::Sysnet network({.device = {}, .addresses = {101, 102}, .groups = {}, .given_records = {}});
  ModelLine model(network);
  Duration total{};
  std::optional<Instant> since;
  model.hook = [&](Direction direction, std::string& frame) {
    if (direction == Direction::sent && frame.starts_with(raw("02 65 1B 33"))) since = model.clock.now();
    if (direction == Direction::sent && frame.starts_with(raw("02 65 1B 34")) && since)
      total += model.clock.now() - *std::exchange(since, {});
  };
  Journal journal(box.path("out"), {"", "\n"}, {}, warnings);
  std::vector<Member> members;
  for (int address = 1; address <= empty_cradles; ++address) members.push_back({{.address = address}, "out", &journal});
  for (const int group : {1, 2})
    members.push_back({.collect = {.address = 100 + group}, .file = "out", .journal = &journal, .group = group});
  Exchange exchange(model.line, {});
  std::set<int> absent;
  const PollEvents events{{}, [&](int address, const Error&) { absent.insert(address); }, [](int, DeviceState) {}};
  Poller(exchange, members, {}, events, warnings).run(model.clock.now() + 2min, false);
  return {total, absent};
}

TEST_CASE("empty cradles take little of a satellite's time on the air, and are all reported") {
  const auto without = air_time(0);
  const auto with_eight = air_time(8);
  CHECK(without.first > 30s);
  CHECK(with_eight.first >= without.first * 8 / 10);
  CHECK(with_eight.second.size() == 8);
}

}  // namespace
}  // namespace shopwire::test
