#include "records/cell.hpp"

#include "base/garbled.hpp"
#include "records/csv.hpp"
#include "records/header_words.hpp"
#include "support/checks.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("the usual headers of a price, in six languages") {
  for (const char* name : {"Precio", "P.V.P.", "PVP (€/kg)", "PrecioVenta", "preciodeventa", "Precio con IVA",
                           "Preu de venda [€]", "Preço (R$)", "Prezzo al kg", "Prezzo IVA inclusa", "Prix TTC",
                           "Prix au kilo", "unit_price", "Price incl. VAT", "€/kg", "Tarifa 2026"})
    CHECK_MESSAGE(price_name(name) == PriceName::yes, std::string(name));
  for (const char* name : {"Precio sin IVA", "Prix HT", "Prezzo netto", "list_price", "Precio/100 g", "Importe",
                           "Precio + IVA", "Con IVA"})
    CHECK_MESSAGE(price_name(name) == PriceName::perhaps, std::string(name));
  for (const char* name : {"discount_price", "Precio de coste", "Prix d'achat", "Coste", "IVA (€)", "Precio anterior"})
    CHECK_MESSAGE(price_name(name) == PriceName::other_price, std::string(name));
  for (const char* name : {"Peso (kg)", "IVA", "Proveedor", "Nombre", ""})
    CHECK_MESSAGE(price_name(name) == PriceName::no, std::string(name));
}

TEST_CASE("dates as people write them") {
  for (const char* text :
       {"31/12/2026", "31-12-26", "31.12.2026", "2026-12-31", "2026/12/31 00:00:00", "2026-12-31T00:00:00", "31-dic-26",
        "31 de diciembre de 2026", "Dec 31, 2026", "31 déc. 2026"})
    CHECK_MESSAGE(parse_date(text).value_or(DateTime()).date() == "2026-12-31", std::string(text));
  for (const char* text : {"12/31/2026", "30/02/2026", "31/12", "31/12/1999", "pronto"})
    CHECK_MESSAGE(!parse_date(text), std::string(text));
}

TEST_CASE("HTML becomes plain text, and what only resembles it stays") {
  CHECK(without_html("<ul><li>Az&uacute;car</li><li><strong>SOJA</strong>&#46;</li></ul><style>p {}</style>") ==
        "Azúcar SOJA.");
  CHECK(without_html("&lt;b&gt;M&amp;amp;M&lt;/b&gt;") == "M&M");
  for (const char* text : {"sal <1 %, agua >5 %", "<sin gluten>", "M&M's;  B&B"}) CHECK(without_html(text) == text);
}

TEST_CASE("an encoding that is evidently another is named, and good text is left in peace") {
  for (const Charset real : {Charset::cp850, Charset::macintosh}) {
    for (const char* text : {"Jamón", "PIÑA", "JAMÓN", "Pâté de campagne, crème", "Pão de ló", "CAFFÈ, ragù"}) {
      const auto garbling =
          find_garbling(decode_text(encode_text(text, real), Charset::windows1252), Charset::windows1252);
      CHECK_MESSAGE(garbling.has_value(), std::string(text), " in ", charset_name(real));
    }
  }
  for (const char* text : {"Jamón ½ pieza", "L’Oréal®", "«Nº 1» – 2ª", "Œufs, bœuf", "¡Oferta!", "Coca–Cola",
                           "col·legi", "Šunka", "JAMóN", "25 cm² €/kg"})
    CHECK_MESSAGE(!find_garbling(text, Charset::windows1252), std::string(text));
  for (const char* text : {"JamÃ³n", "Lâ€™oli", "Jam\uFFFDn"}) CHECK(is_spoiled(text));
  for (const char* text : {"PÃO", "«MAÇÃ»", "Pâté"}) CHECK_FALSE(is_spoiled(text));
}

TEST_CASE("the separator is judged by the whole file") {
  CHECK(guess_separator("1;OLIO 0,75, extra;4,50\n2;SALE;1\n") == ';');
  CHECK(guess_separator("1,\"a;b\"\n2,c;d\n3,e\n") == ',');
}

TEST_CASE("a code that a spreadsheet would change is guarded, and reads back") {
  CHECK(spreadsheet_cell("0012", ';') == R"("=""0012""")");
  CHECK(spreadsheet_cell("12", ';') == "12");
  for (const char* text : {"0012", "123456789012345678", "1E5", "3-4", "=\"x\"", "a;b"})
    CHECK(CsvReader(spreadsheet_cell(text, ';'), ';').next().value() == Strings{text});
}

}  // namespace
}  // namespace shopwire::test
