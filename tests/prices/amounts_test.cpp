#include "prices/syncing_shop.hpp"

// What is about to be sent is judged against the scale, or against the rest of the list.

namespace shopwire::test {
namespace {

TEST_CASE_FIXTURE(SyncingShop, "a new price far above the rest of the list is named with its line, once") {
  sync_file("cents-in-price-format.xlsx");
  CHECK_HAS(warnings.text, "price 1250.00 for plu 2 (line 3)");
  CHECK_HAS(sync("plu;name;price\n1;A;8,95\n2;B;1250,00\n3;C;9,25\n", {.verify = true}), "3 sent");
  CHECK(warnings.text.empty());
}

TEST_CASE_FIXTURE(SyncingShop, "prices in cents stand out even where they are most of the list") {
  sync("plu;name;price\n1;A;895,00\n2;B;1250,00\n3;C;9,25\n");
  CHECK_HAS(warnings.text, "price 895.00 for plu 1 (line 2), price 1250.00 for plu 2");
}

TEST_CASE_FIXTURE(SyncingShop, "a list that goes from bags to hams draws no warning") {
  std::string list = "plu;name;price\n";
  int plu = 0;
  for (const std::string_view price : words("0,05 1,20 1,90 2,10 2,40 2,50 2,95 8,95 19,50 32,00 59,90 110,50"))
    list += strf("{};A;{}\n", ++plu, price);
  sync(list);
  CHECK(warnings.text.empty());
}

TEST_CASE_FIXTURE(SyncingShop, "an offer is held to the limit as a price is, but may end") {
  limits = "MAX_PRICE_FACTOR=5";
  sync_file("before.csv");
  CHECK_FAILS(sync_file("offer-in-cents.csv"), Exit::usage, "offer1 of plu 1 from 7.50 to 795.00");
  CHECK(writes() == 0);
  CHECK_HAS(sync("plu;offer1\n1;0\n"), "1 sent");
  CHECK(warnings.text.empty());
}

TEST_CASE_FIXTURE(SyncingShop, "a new offer is compared with its article's price") {
  sync_file("offer-in-cents.csv");
  CHECK_HAS(warnings.text, "offer1 795.00 for plu 1");
}

TEST_CASE_FIXTURE(SyncingShop, "a new PLU without a name draws a warning, and one that has its name does not") {
  load("pl", plu_line(0, 2, "LOMO", 1200));
  sync_file("name-column-unknown.csv");
  CHECK_HAS(warnings.text, "1 new PLU will have no name: plu 1. If the list has the names, pass --map name=");
}

}  // namespace
}  // namespace shopwire::test
