#include "records/amount.hpp"

#include "sim/faults.hpp"
#include "support/checks.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("prices as people write them") {
  const std::vector<std::pair<const char*, int>> good{{"1,40 €", 140},
                                                      {"1.4", 140},
                                                      {"€1.40", 140},
                                                      {"1.234,50", 123450},
                                                      {"$1,234.50", 123450},
                                                      {"1\u00A0234,5\u00A0€", 123450},
                                                      {"1'234.50", 123450},
                                                      {"2", 200},
                                                      {",5", 50},
                                                      {"0,500", 50},
                                                      {"1.4000", 140},
                                                      {"12,95 €/kg", 1295},
                                                      {"3 EUR", 300},
                                                      {"12,950", 1295},
                                                      {"8'95", 895},
                                                      {"8€95", 895},
                                                      {"2.9000000000000004", 290},
                                                      {"8.9499998", 895}};
  for (const auto& [text, cents] : good) CHECK(require_amount("p", text, 2, 999'999) == cents);
  for (const char* text : {"1.234", "1,400", "2,500 €"})
    CHECK_FAILS(require_amount("p", text, 2, 999'999), Exit::usage, "ambiguous");
  for (const char* text :
       {"-1", "1,4,0", "1.2345", "12.34,50", "1 40", "10000", "", "€", "1,2 kg", "8,4E+12", "99999999999999999999"})
    CHECK_FAILS(require_amount("p", text, 2, 999'999), Exit::usage, "p is");
  CHECK(require_amount("p", "1.234", 3, 999'999) == 1234);
}

TEST_CASE("property: an amount's text reads back") {
  sim::Dice dice(2);
  for (int round = 0; round < 2000; ++round) {
    const int amount = dice.between(0, 999'999);
    const int decimals = dice.between(0, 3);
    CHECK(require_amount("p", amount_text(amount, decimals), decimals, 999'999) == amount);
  }
}

TEST_CASE("a negative amount keeps the zero before its decimal point") {
  CHECK(amount_text(-5, 2) == "-0.05");
  CHECK(amount_text(-1234, 2) == "-12.34");
  CHECK(amount_text(-5, 0) == "-5");
}

}  // namespace
}  // namespace shopwire::test
