#include "records/csv.hpp"
#include "records/fixed.hpp"
#include "records/table.hpp"
#include "support/checks.hpp"

namespace shopwire::test {
namespace {

Layout sample_layout() { return {{"n", 4}, {"name", 8, Kind::text}, {"price", 3}, {"vat", 1, Kind::number, 0, 3}}; }

std::string table_text(const std::string& text, Format format = Format::csv) {
  std::string seen;
  read_table({{"f", text}, format},
             {[](const Strings& names) { return column_key(names[0]) == "plu"; }, [](const Strings&) {},
              [&](const Strings& cells, int line) { seen += strf("{}:{} ", line, join(cells, "|")); }, "plu"});
  return seen;
}

TEST_CASE("slipped columns are read when there is one reading") {
  for (const char* line : {"0007 AÑO 2    120 1", "   7 AÑO 2    120 1  ", "7 AÑO 2 120 1", "  0007 AÑO 2       120  1",
                           "7\tAÑO 2\t120\t1"}) {
    CHECK(parse_fixed(sample_layout(), line) == Row{"7", "AÑO 2", "120", "1"});
  }
  CHECK_FAILS(parse_fixed(sample_layout(), "0007 AÑO 2 1"), Exit::usage, "may be missing");
  CHECK_FAILS(parse_fixed(sample_layout(), "0007 NINE LONG 120 1"), Exit::usage, "at most 8");
  CHECK_FAILS(parse_fixed(sample_layout(), "0007 AÑO 2    120 4"), Exit::usage,
              "field vat is '4', but must be a whole number from 0 to 3");
}

TEST_CASE("CSV is found under a title, with any separator") {
  CHECK(table_text("Prices, May\n\nPLU;name;\n1; a,b ;\n;;\n2;\"x\"\"\ny\"\n3\n") == "4:1|a,b 6:2|x\"\ny 8:3| ");
  CHECK(table_text("plu\tname\n1\t5\" nail") == "2:1|5\" nail ");
  CHECK_FAILS(table_text("plu,price\n1,1,40\n"), Exit::usage, "f, line 2: the row has 3 cells");
  CHECK_FAILS(table_text("plu,name\n1,\"a\n2,b\n"), Exit::usage, "line 2: a double quote is never closed");
  CHECK_FAILS(table_text("a,b\n"), Exit::usage, "no header line");
}

TEST_CASE("text that a spreadsheet would run stays text, and reads back") {
  for (const char* text : {"=A1", "+1", "-5%", "@x", "'=x", " =x", "l'eau", "'tis"})
    CHECK(CsvReader(csv_cell(text), ',').next().value()[0] == text);
  CHECK(csv_cell("=A1") == "'=A1");
}

TEST_CASE("JSON Lines keep a number's digits") {
  CHECK(table_text("{\"plu\":1,\"p\":1.10,\"t\":\"\\u00f1\",\"n\":null}\n", Format::json) == "1:1|1.10|ñ| ");
  for (const char* bad : {"[1]", "{\"plu\":{}}", "{\"plu\":1", "7"})
    CHECK_FAILS(table_text(bad, Format::json), Exit::usage, "line 1");
}

}  // namespace
}  // namespace shopwire::test
