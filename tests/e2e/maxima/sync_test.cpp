#include "support/scales.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("a spreadsheet's list is loaded, with a line for the scale and a note of the ignored columns") {
  const HookedShop shop;
  shop.write("p.csv",
             "Tarifa de enero;;;\r\n\r\nN\xBA PLU;Descripci\xF3n;PVP;Proveedor\r\n1;Jam\xF3n;1.234,50 "
             "\x80;x\r\n2;\"Queso; curado\";9,5;y\r\n;;;\r\n");
  const Result result = shop.run("wmsync S 0 p.csv");
  CHECK_HAS(result.out, ": 2 sent, 0 unchanged, 0 deleted\n");
  CHECK_HAS(result.err, "ignored: Proveedor");
  CHECK(shop.ok("wmplr S 0 1 2 -") == plu_line(0, 1, "Jamón", 123450) + plu_line(0, 2, "Queso; curado", 950));
}

TEST_CASE("a faulty list is refused before the scale is asked") {
  HookedShop shop;
  CHECK_HAS(shop.fails(4, "wmsync S 0 -", "plu,price\n1,1.00\n2,x\n"), "line 3");
  CHECK(shop.scale.take_requests().empty());
}

TEST_CASE("a refusal is one line that ends with a command, which loads the list and says which columns it took") {
  const HookedShop shop;
  shop.write("my list.csv", "id;Nombre;Precio;IVA\n1;" + repeat("x", 25) + ";8,95;21\n");
  const std::string refusal = shop.fails(4, "wmsync S 0 \"my list.csv\"");
  CHECK(lines_of(refusal) == shop.lines("ORDENES.ERR"));
  const std::string command = lines_of(refusal).at(0).substr(refusal.rfind("wmsync"));
  CHECK(command == "wmsync S 0 \"my list.csv\" --map plu=id --map vat= --truncate-names");
  CHECK_HAS(shop.run(command).err, "columns: plu from 'id', name from 'Nombre', price from 'Precio'");
  CHECK(shop.ok("wmplr S 0 1 1 -") == plu_line(0, 1, repeat("x", 24), 895));
}

TEST_CASE("--date shows another day, and only in a dry run") {
  const HookedShop shop;
  const std::string list = "plu;name;price;from;until\n1;A;8,95;;\n1;;6,95;1/1/2098;2/1/2098\n";
  shop.ok("wmsync S 0 -", list);
  CHECK_HAS(shop.ok("wmsync S 0 - --dry-run --date 2098-01-02", list), "plu 1 price: 8.95 -> 6.95");
  CHECK_HAS(shop.fails(4, "wmsync S 0 - --date 2098-01-02", list), "needs --dry-run");
}

TEST_CASE("wmexport writes CSV in the shop's style, under any name but a workbook's") {
  const HookedShop shop;
  shop.write("list.txt", "kept");
  shop.fails(7, "wmexport S 0 list.txt");
  CHECK(shop.read("list.txt") == "kept");
  shop.ok("wmplw -", plu_line(0, 1, "Año", 895));
  shop.append("PARGAT.INI", "CSV_STYLE=excel\n");
  shop.ok("wmexport S 0 list.txt");
  CHECK(shop.read("list.txt").starts_with("\uFEFFplu;name;price;ingredients;"));
  CHECK_HAS(shop.read("list.txt"), "\r\n1;Año;8,95;;");
  CHECK_HAS(shop.ok("wmsync S 0 list.txt"), "0 sent, 1 unchanged");
  for (const char* command : {"wmexport S 0 list.xlsx", "wmplr S 0 1 5 list.xlsx"})
    CHECK_HAS(shop.fails(4, command), "Name it .csv");
  CHECK_FALSE(shop.exists("list.xlsx"));
  shop.write("offers.csv", "plu;price;until\n1;6,95;31/12/2026\n");
  CHECK_HAS(shop.fails(4, "wmexport S 0 offers.csv"), "has dated rows");
}

