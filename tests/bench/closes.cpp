#include "bench/timing.hpp"
#include "close/modelled_day.hpp"

// The close of a large day, on the simulator's model and a simulated clock.

namespace shopwire::test {
namespace {

constexpr int plus_of_a_large_scale = 10'000;
constexpr std::size_t lines_of_a_large_day = 5000;

struct LargeDay : ModelledDay {
  struct Kind {
    std::string_view name;
    int articles = 300;
    int discount = 0;
    bool has_keyed_price = false;
    double sell_rate = 0;
  };

  explicit LargeDay(const Kind& kind) : ModelledDay(options_for(kind)) {
    shop = sim::ScaleShop(options);
    if (kind.has_keyed_price) shop.sell(1);
    std::string lines;
    for (int plu = 1; plu <= kind.articles; ++plu)
      lines += plu_line(0, plu * ((plus_of_a_large_scale - 1) / kind.articles), strf("ARTICLE {}", plu), 100 + plu);
    load("pl", lines);
    while (ledger.size() < lines_of_a_large_day) shop.sell(10);
  }

  static sim::ShopOptions options_for(const Kind& kind) {
    sim::ShopOptions chosen = with_plus(plus_of_a_large_scale);
    chosen.habits.discount = kind.discount;
    chosen.sell_rate = kind.sell_rate;
    return chosen;
  }
};

TEST_CASE("close: requests") {
  for (const LargeDay::Kind& kind : {LargeDay::Kind{"300 articles are sold"},
                                     {.name = "with discounts", .discount = 5},
                                     {.name = "with a keyed price", .has_keyed_price = true},
                                     {.name = "with a sale every 200 requests", .sell_rate = 0.005},
                                     {.name = "2,000 articles are on sale", .articles = 2000}}) {
    LargeDay day(kind);
    day.close();
    const std::size_t least = day.ledger.size() + plus_of_a_large_scale;
    print(strf("| A close's requests while blocked: {} | {} | | | 100 |\n", kind.name, day.sent_while_blocked()));
    print(strf("| All its requests, against lines + PLUs | {} | {} | {:.3f} | 1.1 |\n", day.sent.size(), least,
               static_cast<double>(day.sent.size()) / static_cast<double>(least)));
  }
}

TEST_CASE("close: window") {
  const auto time_with = [](int window) {
    LargeDay day({""});
    day.network.window = window;
    day.on_send = [&](const Endpoint& to, const std::string& request) {
      day.deliver(to, to_hex(day.shop.answer(hex(request)).value()), 40ms);
    };
    const Instant start = day.clock.now();
    day.close();
    CHECK(difference_from_ledger(day, day.ledger) == "");
    return to_seconds(day.clock.now() - start);
  };
  print_ratio("That close 40 ms away with WINDOW=8, against one at a time, on a simulated clock", time_with(8),
              time_with(1), "0.5");
}

}  // namespace
}  // namespace shopwire::test
