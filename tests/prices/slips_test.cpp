#include "prices/list_reader.hpp"
#include "prices/syncing_shop.hpp"

// What happens to a good list in weeks of editing.

namespace shopwire::test {
namespace {

constexpr std::string_view four_articles =
    "plu;nombre;precio\n1;Chorizo;8,95\n2;Lomo;12,50\n3;Pollo;24,90\n4;Queso;14,00\n";

TEST_CASE_FIXTURE(ListReader, "a row that has slipped is named, though it has all its cells") {
  std::string list = "plu;nombre;coste;precio;stock\n";
  for (int plu = 10; plu < 22; ++plu) list += strf("{};Lomo;6,10;10,95;{}\n", plu, 100 + plu);
  loaded(file_with(list + "2;6,10;10,95;31;\n4;Queso;12,95;33;\n6;Pollo;;10,10;14,95\n"));
  CHECK_HAS(said.text, "line 14: '6,10' stands among the words of 'nombre'");
  CHECK_HAS(said.text, "line 15: an empty cell stands among the numbers of 'stock'");
  CHECK_HAS(said.text, "line 16: '14,95' stands among the whole numbers of 'stock'");
}

TEST_CASE_FIXTURE(ListReader, "a column that is the price with a margin on it casts doubt on the price") {
  const std::string list = "plu;nombre;Precio;Mostrador\n1;Chorizo;5,10;8,95\n2;Lomo;7,20;12,50\n";
  loaded(file_with(list), {"price=Precio"});
  CHECK(said.text.find("may be the cost") == std::string::npos);
  loaded(file_with(list));
  CHECK_HAS(said.text,
            "may be the cost. Say which is the selling price with --map price=Mostrador or --map price=Precio");
  CHECK_HAS(refusal(file_with("Lista de precios de coste\nplu;nombre;Precio\n1;A;5,10\n")),
            "its title speaks of costs");
}

TEST_CASE_FIXTURE(ListReader, "numbers that do not rise are not advised as the PLUs of a short list") {
  refusal(file_with("Stock;Clave;Nombre;PVP\n4;A1;Chorizo;8,95\n3;A2;Lomo;12,50\n"));
  CHECK(advised == "--map plu=COLUMN");
}

TEST_CASE_FIXTURE(ListReader, "codes without digits are no names") {
  CHECK_HAS(refusal(file_with("plu;nombre;Detalle;precio\n1;CHO-AX;Chorizo dulce;9,50\n2;LOM;Lomo fresco;9,50\n")),
            "holds codes");
}

TEST_CASE_FIXTURE(ListReader, "a list that names only one of its two days is refused") {
  const std::string list = file_with("plu;precio;Desde;Fin\n1;8,95;;\n1;6,95;16/12/2020;22/12/2020\n");
  CHECK_HAS(refusal(list), "--map until=Fin");
  CHECK(loaded(list, {"until=Fin"}) == " 895");
}

TEST_CASE_FIXTURE(ListReader, "an exported list that was cut off is refused") {
  CHECK_HAS(refusal(file_with("plu;name;price;plu_section\n1;A;8,95;0\n2;B;1,00;0\n3;C;24")),
            "line 4: the row does not have 4 cells");
}

TEST_CASE_FIXTURE(ListReader, "names that are cut to the same text are named") {
  options.truncate_names = true;
  loaded(file_with("plu;name;price\n1;Chorizo de bellota extra dulce;8,95\n2;Chorizo de bellota extra picante;9,95\n"));
  CHECK_HAS(said.text, "plu 1-2: as far as they fit");
}

TEST_CASE_FIXTURE(SyncingShop, "an offer ends when its row is taken out") {
  reading.day = DateTime{2026, 12, 25};
  const std::string list = "plu;nombre;precio;oferta1;desde;hasta\n1;Chorizo;8,95;;;\n";
  sync(list + "1;;;6,95;25/12/2026;26/12/2026\n");
  sync(list);
  CHECK(changes == Strings{"S 0 plu 1 offer1: 6.95 -> 0.00"});
}

TEST_CASE_FIXTURE(SyncingShop, "a bargain is named before its day, and no guard keeps it from ending") {
  limits = "MAX_PRICE_FACTOR=5";
  const std::string list = "plu;name;price;from;until\n1;A;8,95;;\n1;;1,50;26/12/2026;26/12/2026\n";
  for (const int day : {25, 26, 27}) {
    reading.day = DateTime{2026, 12, day};
    force = day == 26;
    sync(list);
    if (day == 25) CHECK_HAS(read_warnings.text, "line 3: the price for a later day");
    CHECK(price_of(1) == (day == 26 ? "000150" : "000895"));
  }
}

TEST_CASE_FIXTURE(SyncingShop, "a PLU whose only row is next week's offer is not written") {
  reading.day = DateTime{2026, 12, 25};
  CHECK(sync("plu;nombre;precio;oferta1;desde\n9;Turron;5,50;3,95;28/12/2026\n", {.full = true}) ==
        "0 sent, 1 unchanged, 0 deleted");
  CHECK(warnings.text.empty());
}

TEST_CASE_FIXTURE(SyncingShop, "odd offers, lost ingredients and slipped names are named") {
  sync("plu;name;price;ingredients\n1;Chorizo;8,95;LECHE\n2;Lomo;12,50;SOJA\n3;Pollo;9,00;\n");
  CHECK(warnings.text.empty());
  sync("plu;name;price;offer1;ingredients\n1;Lomo;8,95;9,95;\n2;Pollo;12,50;0,99;0\n3;Pavo;9,00;8,00;\n");
  CHECK_HAS(warnings.text, "below a fifth of it: plu 1-2\n");
  CHECK_HAS(warnings.text, "taken off the label: plu 1-2\n");
  CHECK_HAS(warnings.text, "may have slipped: plu 1-2\n");
}

TEST_CASE_FIXTURE(SyncingShop, "an article whose row has slipped to the right is not pruned") {
  sync(std::string(four_articles));
  CHECK(sync(replace_all(four_articles, "2;Lomo;12,50", ";2;Lomo"), {.prune = true}) ==
        "0 sent, 4 unchanged, 0 deleted");
  CHECK_HAS(read_warnings.text, "line 3: the row seems to have slipped");
}

}  // namespace
}  // namespace shopwire::test