TEST_CASE("a signal stops the reading of a long list") {
  const HookedShop shop;
  shop.write("long.csv", "plu;name;price\n" + repeat("a;b\n", 500'000));
  // The warning about the key shows that the job has begun. With no article in the list, it could only end with code 4.
  shop.append("PARGAT.INI", "NO_SUCH_KEY=1\n");
  const auto job = shop.start("wmsync S 0 long.csv");
  job->wait_for("NO_SUCH_KEY");
  CHECK(job->stop().code == 130);
}

TEST_CASE("--dry-run prints the columns and the changes, and asks nothing") {
  HookedShop shop;
  shop.ok("wmsync S 0 -", "plu,price\n2,9.50\n");
  shop.scale.take_requests();
  const Result result = shop.run("wmsync S 0 - --map plu=id --dry-run", "id,price\n2,9.75\n");
  CHECK(lines_of(result.out).at(0) == "S 0 plu 2 price: 9.50 -> 9.75");
  CHECK_HAS(result.err, "plu from 'id'");
  CHECK(shop.scale.take_requests().empty());
}

TEST_CASE("the options for reading a list reach the reader") {
  const HookedShop shop;
  const auto first_plu = [&](std::string_view file, std::string_view options) {
    shop.ok(strf("wmsync S 0 \"{}\" {}", show(source_path("tests/data") / file), options));
    return shop.ok("wmplr S 0 1 1 -");
  };
  CHECK(first_plu("shop-files/cp850.csv", "--encoding cp850") == plu_line(0, 1, "Jamón ibérico", 2490));
  CHECK(first_plu("workbooks/libreoffice.ods", "--sheet fórmulas") == plu_line(0, 1, "Jamón ibérico", 330));
  shop.append("PARGAT.INI", "DECIMALS=0\n");
  for (const char* cut : {"--truncate", "--truncate-names"}) {
    shop.ok(strf("wmsync S 0 - {} --substitute", cut), "plu,name,price\n2,Ż" + repeat("x", 25) + ",150\n");
    CHECK(shop.ok("wmplr S 0 2 2 -") == plu_line(0, 2, '?' + repeat("x", 23), 150));
  }
}

TEST_CASE("--full, --verify, --prune and --force reach the sync") {
  HookedShop shop;
  const std::string list = "plu;price\n1;1,00\n";
  shop.ok("wmsync S 0 -", list + "2;2,00\n");
  CHECK_HAS(shop.ok("wmsync S 0 - --full", list), "1 sent");
  {
    const auto paused = shop.scale.pause();
    shop.shop.answer(hex("08 80 00 4C 32 01 00 00 00 00 77"));
  }
  CHECK_HAS(shop.ok("wmsync S 0 - --verify --dry-run", list), "plu 1 price: 0.77 -> 1.00");
  shop.append("PARGAT.INI", "MAX_DELETE=20\n");
  shop.fails(4, "wmsync S 0 - --prune", list);
  CHECK_HAS(shop.ok("wmsync S 0 - --prune --force", list), "1 deleted");
}

TEST_CASE("a price that another driver has changed is sent again") {
  const HookedShop shop;
  shop.ok("wmsync S 0 -", "plu;price\n1;1,00\n");
  shop.ok("wmprplw -", "S 00 00000001 000555\n");
  CHECK_HAS(shop.ok("wmsync S 0 -", "plu;price\n1;1,00\n"), "1 sent");
}

TEST_CASE("CSV_STYLE=excel has a mark, semicolons and guarded codes, and the writers take it back") {
  HookedShop shop;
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

TEST_CASE("the drivers' own files sync with their prices as they are") {
  const SimulatedShop shop;
  shop.ok("wmplw -", plu_line(0, 1, "A", 140));
  for (const char* format : {"fixed", "csv", "json"}) {
    shop.ok("wmsync S 0 - --full", shop.ok(strf("wmplr S 0 1 1 - --format {}", format)));
    CHECK(shop.ok("wmplr S 0 1 1 -") == plu_line(0, 1, "A", 140));
  }
}

TEST_CASE("all: rows are routed by section, and a scale that was off catches up") {
  const SimulatedShop shop;
  const std::string second = strf("{}:{}", own_address(3), shop.endpoint.port);
  shop.append("PARGAT.INI", strf("[table]\nSEC1=0 TERM1=1 MASTER1=1 IPASIG1={}\nSEC2=4 TERM2=2 MASTER2=1 IPASIG2={}\n",
                                 own_address(2), own_address(3)));
  const std::string list = "plu,sección,name\n1,0,MEAT\n1,4,FISH\n2,,BAG\n";
  const Result result = shop.run("wmsync all - --timeout 0.3", list);
  CHECK(result.code == 3);
  CHECK(lines_of(result.out) ==
        Strings{strf("S 0 at {}: 2 sent, 0 unchanged, 0 deleted", shop.endpoint.str()),
                strf("S 4 at {}: 0 sent, 0 unchanged, 0 deleted, 2 still to do: FAILED with code 3", second)});
  const auto late = shop.start("maxima-sim --sections 4 --listen " + second);
  late->wait_for("ready");
  CHECK_HAS(shop.ok("wmsync all -", list), "0 sent, 2 unchanged");
  CHECK(shop.ok("wmplr S 4 1 2 -") == plu_line(4, 1, "FISH", 0) + plu_line(4, 2, "BAG", 0));
  CHECK_HAS(shop.fails(4, "wmsync all -", list + "3,7,X\n"), "line 5: S 7 is not a section");
}

TEST_CASE("a backup and a sync state of version 1 still open") {
  const SimulatedShop shop;
  shop.append("PARGAT.INI", "INGREDIENTS=2\n");
  shop.ok(strf("wmrestore S 0 \"{}\" --verify", show(source_path("tests/data/version-1/backup"))));
  CHECK(shop.ok("wmplr S 0 1 1 -") == plu_line(0, 1, "Año", 250));
  shop.write("p.csv", "plu;name;price;ingredients\n1;Año;2,50;sal\n");
  shop.write(strf("shopwire-state/{}", safe_name(strf("sync-{}-S0", shop.endpoint.str()))),
             read_file(source_path("tests/data/version-1/sync")));
  CHECK_HAS(shop.ok("wmsync S 0 p.csv --dry-run"), "0 to send, 1 unchanged");
}

}  // namespace
}  // namespace shopwire::test
