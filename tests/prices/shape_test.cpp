#include "fuzz/workbooks.hpp"
#include "prices/list_reader.hpp"

// Rows that are unlike the others, and what a workbook says beside its values.

namespace shopwire::test {
namespace {

TEST_CASE_FIXTURE(ListReader, "a row with fewer cells than the others is named") {
  loaded(shop_file("slipped-short-row.csv"));
  CHECK_HAS(said.text, "line 3: the row does not have 5 cells like the others");
}

TEST_CASE_FIXTURE(ListReader, "rows that all leave out the same last cells draw no warning") {
  CHECK(loaded(file_with("plu;name;price;\n1;Pan;1,20\nCARNES\n2;Lomo;9,50\n")) == "Pan 120; Lomo 950");
  CHECK(said.text.find("like the others") == std::string::npos);
}

TEST_CASE_FIXTURE(ListReader, "a word in a column of numbers is named, even if that column is not used") {
  loaded(file_with("plu;name;cost;price\n1;A;1,00;2,00\n2;B;fresco;3,00\n3;C;1,10;2,10\n"));
  CHECK_HAS(said.text, "line 3: 'fresco' stands among the numbers of 'cost'");
}

TEST_CASE_FIXTURE(ListReader, "a price that its decimal comma may have split is named") {
  loaded(shop_file("split-price.csv"));
  CHECK_HAS(said.text, "line 2: the price has no decimals, and the next cell has two digits");
  said.text.clear();
  loaded(file_with("plu,name,price,stock\n1,A,8,95\n2,B,12.5,40\n"));
  CHECK(said.text.find("split") == std::string::npos);
}

TEST_CASE_FIXTURE(ListReader, "a price of zero does not hide that the others lack their decimals") {
  loaded(shop_file("cents-with-one-zero.csv"));
  CHECK_HAS(said.text, "895 is taken as 895.00");
}

TEST_CASE_FIXTURE(ListReader,
                  "a composition is sent as the ingredients, and a list of things under another name is pointed out") {
  CHECK(articles(shop_file("composition.csv")).at(0).ingredients.value_or("") == "Porc, sel, LAIT");
  loaded(file_with("plu;name;Zutaten\n1;Wurst;Schwein, Salz, MILCH\n"));
  CHECK_HAS(said.text, "--map ingredients=Zutaten");
}

TEST_CASE_FIXTURE(ListReader, "a web shop's escaped line break becomes a space") {
  CHECK(articles(shop_file("backslash-n.csv")).at(0).ingredients.value_or("") == "Cerdo, sal. Contiene LECHE");
}

TEST_CASE_FIXTURE(ListReader, "a text file is a table if it has a header, whatever its title and separator") {
  CHECK(loaded(shop_file("title-with-year.txt")) == "Chorizo 895");
  CHECK(loaded(file_with("PLU|Nombre|Precio\n1|Chorizo|8,95\n")) == "Chorizo 895");
  CHECK(loaded(file_with("Tienda 2\n\n25/12/2026\nplu,name,price,offer1\n1,Pan,1.20,1.00\n")) == "Pan 120");
}

TEST_CASE_FIXTURE(ListReader, "a number that is stored as one has no mark for thousands") {
  CHECK(loaded(file_with(R"({"plu":1,"price":1.250})")) == " 125");
  CHECK_HAS(refusal(file_with(R"({"plu":1,"price":"1.250"})")), "ambiguous");
  CHECK_HAS(refusal(shop_file("formula-general.xlsx")), "'8.954', but has room for 2 decimals. Round it");
}

TEST_CASE_FIXTURE(ListReader, "a hidden price is refused until it is asked for") {
  const std::string text = refusal(shop_file("hidden-price-column.xlsx"));
  CHECK_HAS(text, "#3 'Precio', hidden ('8.50', '12.00'): could be the price");
  CHECK_HAS(text, "#4 'Febrero' ('8.95', '12.50'): could be the price");
  CHECK(loaded(shop_file("hidden-price-column.xlsx"), {"price=Precio"}) == "Chorizo 850; Lomo 1200");
}

std::string sheet_row(std::string_view attributes, const Strings& texts) {
  std::string row = strf("<row {}>", attributes);
  for (const std::string& text : texts) row += strf("<c t='str'><v>{}</v></c>", text);
  return row + "</row>";
}

TEST_CASE_FIXTURE(ListReader, "hidden rows are named, and a name is trimmed") {
  const std::string rows =
      sheet_row("", {"plu", "name"}) + sheet_row("hidden='1'", {"1", " Pan"}) + sheet_row("", {"2", "Sal"});
  const auto list = articles(file_with(fuzz::xlsx_around(rows)));
  CHECK(chars_of(list.at(0).data).starts_with("Pan "));
  CHECK_HAS(said.text, "1 row is hidden, and taken like the others: row 2");
}

TEST_CASE_FIXTURE(ListReader, "the other lists of a workbook are named") {
  CHECK(loaded(shop_file("two-lists.xlsx")) == "Chorizo 850");
  CHECK_HAS(said.text, "there is also one in 'Febrero' (where the workbook opens). Choose with --sheet");
}

TEST_CASE_FIXTURE(ListReader, "merged ingredients hold for each of their rows") {
  const auto list = articles(shop_file("merged-ingredients.xlsx"));
  REQUIRE(list.size() == 3);
  for (const maxima::Article& article : list) CHECK(article.ingredients.value_or("") == "Cerdo, sal, LECHE");
}

TEST_CASE_FIXTURE(ListReader, "a header whose cells are merged over two rows is one header") {
  const std::string rows = sheet_row("", {"PLU", "Nombre", "Precio"}) + sheet_row("", {"", "", "€/kg"}) +
                           sheet_row("", {"1", "Pan", "1,20"}) + "<mergeCell ref='A1:A2'/><mergeCell ref='B1:B2'/>";
  CHECK(loaded(file_with(fuzz::xlsx_around(rows))) == "Pan 120");
}

TEST_CASE_FIXTURE(ListReader, "a workbook's settings and relationships are followed") {
  CHECK(loaded(shop_file("date-1904.xlsx")) == "Chorizo 895 310127");
  CHECK(loaded(shop_file("parts-in-root.xlsx")) == "Chorizo 895");
  CHECK_HAS(refusal(shop_file("formula-stored-zero.xlsx")),
            "row 2: field price is a formula whose result is not stored");
}

TEST_CASE_FIXTURE(ListReader, "a cell is refused as an error by its type, and not by its text") {
  const auto with_name = [&](std::string_view type) {
    return file_with(fuzz::xlsx_around(sheet_row("", {"plu", "name"}) +
                                       strf("<row><c><v>1</v></c><c t='{}'><v>#BUSY!</v></c></row>", type)));
  };
  CHECK_HAS(refusal(with_name("e")), "field name is '#BUSY!', a spreadsheet's error value");
  CHECK(loaded(with_name("str")) == "#BUSY! 0");
  CHECK_HAS(refusal(file_with(fuzz::ods_around(
                "<table><table-row><table-cell><p>plu</p></table-cell><table-cell><p>price</p></table-cell></table-row>"
                "<table-row><table-cell><p>1</p></table-cell>"
                "<table-cell value-type='float' value='0'><p>Err:502</p></table-cell></table-row></table>"))),
            "field price is 'Err:502'");
}

}  // namespace
}  // namespace shopwire::test
