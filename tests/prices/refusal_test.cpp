#include "prices/list_reader.hpp"

// One refusal tells all that is wrong with a list, and its advice is safe to paste.

namespace shopwire::test {
namespace {

TEST_CASE_FIXTURE(ListReader, "a price in doubt has every candidate shown with its values, and none advised") {
  options.command = {"wmsync", "S", "0", "my list.csv"};
  const std::string text = refusal(shop_file("cost-advised.csv"));
  for (const char* part :
       {"#1 'PLU' ('1', '2'): taken for plu", "#3 'CUSTO' ('5,10', '7,20'): could be the price",
        "#4 'VENDA' ('8,95', '12,50'): could be the price", "--map price=CUSTO or --map price=VENDA"})
    CHECK_HAS(text, part);
  CHECK(advised == "wmsync S 0 \"my list.csv\" --map price=COLUMN");
  CHECK(loaded(shop_file("cost-advised.csv"), {"price=VENDA"}) == "Queijo 895; Presunto 1250");
}

TEST_CASE_FIXTURE(ListReader, "whole numbers are candidates for the price too, and zeros are not") {
  CHECK_HAS(refusal(file_with("PLU;Kosten;VK;Rabatt\n1;5,10;9;0,00\n2;7,20;12;0,00\n")),
            "Choose the price with --map price=Kosten or --map price=VK;");
}

TEST_CASE_FIXTURE(ListReader, "a lone column that may be the cost is not put into the command") {
  refusal(file_with("PLU;Nombre;Einkauf\n1;A;5,10\n"));
  CHECK(advised == "--map price=COLUMN");
}

TEST_CASE_FIXTURE(ListReader, "an empty column is no rival of the price, unless it is named as the selling price") {
  CHECK(loaded(file_with("PLU;Nombre;Opción 1 valor;Precio\n1;Pan;;1,20\n")) == "Pan 120");
  CHECK_HAS(refusal(file_with("PLU;Precio;PVP\n1;1,20;\n")), "both 'Precio' and 'PVP'");
}

TEST_CASE_FIXTURE(ListReader, "a header without the PLU hides no other fault, and the advised command loads the list") {
  const std::string list =
      "Tarifa 2026\nid;Nombre;IVA;Precio\n1;Chorizo;21;8,95\n2;" + repeat("Lomo ", 6) + ";10;12,50\n";
  const std::string text = refusal(file_with(list + "3;Pan;4;gratis\n3;Sal;4;1,00;x\n"));
  for (const char* part : {"no header names the PLU", "field vat is '21'", "line 4: field name has 29",
                           "line 5: field price is 'gratis'", "line 6: the row has 5 cells"})
    CHECK_HAS(text, part);
  refusal(file_with(list));
  CHECK(advised == "--map plu=id --map vat= --truncate-names");
  options.truncate_names = true;
  CHECK(loaded(file_with(list), {"plu=id", "vat="}) == "Chorizo 895; Lomo Lomo Lomo Lomo Lomo 1250");
}

TEST_CASE_FIXTURE(ListReader, "the columns are shown for JSON, and for a list without a header") {
  CHECK_HAS(refusal(file_with(R"({"id":1,"name":"Pan","price":1.2})")), "#1 'id' ('1'): taken for plu");
  CHECK_HAS(refusal(shop_file("no-header.csv")), "#2 ('Queso', 'Pan'): could be the name");
  CHECK(advised == "--map plu=#1 --map name=COLUMN --map price=COLUMN");
}

TEST_CASE_FIXTURE(ListReader, "a column is advised for the PLU only if no other could be it") {
  CHECK_HAS(refusal(file_with("Nombre;Precio;Stock\nPan;1,20;4\nSal;0,80;9\n")),
            "If 'Stock' is the plu, pass --map plu=Stock");
  CHECK(advised == "--map plu=COLUMN");
  CHECK_HAS(refusal(file_with("SKU;Nombre;Precio\nA-1;Pan;1,20\nA-2;Sal;0,80\n")), "no column gives each row its own");
}

TEST_CASE_FIXTURE(ListReader, "every encoding that fits is shown with what the name would read") {
  const std::string text = refusal(shop_file("macroman-called-cp850.csv"));
  CHECK_HAS(text, "'Jamùn' with --encoding cp850");
  CHECK_HAS(text, "'Jamón' with --encoding macintosh");
  CHECK(advised == "--encoding ENCODING");
  CHECK_HAS(refusal(file_with("id;name;price\n1;Jam\xA2n;1,00\n2;Pi\xA4\x61;2,00\n")), "no header names the PLU");
  CHECK(advised == "--encoding cp850 --map plu=id");
}

TEST_CASE_FIXTURE(ListReader, "Mac Roman's í is told from an apostrophe") {
  CHECK_HAS(refusal(shop_file("macroman-i-acute.csv")), "'Sandía' with --encoding macintosh");
  for (const char* name : {"Ma\x92z", "L\x92quido", "Jud\x92\x61s", "Calabac\x92n"})
    CHECK_HAS(refusal(file_with(strf("plu;name\n1;{}\n", name))), "--encoding macintosh");
  for (const std::string name : {"Oli d’oliva", "Lay’s", "Sott’olio", "Pa d’or", "Rock’n’roll", "O’Hara", "L’hort"})
    CHECK(loaded(file_with("plu;name\n1;" + encode_text(name, Charset::windows1252))) == name + " 0");
}

TEST_CASE_FIXTURE(ListReader, "a name column full of codes, beside a column of words, is a doubt") {
  const std::string text = refusal(shop_file("name-is-article-code.csv"));
  CHECK_HAS(text, "#2 'Artículo' ('A-0012', 'A-0013'): could be the name");
  CHECK_HAS(text, "#3 'Nombre artículo' ('Chorizo', 'Lomo'): could be the name");
  CHECK(loaded(shop_file("name-is-article-code.csv"), {"name=#3"}) == "Chorizo 895; Lomo 1250");
  CHECK_HAS(refusal(file_with("PLU;Item;Bezeichnung\n1;40012;Wurst\n")), "holds codes");
  CHECK(loaded(file_with("PLU;Nombre;Notas\n1;7UP;frío\n2;Agua 1,5 l;frío\n")) == "7UP 0; Agua 1,5 l 0");
}

TEST_CASE_FIXTURE(ListReader, "a title or a sheet's name that speaks of net prices is a doubt") {
  CHECK_HAS(refusal(shop_file("title-ht.csv")), "without tax");
  for (const char* title : {"Prix H.T.", "Precios netos", "Listino + IVA", "Prezzi IVA esclusa", "Prices ex VAT"})
    CHECK_HAS(refusal(file_with(strf("{};\nPLU;Precio\n1;8,00\n", title))), "without tax");
  for (const char* title : {"Tarif TTC", "Precios con IVA", "Precios por peso neto", "Light"})
    CHECK(loaded(file_with(strf("{};\nPLU;Precio\n1;8,00\n", title))) == " 800");
}

TEST_CASE_FIXTURE(ListReader, "a first row that is a record is not dropped as a header") {
  CHECK_HAS(error_of([&] {
              loaded(shop_file("first-row-lost.csv"), {"plu=#1", "name=#2", "price=#3"});
            }).cause,
            "line 1: field plu is 'A1'");
}

TEST_CASE_FIXTURE(ListReader, "a format that is not read is named by its contents") {
  const std::string xml = R"(<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>)";
  std::string wide = "\xFF\xFE";
  for (const char c : std::string_view("<html><table></table></html>")) wide += {c, '\0'};
  CHECK_HAS(refusal(shop_file("html-table.xls")), "this is a web page (HTML). Save it as .xlsx");
  CHECK_HAS(refusal(shop_file("articles.dbf")), "dBASE");
  CHECK_HAS(refusal(file_with(xml)), "Excel 2003's XML");
  CHECK_HAS(refusal(file_with(wide)), "HTML");
  CHECK_HAS(refusal(file_with("<articles><plu>1</plu></articles>")), "an XML file");
  CHECK_HAS(refusal(file_with("%PDF-1.4\n")), "PDF");
  CHECK_HAS(refusal(file_with("[\n {\"plu\": 1}\n]")), "JSON array");
}

}  // namespace
}  // namespace shopwire::test
