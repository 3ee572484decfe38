#include "support/scales.hpp"

// Price lists as shops bring them. The files are in tests/data/shop-files and tests/data/workbooks.

namespace shopwire::test {
namespace {

struct ListShop : HookedShop {
  ListShop() {
    for (const char* folder : {"tests/data/shop-files", "tests/data/workbooks"})
      std::filesystem::copy(source_path(folder), path(""));
  }

  /// The PLUs from 1 that have something, as "name price expiry ean".
  std::string loaded(const std::string& arguments, const std::string& input = {}) {
    ok("wmdelplu S 0 1 3");
    ok("wmsync S 0 " + arguments, input);
    Strings found;
    for (const std::string& row : lines_of(ok("wmplr S 0 1 3 -"))) {
      const auto numbers = words(std::string_view(row).substr(row.size() - 99));
      std::string text = strf("{} {}", trim(row.substr(14, row.size() - 114)), parse_integer(numbers[0]).value());
      for (const std::size_t field : {15U, 19U}) {
        if (const auto value = parse_integer(numbers[field]).value(); value != 0) text += strf(" {}", value);
      }
      if (text != " 0") found.push_back(text);
    }
    return join(found, "; ");
  }

  std::string refused(const std::string& arguments, const std::string& input = {}) {
    scale.take_requests();
    std::string said = fails(4, "wmsync S 0 " + arguments, input);
    CHECK(scale.take_requests().empty());
    return said;
  }
};

TEST_CASE("the price is found under the headers that shops use") {
  ListShop shop;
  CHECK(shop.loaded("price-unknown-header.csv") == "Queso 895");
  CHECK(shop.loaded("price-catalan.csv") == "Formatge 895");
  CHECK(shop.loaded("price-euro-header.csv --map price=€") == "Queso 895");
  CHECK(shop.loaded("-", "PLU;Désignation;Prix d'achat;Prix TTC (€);TVA;Rayon\n1;Brie;3,10;8,95;5,5;Fromages\n") ==
        "Brie 895");
  CHECK_HAS(shop.run("wmsync S 0 price-catalan.csv --dry-run").err,
            "plu from 'PLU', name from 'Article', price from 'Preu'");
}

TEST_CASE(
    "if two columns could be the price, or an ignored one looks like it, the refusal has the --map that settles it") {
  ListShop shop;
  CHECK_HAS(shop.refused("price-net-and-gross.csv"), "--map price=Precio or --map price=\"PVP con IVA\"");
  CHECK(shop.loaded("price-net-and-gross.csv --map price=\"PVP con IVA\"") == "Queso 1100");
  CHECK_HAS(shop.refused("price-erp-zero.csv"), "--map price=list_price");
  CHECK_HAS(shop.refused("-", "PLU;Nombre;Precio sin IVA\n1;A;1,00\n"), "looks like a price");
  CHECK_HAS(shop.refused("-", "PLU;Nombre;Preis\n1;A;8,95\n"), "pass --map price=Preis");
  CHECK_HAS(shop.refused("-", "PLU;Nombre;Precio;VK\n1;A;0;8,95\n"), "every price is zero");
  CHECK_HAS(shop.fails(0, "wmsync S 0 - --map price=", "PLU;Nombre;Peso\n7;A;8,95\n8;B;1,5\n"),
            "2 new PLUs will cost 0.00: plu 7-8");
}

TEST_CASE("what stands above or below the header can show that a column is not the selling price") {
  ListShop shop;
  CHECK_HAS(shop.refused("-", "Precios sin IVA\nPLU;Precio\n1;8,00\n"), "without tax");
  CHECK_HAS(shop.refused("-", "PLU;Nombre;Precio;;Stock\n;;Coste;Venta;\n1;A;1,10;1,90;4\n"),
            "calls the price's column 'Coste'");
  CHECK_HAS(shop.refused("-", "PLU;Coste;Precio\n1;1,00;2,00\n\nPLU;Precio;Coste\n2;5,00;3,00\n"),
            "line 4: a second header");
  CHECK_HAS(shop.refused("-", "PLU;Precio\n1;18,"), "ends at its decimal mark");
  CHECK(shop.loaded("-", "PLU;Precio\n;€/kg\n1;8,95\n1 artículo;\n") == " 895");
}

TEST_CASE("a price that may be a hundred times off is refused") {
  ListShop shop;
  CHECK_HAS(shop.refused("cents-trimmed.csv"), "could be 895.00 or, in the smallest coin, 8.95");
  CHECK_HAS(shop.refused("-", "plu;precio\n1;8,95\n2;895\n3;18,95\n"), "line 3");
  CHECK_HAS(shop.refused("-", "plu,name,price,notes\n1,A,8,95\n2,B,1,20\n"), "decimal commas may have split");
  CHECK(shop.loaded("-", "plu;precio\n1;89,9\n2;120\n3;3\n") == " 8990;  12000;  300");
}

TEST_CASE("a price with one reading is read") {
  ListShop shop;
  CHECK(shop.loaded("three-decimals.csv") == "Lomo 1295");
  CHECK(shop.loaded("float-noise.csv") == "Pan 290");
  CHECK(shop.loaded("-", "plu;precio\n1;1,250\n2;12,950\n") == " 125;  1295");
  CHECK_HAS(shop.refused("-", "plu;precio\n1;1.250\n2;12,95\n"), "ambiguous");
}

TEST_CASE("garbled text is refused with the encoding's name, and read with it") {
  ListShop shop;
  for (const auto& [file, encoding] : {std::pair("macroman.csv", "macintosh"), {"cp850.csv", "cp850"}}) {
    CHECK_HAS(shop.refused(file), strf("--encoding {}", encoding));
    CHECK(shop.loaded(strf("{} --encoding {}", file, encoding)) == "Jamón ibérico 2490; Piña 210");
  }
  for (const char* name : {"JamÃ³n", "Jam\uFFFDn", "Pi¤a"})
    CHECK_HAS(shop.refused("-", strf("plu;name\n1;{}\n", name)), "garbled");
}

TEST_CASE("HTML and invisible characters stay off the label, and error values are refused") {
  ListShop shop;
  CHECK(shop.loaded("html.csv") == "Pan & nuez 100");
  CHECK(shop.ok("wmplir S 0 1 1 -") == "S 00 00000001 Harina de TRIGO, agua\n");
  CHECK(shop.loaded("-", "plu\u200B;name;price\n1\u200E;Que\u00ADso\u200B;\u202A8,95\u00A0\n") == "Queso 895");
  CHECK_HAS(shop.refused("-", "plu;name;price\n1;#¡REF!;1,00\n"), "error value");
}

TEST_CASE("ingredients are cut only by --truncate, which names the PLU and the lost words") {
  ListShop shop;
  CHECK_HAS(shop.refused("allergen-cut.csv"), "--truncate-names");
  CHECK_HAS(shop.refused("allergen-cut.csv --truncate-names"), "every allergen");
  CHECK_HAS(shop.fails(0, "wmsync S 0 allergen-cut.csv --truncate"),
            "plu 1 are cut short, and lose: de arroz, azucar, agua, CACAHUETES");
}

TEST_CASE("stray quotes are refused, and a cell of several lines is not") {
  ListShop shop;
  CHECK_HAS(shop.refused("stray-quotes.csv"), "line 2: a double quote");
  CHECK(shop.loaded("-", "plu,price,ingredients\n1,1.00,\"leche,\nsal, cuajo, 2\"\n") == " 100");
}

TEST_CASE("dates and barcodes are read as spreadsheets write them") {
  ListShop shop;
  CHECK(shop.loaded("expiry-serial.csv") == "Queso 100 311226");
  CHECK(shop.loaded("expiry-date.csv") == "Queso 100 311226");
  for (const char* date : {"31/02/2026", "316326"})
    CHECK_HAS(shop.refused("-", strf("plu;caducidad\n1;{}\n", date)), "a date that exists");
  CHECK(shop.loaded("ean-guarded.csv") == "Queso 100 8412345678905; Pan 100 8412345678912");
}

TEST_CASE("captions and totals are skipped and counted, and a list needs no header if --map counts its columns") {
  ListShop shop;
  CHECK(shop.loaded("captions.csv") == "Queso 895");
  CHECK_HAS(shop.fails(0, "wmsync S 0 captions.csv"), "skipped 2 rows");
  CHECK_HAS(shop.refused("-", "plu;name;price\nl2;Pan;1,00\n"), "field plu");
  CHECK(shop.loaded("no-header.csv --map plu=#1 --map name=#2 --map price=#3") == "Queso 895; Pan 120");
  CHECK(shop.loaded("- --map plu=#1", "Ref;Nombre;Precio\n1;Pan;1,20\n") == "Pan 120");
}

TEST_CASE("one run names every bad column") {
  const std::string said =
      ListShop().refused("-", "plu;precio;IVA;Sección;Familia\n" + repeat("1;x;21;Carne;Quesos\n", 9));
  for (const char* part : {"field price", "--map vat=", "--map section=", "--map family=", "and 6 more"})
    CHECK_HAS(said, part);
}

TEST_CASE("workbooks of LibreOffice and openpyxl load alike, from the first sheet with a table") {
  ListShop shop;
  for (const char* file : {"openpyxl.xlsx", "libreoffice.xlsx", "libreoffice.ods"})
    CHECK(shop.loaded(file) == "Jamón & \"York\" 290 311226 8412345678905; Piña 895 12345678905; Pan 200");
  for (const std::string file : {"libreoffice.xlsx", "libreoffice.ods"}) {
    CHECK(shop.loaded(file + " --sheet fórmulas") == " 330");
    CHECK_HAS(shop.refused(file + " --sheet 5"), "row 2: field price is '#DIV/0!'");
  }
  CHECK_HAS(shop.refused("openpyxl.xlsx --sheet Fórmulas"), "result is not stored");
  CHECK_HAS(shop.refused("openpyxl.xlsx --sheet Otra"), "its sheets are 'Portada'");
  CHECK_HAS(shop.refused("-", "\xD0\xCF\x11\xE0 and so on"), "Save it as .xlsx");
}

TEST_CASE("--preview sends nothing, and shows the dots that the scale then gets") {
  ListShop shop;
  shop.ok("wmlogow S 0 shape-large.jpg --preview p.bmp");
  shop.ok("wmlogow shape-large.jpg --preview p.png");
  CHECK(shop.scale.take_requests().empty());
  for (const char* file : {"shape-large.jpg", "p.png"}) {
    shop.ok(strf("wmlogow S 0 {}", file));
    shop.ok("wmlogor S 0 back.bmp");
    CHECK((shop.read("back.bmp") == shop.read("p.bmp")));
  }
}

TEST_CASE("CSV_STYLE=excel has a mark, semicolons and guarded codes, and the writers take it back") {
  ListShop shop;
  shop.ok("wmsync S 0 -", "plu;name;price;ean;expiry\n1;Año;8,95;12345;01/02/2027\n");
  const std::string before = shop.ok("wmplr S 0 1 1 -");
  shop.append("PARGAT.INI", "CSV_STYLE=excel\n");
  shop.ok("wmplr S 0 1 1 plus.csv");
  CHECK(shop.read("plus.csv").starts_with("\uFEFFdest;dest_number;plu;name;price;"));
  CHECK_HAS(shop.read("plus.csv"), R"(;"=""00000000012345""";)");
  for (const char* writer : {"wmplw plus.csv", "wmsync S 0 plus.csv"}) {
    shop.ok("wmdelplu S 0 1 1");
    shop.ok(writer);
    CHECK(shop.ok("wmplr S 0 1 1 -") == before);
  }
  shop.tell("sell 2");
  shop.ok("wmtotik S 0 0 99 t.csv 1");
  CHECK_HAS(shop.ok("wmreport t.csv --by sale --format csv"), ";kg;8,95;");
}

}  // namespace
}  // namespace shopwire::test
