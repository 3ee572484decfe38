#include "fuzz/workbooks.hpp"
#include "support/sandbox.hpp"
#include "workbook/sheet_builder.hpp"

namespace shopwire::test {
namespace {

using fuzz::ods_around;
using fuzz::xlsx_around;

std::string rows_in(const std::string& file, std::size_t limit = max_file_size) {
  std::string text;
  const std::vector<Sheet> sheets = read_workbook(file, limit);
  for (const Sheet::Row& row : sheets.at(0).rows) text += strf("{}:{} ", row.number, join(row.cells, "|"));
  return text;
}

TEST_CASE("a stored number loses its float noise, and keeps what its format hides") {
  CHECK(number_text("2.9000000000000004", {}) == "2.9");
  CHECK(number_text("9.9999999999999995E-2", {}) == "0.1");
  CHECK(number_text("8.412345678905E+12", {}) == "8412345678905");
  CHECK(number_text("-9.995", {.decimals = 2}) == "-10.00");
  CHECK(number_text("8.95", {.decimals = 1}) == "8.95");
  CHECK(number_text("17", {.whole_digits = 5}) == "00017");
  CHECK(number_text("0.21", {.percent = true}) == "21%");
  CHECK(number_text("1.23456789012345E+17", {}) == "1.23E+17");
}

TEST_CASE("xlsx: shared, inline and styled strings, gaps, and formulas' stored values") {
  const std::string strings =
      "<sst><si><r><t>Pan</t></r><r><t xml:space=\"preserve\"> "
      "</t></r><r><t>n_x0303_</t></r><rPh><t>no</t></rPh></si></sst>";
  const std::string sheet =
      R"(<x:sheetData><x:row r="3"><x:c r="B3" t="s"><x:v>0</x:v></x:c><x:c r="D3" t="inlineStr"><x:is><x:t>a&amp;b</x:t></x:is></x:c>
    </x:row><x:row><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c><x:c t="str"><x:f>""</x:f><x:v></x:v></x:c><x:c t="e"><x:v>#N/A</x:v></x:c></x:row></x:sheetData>)";
  CHECK(rows_in(xlsx_around(sheet, strings)) == "3:|Pan ñ||a&b 4:2||#N/A ");
}

TEST_CASE("ods: repeated cells and rows, spaces, and comments that are no content") {
  const std::string content =
      R"(<d><table><table-row number-rows-repeated="5"><table-cell number-columns-repeated="1024"/></table-row>
    <table-row number-rows-repeated="2"><table-cell value-type="float" value="1250" number-columns-repeated="2"><p>1.250</p></table-cell>
    <covered-table-cell/><table-cell><annotation><p>no</p></annotation><p><span>a</span> <span>b</span><s c="2"/>c</p></table-cell></table-row>
    <table-row number-rows-repeated="1048000"><table-cell number-columns-repeated="16384"/></table-row></table></d>)";
  CHECK(rows_in(ods_around(content)) == "6:1250|1250||a b  c 7:1250|1250||a b  c ");
}

TEST_CASE("a merged cell holds in each of its rows, and what it covers is dropped") {
  const std::string cells = "<c><v>1</v></c><c><v>2</v></c><c><v>3</v></c>";
  CHECK(rows_in(xlsx_around(strf("<row>{}</row><row><c><v>4</v></c><c><v>5</v></c><c><v>6</v></c></row>"
                                 "<row><c><v>7</v></c></row><mergeCell ref='B1:C9'/>",
                                 cells))) == "1:1|2| 2:4|2| 3:7|2 ");
  CHECK(
      rows_in(ods_around(
          "<table><table-row><table-cell><p>1</p></table-cell><table-cell number-rows-spanned='2'><p>a</p></table-cell>"
          "</table-row><table-row><table-cell><p>2</p></table-cell><covered-table-cell><p>old</p></covered-table-cell>"
          "</table-row></table>")) == "1:1|a 2:2|a ");
}

TEST_CASE("ods: hidden columns and rows are marked") {
  const Sheet sheet = read_workbook(ods_around("<table><table-column number-columns-repeated='2'/>"
                                               "<table-column visibility='collapse'/><table-row visibility='filter'>"
                                               "<table-cell><p>a</p></table-cell></table-row></table>"),
                                    max_file_size)
                          .at(0);
  CHECK(sheet.hidden_columns == std::vector<bool>{false, false, true});
  CHECK(sheet.rows.at(0).hidden);
}

TEST_CASE("xlsx: parts are found through their relationships, under any name and in UTF-16") {
  std::string sheet = "\xFF\xFE";
  for (const char c : std::string_view("<row><c t='str'><v>Pi\xF1\x61</v></c></row>")) sheet += {c, '\0'};
  CHECK(
      rows_in(fuzz::stored_zip({{"_rels/.rels", "<Relationship Type='x/officeDocument' Target='a/b/workbook22.xml'/>"},
                                {"a/b/workbook22.xml", "<workbook><sheet name='One' r:id='s'/></workbook>"},
                                {"a/b/_rels/workbook22.xml.rels", "<Relationship Id='s' Target='../c/./one.xml'/>"},
                                {"a/c/one.xml", sheet}})) == "1:Piña ");
  CHECK_FAILS(
      rows_in(fuzz::stored_zip({{"_rels/.rels", "<Relationship Type='x/officeDocument' Target='word/document.xml'/>"},
                                {"word/document.xml", "<document/>"}})),
      Exit::usage, "a Word document");
}

TEST_CASE("xlsx: an escape is undone once, however many there are") {
  const auto text_of = [](const std::string& text) {
    return rows_in(xlsx_around(strf("<row><c t='str'><v>{}</v></c></row>", text)));
  };
  CHECK(text_of("_x005F_x0041_ _x _x00") == "1:_x0041_ _x _x00 ");
  CHECK(text_of(repeat("_x0041_", 400'000)) == "1:" + repeat("A", 400'000) + ' ');
}

TEST_CASE("a workbook that would grow past the limit is refused") {
  CHECK_FAILS(rows_in(xlsx_around(repeat(" ", 2000)), 1000), Exit::usage, "unpacks to more than the limit");
  CHECK_FAILS(
      rows_in(ods_around(
          R"(<table><table-row number-rows-repeated="1000000"><table-cell number-columns-repeated="16000"><p>x</p></table-cell></table-row></table>)")),
      Exit::usage, "more than the limit");
  CHECK_FAILS(rows_in(xlsx_around(repeat("<row>", 100'000))), Exit::usage, "nested wrongly");
}

TEST_CASE("a workbook that is damaged anywhere is refused, or read as it was") {
  const std::string file = read_file(source_path("tests/data/workbooks/openpyxl.xlsx"));
  const auto all_cells = [](const std::string& bytes) {
    std::string text;
    for (const Sheet& sheet : read_workbook(bytes, max_file_size)) {
      for (const Sheet::Row& row : sheet.rows) text += join(row.cells, "|");
    }
    return text;
  };
  const std::string expected = all_cells(file);
  for (std::size_t at = 0; at < file.size(); at += 7) {
    std::string damaged = file;
    damaged[at] = static_cast<char>(damaged[at] ^ 0x10);
    std::string found = expected;
    error_of([&] { found = all_cells(damaged); });
    CHECK_MESSAGE(found == expected, at);
  }
  CHECK_FAILS(all_cells(file.substr(0, file.size() / 2)), Exit::usage, "half written");
}

}  // namespace
}  // namespace shopwire::test
