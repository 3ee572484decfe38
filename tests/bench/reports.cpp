#include "bench/timing.hpp"
#include "support/closes.hpp"

namespace shopwire::test {
namespace {

constexpr int days_in_a_year = 365;

/// Closes of about 2,750 lines each, made by wmclose from the simulator's sales of 2,000 articles.
void fill_year(const SimulatedShop& shop) {
  std::string plus;
  for (int plu = 1; plu <= 2000; ++plu) plus += plu_line(0, plu, strf("ARTÍCULO {}", plu), 100 + plu);
  shop.ok("wmplw -", plus);
  for (int day = 0; day < days_in_a_year; ++day) {
    const DateTime date = DateTime::from_epoch(DateTime{2025, 1, 1}.epoch() + day * 24h);
    shop.ok("wmrelw -", strf("S 00 00 00 {:02} {:02} {:02} 2025\n", 9 + day % 11, date.day, date.month));
    shop.tell("sell 785");
    for (const char* file : {"day.csv", "day.jsonl"}) {
      shop.ok(strf("wmtotik S 0 0 20000 {}", file));
      shop.append(replace_all(file, "day", "year"), shop.read(file));
      remove_file(shop.path(file));
    }
    shop.ok("wmclose S 0 closes");
  }
}

TEST_CASE("a year's report") {
  const SimulatedShop shop("--plus 2001");
  fill_year(shop);
  const std::size_t lines = lines_of_closes(shop, "TOTIK.ASC").size();
  const auto best_time = [&](const std::string& command) {
    const auto once = [&] { return seconds_for([&] { shop.ok(command); }); };
    return std::min({once(), once(), once()});
  };
  const double bare = best_time("/bin/sh -c \"cat closes/*/TOTIK.ASC | awk '{s += $8} END {print s}'\"");
  for (const char* arguments : {"closes --html year.html", "closes --by sale", "closes --by sale --format json",
                                "year.csv --by plu", "year.jsonl --by plu"}) {
    const std::string command =
        strf("/bin/sh -c \"/usr/bin/time -o memory -f %M {} {} >/dev/null\"", show(built_path("wmreport")), arguments);
    const double time = best_time(command);
    print_ratio(strf("wmreport {}, {} lines ({} MiB), against awk adding up one column", arguments, lines,
                     parse_integer(shop.lines("memory").at(0)).value() / 1024),
                time, bare, std::string_view(arguments).ends_with(".html") ? "3, and 200 MiB" : "6, and 200 MiB");
  }
}

}  // namespace
}  // namespace shopwire::test
