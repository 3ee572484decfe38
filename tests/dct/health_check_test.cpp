#include "dct/poller.hpp"
#include "sim/dct/multidrop.hpp"
#include "store/journal.hpp"
#include "support/wire.hpp"

// A poller over hours, on a fake clock.

namespace shopwire::test {
namespace {

using namespace dct;

struct WatchedLine : Sandbox {
  explicit WatchedLine(sim::MultidropOptions options) : terminals(std::move(options)) {}

  std::size_t count_sent(std::string_view command) const {
    return static_cast<std::size_t>(std::ranges::count(model.sent, encode_command('a', command)));
  }

  sim::Multidrop terminals;
  ModelLine model{terminals};
  Exchange exchange{model.line, {}};
  Service service{exchange, path("state"), "line"};
  Warnings warnings;
};

TEST_CASE("a terminal is checked every hour, and its trouble is told once") {
  WatchedLine line({.terminal = {.out_of_service = true}});
  // The simulated terminal's clock follows the real one, so the tolerance covers the fake hours.
  HealthCheck watch(line.exchange, line.service, line.warnings, {.tolerance = 24h});
  for (int minute = 0; minute < 150; ++minute, line.model.clock.sleep(1min)) watch.check_if_due('a');
  CHECK(line.count_sent("7") == 3);
  CHECK(count_of(line.warnings.text, "out of service") == 1);
}

TEST_CASE("when summer time begins, the terminal's clock follows at once") {
  WatchedLine line({});
  std::chrono::hours jump{};
  HealthCheck watch(line.exchange, line.service, line.warnings,
                    {.set_clock = true, .clock = [&] { return real_wall_time() + jump; }});
  watch.check_if_due('a');
  jump = 1h;
  watch.check_if_due('a');
  const DateTime shown = DateTime::from_compact(line.exchange.query('a', "7")).value();
  CHECK(std::chrono::abs(shown.epoch() - DateTime::now().epoch() - 1h) < 1min);
  CHECK(line.exchange.status('a').in_service());
}

TEST_CASE("one terminal among 31 empty addresses is served after a quick look at those") {
  WatchedLine line({.addresses = "6", .actions = {{'6'}}});
  Journal journal(line.path("out"), {"", "\n"}, {}, line.warnings);
  Duration served_after = 1h;
  Collector collector(line.exchange, journal, line.warnings, {{}, {}, default_judge(line.warnings), [&](const Row&) {
                                                                served_after = line.model.clock.elapsed();
                                                              }});
  Poller(line.exchange, line.service, collector, line.warnings,
         {.addresses = std::string(all_addresses), .failed = [](const Error&) {}})
      .run(line.model.clock.now() + 40s);
  CHECK(served_after < 6s);
}

}  // namespace
}  // namespace shopwire::test
