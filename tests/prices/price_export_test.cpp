#include "prices/price_export.hpp"

#include "prices/syncing_shop.hpp"

// A scale's own list, and its way back.

namespace shopwire::test {
namespace {

struct ExportingShop : SyncingShop {
  std::string exported(CsvStyle style = CsvStyle::plain, Format format = Format::csv) {
    const maxima::ExportOptions wanted{{format, Charset::utf8, "\n", style}, reading.decimals};
    return in_job([&](maxima::Exchange& link) { return maxima::export_price_list(link, {}, wanted, warnings); });
  }

  std::string everything() { return held("pl", {0, 59}) + held("pli", {0, 59}); }

  /// Every field has a value, and the texts have all that a list's reader would change.
  void fill() {
    load("pl",
         "S 00 00000007 Jamón; \"York\"            001250 1 001100 001050 000015 004711 05 12 2 1 06 1 2 31 03 311226 "
         "000030 24 20 00012345678905 10 1\n" +
             plu_line(0, 0, "  <b>M&amp;M</b>", 125'000) + plu_line(0, 9, "=1+1 c\\nata", 5) +
             plu_line(0, 11, "0012", 0) + plu_line(0, 59, "", 200));
    load("pli", "S 00 00000007  Cerdo,  sal <1 %, LECHE\n");
  }
};

TEST_CASE_FIXTURE(ExportingShop, "the list has the PLUs in use, with prices in currency and the ingredients") {
  load("pl", plu_line(0, 3, "Chorizo", 895));
  load("pli", "S 00 00000003 Cerdo, LECHE\n");
  const Strings lines = lines_of(exported());
  REQUIRE(lines.size() == 2);
  CHECK(lines[0].starts_with("plu,name,price,ingredients,offer_mode,offer1,offer2,tare,code,plu_section,"));
  CHECK(lines[1].starts_with("3,Chorizo,8.95,\"Cerdo, LECHE\",0,0.00,0.00,0,"));
  CHECK(writes() == 0);
  CHECK_HAS(exported(CsvStyle::excel), "\n3;Chorizo;8,95;\"Cerdo, LECHE\";0;0,00;");
}

TEST_CASE("the list changes nothing in its own scale, and gives an empty one the same records") {
  for (const int decimals : {0, 2, 3}) {
    for (const auto& [style, format] :
         {std::pair(CsvStyle::plain, Format::csv), {CsvStyle::excel, Format::csv}, {CsvStyle::plain, Format::json}}) {
      ExportingShop first;
      ExportingShop second;
      first.reading.decimals = second.reading.decimals = decimals;
      first.fill();
      const std::string list = first.exported(style, format);
      CHECK(first.warnings.text.empty());
      CHECK(first.sync(list) == "0 sent, 5 unchanged, 0 deleted");
      CHECK(first.writes() == 0);
      CHECK(lines_of(first.read_warnings.text).size() == 1);
      CHECK_HAS(first.read_warnings.text, "'0012' stands among the words");
      CHECK(second.sync(list) == "5 sent, 0 unchanged, 0 deleted");
      CHECK(second.everything() == first.everything());
    }
  }
}

TEST_CASE_FIXTURE(ExportingShop,
                  "a dear article that a spreadsheet has saved without its decimals is not taken for cents") {
  CHECK_HAS(sync("plu;name;price;plu_section\n1;Pan;1,2;0\n2;Jamón;150;0\n"), "2 sent");
  CHECK(price_of(2) == "015000");
}

TEST_CASE_FIXTURE(ExportingShop, "a value that no list can hold is left out and named, and stays in the scale") {
  std::string line = plu_line(0, 3, "Chorizo", 895);
  load("pl", line.replace(line.size() - 40, 6, "310226"));
  const std::string list = exported();
  CHECK_HAS(warnings.text, "plu 3: the scale's expiry is no valid value");
  CHECK_HAS(sync(list), "0 sent");
}

TEST_CASE_FIXTURE(ExportingShop, "a scale without articles gives no list") {
  CHECK_FAILS(exported(), Exit::no_result, "has no articles");
}

}  // namespace
}  // namespace shopwire::test
