#include "support/wire.hpp"

// Badge lists and article files as people save them.

namespace shopwire::test {
namespace {

std::string shop_file(std::string_view name) {
  return strf("\"{}\"", show(source_path("tests/data/shop-files") / name));
}

struct LoadedClock : SimulatedLine {
  LoadedClock() : SimulatedLine("dct", "--mode enhanced") {
    ok(strf("dct-load \"{}\"", show(source_path("config/demo/clocking"))));
  }

  std::string badges_from(const std::string& arguments, const std::string& input = {}) const {
    ok("dct-load --replace 2 " + arguments, input);
    return ok("dct-dump 2");
  }
};

TEST_CASE("a badge list gives its badges, whatever else a spreadsheet has put there") {
  const LoadedClock rig;
  const std::string both = "100017\n100024\n";
  for (const char* file : {"badges-excel.csv", "badges-dumped.csv"}) CHECK(rig.badges_from(shop_file(file)) == both);
  for (const char* text : {"Tarjeta;Nombre\n100017;Uno\n100024;Dos\n", "id,name,badge\n1,Uno,100017\n2,Dos,100024\n",
                           "\"100017\"\n\"100024\"\n", "id;Nombre;Código tarjeta\n1;Uno;100017.0\n2;Dos;100024\n",
                           "100017,Uno\n100024,Dos\n", "Ausweis;Wer\n100017;Uno\n100024;Dos\n"})
    CHECK(rig.badges_from("-", text) == both);
  CHECK(rig.badges_from("- --column #2", "Uno;100017\nDos;100024\n") == both);
  CHECK(rig.badges_from("-", "A,1\nCARD\n") == "A,1\nCARD\n");
  for (const char* file : {"openpyxl.xlsx", "libreoffice.ods"})
    CHECK(rig.badges_from(strf("\"{}\" --sheet Tarjetas", show(source_path("tests/data/workbooks") / file))) ==
          "0000012345\n100024\n");
  for (const char* text :
       {"Uno;100017\nDos;100024\n", "id;Name;Ausweis\n1;Uno;100017\n", "Tarjeta;Tarjeta nueva\n100017;200017\n"})
    CHECK_HAS(rig.fails(4, "dct-load - --add 2", text), "--column");
  CHECK_HAS(rig.fails(4, "dct-load - --add 2", "1\n1,2E+11\n"),
            "line 2: the value is '1,2E+11', which a spreadsheet has rounded");
}

TEST_CASE("what dct-dump writes loads back, in every format and style") {
  const LoadedClock rig;
  const std::string badges = rig.badges_from("-", "0000012345\nA,1\n");
  rig.write("excel.ini", "CSV_STYLE=excel\n" + rig.read("PARGAT.INI"));
  for (const std::string file : {"b.txt", "b.csv", "b.jsonl", "e.csv --ini excel.ini"}) {
    rig.ok("dct-dump 2 " + file);
    CHECK(rig.badges_from(file) == badges);
  }
}

TEST_CASE("replacing most of a list draws a warning, and with MAX_DELETE is refused") {
  const LoadedClock rig;
  rig.badges_from("-", "1\n2\n3\n4\n5\n");
  CHECK(rig.fails(0, "dct-load - --replace 2", "1\n2\n3\n4\n") == "");
  CHECK_HAS(rig.fails(0, "dct-load - --replace 2", "1\n2\n"), "2 of 4 records would be deleted: 3, 4");
  rig.write("PARGAT.INI", "MAX_DELETE=20\n" + rig.read("PARGAT.INI"));
  CHECK_HAS(rig.fails(4, "dct-load --replace 2 " + shop_file("badges-empty.txt")), "--force");
  CHECK(rig.ok("dct-dump 2") == "1\n2\n");
  CHECK(rig.badges_from("--force " + shop_file("badges-empty.txt")) == "");
}

TEST_CASE("an answer list may be a table") {
  SimulatedLine rig;
  rig.write("script", "a badge 0000000001\na badge 0000000002\n");
  rig.plug_in("dct", "--script script --queue interactive --ledger ledger");
  rig.write("list.csv", "Nombre,Tarjeta\r\n\"Hola, Uno\",\"0000000001\"\r\n");
  rig.ok("dct-poll t.csv --once --answer-list list.csv");
  CHECK_HAS(rig.read("ledger"), "answer a B0#Hola, Uno\n");
  CHECK_HAS(rig.read("ledger"), "answer a C1#REFUSED\n");
}

TEST_CASE("articles are checked against FIELDS and found by name, in a cradle and through a satellite") {
  const Sandbox box;
  box.write("PARGAT.INI", "[formula]\nPORT=line\n[terminal 1]\nTABLE=ARTICLES FIELDS=CODE:13:digits,NAME:20:left\n");
  for (const std::string route :
       {"formula-sendfile --dry-run --id 1 ", "formula-sendfile --dry-run --id 101 --terminal 1 "}) {
    for (const char* file : {"articles-header.csv", "articles-trailing.csv"})
      CHECK(box.ok(route + shop_file(file)) == "8412345678905|SAL\n");
    CHECK_HAS(box.fails(4, route + shop_file("articles-rounded.csv")), "rounded");
    box.write("a.csv", "Artículos\nName;Stock;Code\nSAL;7;12\n");
    CHECK(box.ok(route + "a.csv") == "12|SAL\n");
    box.write("a.csv", "1x;SAL\n2;" + repeat("N", 21) + '\n');
    const std::string said = box.fails(4, route + "a.csv");
    CHECK_HAS(said, "line 1: field CODE");
    CHECK_HAS(said, "line 2: field NAME");
  }
}

TEST_CASE("a cost does not stand in for the price, and a total is no article") {
  const Sandbox box;
  const std::string send = "formula-sendfile a.csv --dry-run --id 1 --table T --fields CODE:13:digits,NAME:20,PRICE:6";
  box.write("a.csv", "codigo;nombre;coste\n1;A;5,00\n");
  CHECK_HAS(box.fails(4, send), "no single column is the field PRICE");
  box.write("a.csv", "Ref;Texto;Precio\n1;A;5,00\n;Total;5,00\n");
  CHECK(box.ok(send) == "1|A|5,00\n");
}

TEST_CASE("without FIELDS, a header is still left out, the whole file shows the separator, and accents are taken off") {
  const Sandbox box;
  box.write("a.csv", "OLIO 0,75 L;4,50\nJAMÓN;7\nCAFFÈ D’ORO;2\n");
  const Result result = box.run("formula-sendfile a.csv --dry-run --id 1");
  CHECK(result.out == "OLIO 0,75 L|4,50\nJAMON|7\nCAFFE D'ORO|2\n");
  CHECK_HAS(result.err, "changes 2 fields");
  CHECK(box.ok("formula-sendfile --dry-run --id 1 " + shop_file("articles-header.csv")) == "8412345678905|SAL\n");
}

TEST_CASE("a download's CSV has the separator that was asked for") {
  const SimulatedLine rig("formula", "--id 1 --records 2");
  rig.ok("formula-download x.csv --separator ;");
  CHECK(rig.read("x.csv") == rig.ok("formula-download - --separator ;"));
}

TEST_CASE("with CSV_STYLE=excel a file has one mark however it grows, and weights have a decimal comma") {
  const SimulatedLine rig("formula", "--id 1 --records 2");
  rig.write("PARGAT.INI", "CSV_STYLE=excel\n" + rig.read("PARGAT.INI"));
  rig.write("x.csv", "\uFEFF");
  rig.ok("formula-download x.csv --append");
  rig.ok("formula-download x.csv --append --erase");
  CHECK(rig.lines("x.csv").size() == 2);
  CHECK(rig.read("x.csv").starts_with("\uFEFF\"=\"\""));
  const SimulatedLine bench("indicator", "--weight 1.200");
  bench.write("PARGAT.INI", "CSV_STYLE=excel\n" + bench.read("PARGAT.INI"));
  CHECK_HAS(bench.ok("indicator-read --format csv"), ";1,200;");
}

}  // namespace
}  // namespace shopwire::test
