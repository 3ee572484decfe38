#include "prices/list_reader.hpp"
#include "prices/syncing_shop.hpp"

// Rows that hold only on some days.

namespace shopwire::test {
namespace {

TEST_CASE_FIXTURE(SyncingShop, "the same list begins and ends an offer, on the days that it names") {
  const std::string list =
      "plu;nombre;precio;ingredientes;desde;hasta\n1;;6,95;;28/12/2026;2026-12-30\n1;Chorizo;8,95;LECHE;;\n"
      "1;;9,25;;1/1/27;\n";
  for (const auto& [day, price] : {std::pair("2026-12-27", 895),
                                   {"2026-12-28", 695},
                                   {"2026-12-30", 695},
                                   {"2026-12-31", 895},
                                   {"2027-01-01", 925},
                                   {"2030-06-01", 925}}) {
    reading.day = DateTime::require(strf("{}T23:59", day));
    sync(list);
    CHECK(read_warnings.text.empty());
    CHECK(held("pl", {1, 1}) == plu_line(0, 1, "Chorizo", price));
    CHECK(held("pli", {1, 1}) == "S 00 00000001 LECHE\n");
  }
}

TEST_CASE_FIXTURE(SyncingShop, "an offer's own fields go back to 0 when it ends") {
  const std::string list = "plu;name;price;offer1;dal;al\n1;A;8,95;;;\n1;;;7,50;;31/12/2026\n";
  reading.day = DateTime{2026, 12, 31};
  sync(list);
  reading.day = DateTime{2027, 1, 1};
  sync(list);
  CHECK(changes == Strings{"S 0 plu 1 offer1: 7.50 -> 0.00"});
}

TEST_CASE_FIXTURE(SyncingShop, "a PLU that has only next week's row is neither changed nor pruned") {
  reading.day = DateTime{2026, 12, 25};
  sync("plu;name;price\n1;A;8,95\n2;B;1,00\n");
  CHECK(sync("plu;price;from\n1;9,95;2027-01-01\n2;1,00;\n", {.prune = true}) == "0 sent, 2 unchanged, 0 deleted");
}

TEST_CASE_FIXTURE(SyncingShop, "a price that no row takes back draws a warning") {
  reading.day = DateTime{2026, 12, 25};
  sync("plu;name;price;from;until\n1;A;6,95;;31/12/2026\n2;B;1,00;;31/12/2026\n2;B;1,10;1/1/2027;\n");
  CHECK_HAS(read_warnings.text, "plu 1: no row gives a value for the day after 'until'");
}

TEST_CASE_FIXTURE(SyncingShop, "a dated row for one section counts before the row for all, and only there") {
  reading.day = DateTime{2026, 12, 25};
  sync("plu;name;price;section;from\n1;A;8,95;;\n1;;6,95;0;1/12/2026\n2;B;8,95;;\n2;;6,95;3;1/12/2026\n");
  CHECK(held("pl", {1, 2}) == plu_line(0, 1, "A", 695) + plu_line(0, 2, "B", 895));
}

TEST_CASE_FIXTURE(ListReader, "rows that share a day are refused, whatever day it is") {
  const std::string header = "plu;price;from;until;section\n";
  CHECK_HAS(refusal(file_with(header + "1;1,00;1/1/2020;31/1/2020\n1;2,00;5/1/2020;6/1/2020\n1;3,00;31/1/2020;\n")),
            "line 3: plu 1 has dates that overlap those of line 2; ");
  CHECK_HAS(refusal(file_with(header + "1;1,00;1/1/2020;31/1/2020\n1;3,00;31/1/2020;;2\n")), "line 3: plu 1 has dates");
  CHECK(loaded(file_with(header + "1;1,00;1/1/2020;;1\n1;3,00;1/1/2020;;2\n")) == " 100;  300");
}

TEST_CASE_FIXTURE(ListReader, "a date that is wrong is refused, and never taken for no date") {
  CHECK_HAS(refusal(file_with("plu;price;from\n1;1,00;31/02/2027\n")), "line 2: field from is '31/02/2027'");
  CHECK_HAS(refusal(file_with("plu;price;from\n1;1,00;1/2/2027\n2;1,00;lunes\n")), "line 3: field from is 'lunes'");
  CHECK_HAS(refusal(file_with("plu;price;from;until\n1;1,00;2/1/2027;1/1/2027\n")), "before it begins");
  refusal(file_with("plu;price;from\n1;1,00;31/02/2027\n"));
  CHECK(advised.find("--map from=") == std::string::npos);
}

TEST_CASE_FIXTURE(ListReader, "a column of countries or quantities under such a name is ignored, with a warning") {
  CHECK(loaded(file_with("plu;price;from;hasta\n1;1,00;Spain;5\n")) == " 100");
  CHECK_HAS(said.text, "the column 'from' is not taken for the days");
}

TEST_CASE_FIXTURE(ListReader, "dates under another name are pointed out") {
  loaded(file_with("plu;price;Válido desde;Alta\n1;1,00;1/1/2027;1/1/2020\n"));
  CHECK_HAS(said.text, "the column 'Válido desde' is not taken for the days");
  CHECK(said.text.find("'Alta'") == std::string::npos);
}

}  // namespace
}  // namespace shopwire::test
