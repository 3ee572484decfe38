#include "prices/list_reader.hpp"

namespace shopwire::test {
namespace {

TEST_CASE_FIXTURE(ListReader, "the price is found under the headers that shops use") {
  CHECK(loaded(shop_file("price-unknown-header.csv")) == "Queso 895");
  CHECK(loaded(shop_file("price-catalan.csv")) == "Formatge 895");
  CHECK(loaded(shop_file("price-euro-header.csv"), {"price=€"}) == "Queso 895");
  CHECK(loaded(file_with("PLU;Désignation;Prix d'achat;Prix TTC (€);TVA;Rayon\n1;Brie;3,10;8,95;5,5;Fromages\n")) ==
        "Brie 895");
}

TEST_CASE_FIXTURE(ListReader, "the reader can say which column it takes for what") {
  options.explain = true;
  loaded(shop_file("price-catalan.csv"));
  CHECK_HAS(said.text, "plu from 'PLU', name from 'Article', price from 'Preu'");
}

TEST_CASE_FIXTURE(ListReader, "if two columns could be the price, the refusal has the --map that settles it") {
  CHECK_HAS(refusal(shop_file("price-net-and-gross.csv")), "--map price=Precio or --map price=\"PVP con IVA\"");
  CHECK(loaded(shop_file("price-net-and-gross.csv"), {"price=PVP con IVA"}) == "Queso 1100");
  CHECK_HAS(refusal(file_with("plu,Precio,PVP\n1,1.00,1.40\n")), "--map price=");
}

TEST_CASE_FIXTURE(ListReader, "a list is refused if an ignored column looks like its price") {
  CHECK_HAS(refusal(shop_file("price-erp-zero.csv")), "--map price=list_price");
  CHECK_HAS(refusal(file_with("PLU;Nombre;Precio sin IVA\n1;A;1,00\n")), "looks like a price");
  CHECK_HAS(refusal(file_with("PLU;Nombre;Preis\n1;A;8,95\n")), "pass --map price=Preis");
  CHECK_HAS(refusal(file_with("PLU;Nombre;Precio;VK\n1;A;0;8,95\n")), "every price is zero");
}

TEST_CASE_FIXTURE(ListReader, "what stands above or below the header can show that a column is not the selling price") {
  CHECK_HAS(refusal(file_with("Precios sin IVA\nPLU;Precio\n1;8,00\n")), "without tax");
  CHECK_HAS(refusal(file_with("PLU;Nombre;Precio;;Stock\n;;Coste;Venta;\n1;A;1,10;1,90;4\n")),
            "calls the price's column 'Coste'");
  CHECK_HAS(refusal(file_with("PLU;Coste;Precio\n1;1,00;2,00\n\nPLU;Precio;Coste\n2;5,00;3,00\n")),
            "line 4: a second header");
  CHECK(loaded(file_with("PLU;Precio\n;€/kg\n1;8,95\n1 artículo;\n")) == " 895");
}

TEST_CASE_FIXTURE(ListReader, "a list that was cut short within a price is refused") {
  CHECK_HAS(refusal(file_with("PLU;Precio\n1;18,")), "ends at its decimal mark");
}

TEST_CASE_FIXTURE(ListReader, "a price that may be a hundred times off is refused") {
  CHECK_HAS(refusal(shop_file("cents-trimmed.csv")), "could be 895.00 or, in the smallest coin, 8.95");
  CHECK_HAS(refusal(file_with("plu;precio\n1;8,95\n2;895\n3;18,95\n")), "line 3");
  CHECK_HAS(refusal(file_with("plu,name,price,notes\n1,A,8,95\n2,B,1,20\n")), "decimal commas may have split");
  CHECK_HAS(refusal(file_with("dest,dest_number,plu,price\nS,0,1,\"4,00\"\n")), "smallest coin");
  CHECK(loaded(file_with("plu;precio\n1;89,9\n2;120\n3;3\n")) == " 8990;  12000;  300");
}

TEST_CASE_FIXTURE(ListReader, "prices without any decimals draw a warning") {
  loaded(file_with("plu,price\n1,140\n"));
  CHECK_HAS(said.text, "DECIMALS=0");
}

TEST_CASE_FIXTURE(ListReader, "a price with one reading is read") {
  CHECK(loaded(shop_file("three-decimals.csv")) == "Lomo 1295");
  CHECK(loaded(shop_file("float-noise.csv")) == "Pan 290");
  CHECK(loaded(file_with("plu;precio\n1;1,250\n2;12,950\n")) == " 125;  1295");
  CHECK_HAS(refusal(file_with("plu;precio\n1;1.250\n2;12,95\n")), "ambiguous");
}

TEST_CASE_FIXTURE(ListReader, "text in another encoding is refused with that encoding's name, and read with it") {
  for (const auto& [file, encoding] : {std::pair("macroman.csv", "macintosh"), {"cp850.csv", "cp850"}}) {
    input = {};
    CHECK_HAS(refusal(shop_file(file)), strf("--encoding {}", encoding));
    input = {require_charset("", encoding), true};
    CHECK(loaded(shop_file(file)) == "Jamón ibérico 2490; Piña 210");
  }
}

TEST_CASE_FIXTURE(ListReader, "text that was garbled before it was saved is refused") {
  for (const char* name : {"JamÃ³n", "Jam\uFFFDn", "Pi¤a"})
    CHECK_HAS(refusal(file_with(strf("plu;name\n1;{}\n", name))), "garbled");
}

TEST_CASE_FIXTURE(ListReader, "HTML and invisible characters stay off the label") {
  CHECK(loaded(shop_file("html.csv")) == "Pan & nuez 100");
  CHECK(articles(shop_file("html.csv")).at(0).ingredients.value_or("") == "Harina de TRIGO, agua");
  CHECK(loaded(file_with("plu\u200B;name;price\n1\u200E;Que\u00ADso\u200B;\u202A8,95\u00A0\n")) == "Queso 895");
}

TEST_CASE_FIXTURE(ListReader, "a spreadsheet's error value is refused") {
  CHECK_HAS(refusal(file_with("plu;name;price\n1;#¡REF!;1,00\n")), "error value");
}

TEST_CASE_FIXTURE(ListReader, "ingredients are cut only on request, with the PLU and the lost words named") {
  CHECK_HAS(refusal(shop_file("allergen-cut.csv")), "--truncate-names");
  options.truncate_names = true;
  CHECK_HAS(refusal(shop_file("allergen-cut.csv")), "every allergen");
  options.truncate = true;
  loaded(shop_file("allergen-cut.csv"));
  CHECK_HAS(said.text, "plu 1 are cut short, and lose: de arroz, azucar, agua, CACAHUETES");
}

TEST_CASE_FIXTURE(ListReader, "stray quotes are refused, and a cell of several lines is not") {
  CHECK_HAS(refusal(shop_file("stray-quotes.csv")), "line 2: a double quote");
  CHECK(loaded(file_with("plu,price,ingredients\n1,1.00,\"leche,\nsal, cuajo, 2\"\n")) == " 100");
}

TEST_CASE_FIXTURE(ListReader, "dates are read as spreadsheets write them, if they exist") {
  CHECK(loaded(shop_file("expiry-serial.csv")) == "Queso 100 311226");
  CHECK(loaded(shop_file("expiry-date.csv")) == "Queso 100 311226");
  for (const char* date : {"31/02/2026", "316326"})
    CHECK_HAS(refusal(file_with(strf("plu;caducidad\n1;{}\n", date))), "a date that exists");
}

TEST_CASE_FIXTURE(ListReader, "a barcode is read through what guards it from the spreadsheet") {
  CHECK(loaded(shop_file("ean-guarded.csv")) == "Queso 100 8412345678905; Pan 100 8412345678912");
}

TEST_CASE_FIXTURE(ListReader, "captions and totals are skipped and counted, but a mistyped PLU is refused") {
  CHECK(loaded(shop_file("captions.csv")) == "Queso 895");
  CHECK_HAS(said.text, "skipped 2 rows");
  CHECK_HAS(refusal(file_with("plu;name;price\nl2;Pan;1,00\n")), "field plu");
}

TEST_CASE_FIXTURE(ListReader, "a list needs no header if --map counts its columns") {
  CHECK(loaded(shop_file("no-header.csv"), {"plu=#1", "name=#2", "price=#3"}) == "Queso 895; Pan 120");
  CHECK(loaded(file_with("Ref;Nombre;Precio\n1;Pan;1,20\n"), {"plu=#1"}) == "Pan 120");
  CHECK_HAS(refusal(file_with("id,name\n1,A\n")), "--map plu=");
}

TEST_CASE_FIXTURE(ListReader, "one refusal names every faulty line") {
  const std::string text =
      refusal(file_with("plu,name,price\n1,A,1.234\n2," + repeat("x", 25) + ",1\n3,Żurek,1\n4,D,1\n4,E,1\n"));
  for (const char* part : {"line 2: field price is '1.234', which is ambiguous", "line 3: field name has 25",
                           "line 4: field name has 'Ż'", "line 6: plu 4 is repeated from line 5"})
    CHECK_HAS(text, part);
}

TEST_CASE_FIXTURE(ListReader, "one refusal names every bad column") {
  const std::string text = refusal(file_with("plu;precio;IVA;Sección;Familia\n" + repeat("1;x;21;Carne;Quesos\n", 9)));
  for (const char* part : {"field price", "--map vat=", "--map section=", "--map family=", "and 6 more"})
    CHECK_HAS(text, part);
}

TEST_CASE_FIXTURE(ListReader, "workbooks of LibreOffice and openpyxl load alike, from the first sheet with a table") {
  for (const char* file : {"openpyxl.xlsx", "libreoffice.xlsx", "libreoffice.ods"})
    CHECK(loaded(workbook(file)) == "Jamón & \"York\" 290 311226 8412345678905; Piña 895 12345678905; Pan 200");
}

TEST_CASE_FIXTURE(ListReader, "a formula counts by its stored result") {
  for (const char* file : {"libreoffice.xlsx", "libreoffice.ods"}) {
    input.sheet = "fórmulas";
    CHECK(loaded(workbook(file)) == " 330");
    input.sheet = "5";
    CHECK_HAS(refusal(workbook(file)), "row 2: field price is '#DIV/0!'");
  }
  input.sheet = "Fórmulas";
  CHECK_HAS(refusal(workbook("openpyxl.xlsx")), "result is not stored");
}

TEST_CASE_FIXTURE(ListReader, "a missing sheet is refused with the names of those that there are") {
  input.sheet = "Otra";
  CHECK_HAS(refusal(workbook("openpyxl.xlsx")), "its sheets are 'Portada'");
}

TEST_CASE_FIXTURE(ListReader, "an .xls workbook is refused with advice") {
  CHECK_HAS(refusal(file_with("\xD0\xCF\x11\xE0 and so on")), "Save it as .xlsx");
}

}  // namespace
}  // namespace shopwire::test
