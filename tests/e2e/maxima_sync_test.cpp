#include <algorithm>
#include "support/scales.hpp"

namespace shopwire::test {
namespace {

std::ptrdiff_t writes(HookedShop& shop) {
  const Strings requests = shop.scale.take_requests();
  return std::ranges::count_if(requests, [](const std::string& request) { return request.substr(9, 2) == "4C"; });
}

std::map<std::string, std::string> folder_contents(const Path& folder) {
  std::map<std::string, std::string> files;
  for (const std::string& name : list_folder(folder)) files[name] = read_file(folder / name);
  return files;
}

TEST_CASE("a spreadsheet's list is loaded, and then only its changes are sent") {
  HookedShop shop;
  const std::string tared = plu_line(0, 2, "OLD", 1).replace(62, 6, "000015");
  shop.ok("wmplw -", tared);
  writes(shop);
  shop.write("p.csv",
             "Tarifa de enero;;;\r\n\r\nN\xBA PLU;Descripci\xF3n;PVP;Proveedor\r\n1;Jam\xF3n;1.234,50 "
             "\x80;x\r\n2;\"Queso; curado\";9,5;y\r\n;;;\r\n");
  const Result first = shop.run("wmsync S 0 p.csv");
  CHECK_HAS(first.out, ": 2 sent, 0 unchanged, 0 deleted\n");
  CHECK_HAS(first.err, "ignored: Proveedor");
  CHECK(shop.ok("wmplr S 0 1 2 -") ==
        plu_line(0, 1, "Jamón", 123450) + plu_line(0, 2, "Queso; curado", 950).replace(62, 6, "000015"));
  writes(shop);
  shop.ok("wmsync S 0 p.csv");
  shop.write("p.csv", "id,name,price\n1,Jamón,1234.50\n2,Queso; curado,9.75\n");
  CHECK(lines_of(shop.ok("wmsync S 0 p.csv --map plu=id --dry-run"))[0] == "S 0 plu 2 price: 9.50 -> 9.75");
  CHECK(shop.scale.take_requests().empty());
  CHECK_HAS(shop.ok("wmsync S 0 p.csv --map plu=id"), "1 sent, 1 unchanged");
  CHECK(writes(shop) == 1);
  shop.ok("wmsync S 0 p.csv --map plu=id --full");
  CHECK(writes(shop) == 2);
}

TEST_CASE("a faulty list is refused whole, with its lines") {
  HookedShop shop;
  const std::string text = shop.fails(
      4, "wmsync S 0 -", "plu,name,price\n1,A,1.234\n2," + repeat("x", 25) + ",1\n3,Żurek,1\n4,D,1\n4,E,1\n");
  for (const char* part : {"line 2: field price is '1.234', which is ambiguous", "line 3: field name has 25",
                           "line 4: field name has 'Ż'", "line 6: plu 4 is repeated from line 5"})
    CHECK_HAS(text, part);
  CHECK_HAS(shop.fails(4, "wmsync S 0 -", "id,name\n1,A\n"), "--map plu=");
  CHECK(shop.scale.take_requests().empty());
  shop.append("PARGAT.INI", "DECIMALS=0\n");
  shop.ok("wmsync S 0 - --truncate --substitute", "plu,name,price\n2,Ż" + repeat("x", 25) + ",150\n");
  CHECK(shop.ok("wmplr S 0 2 2 -") == plu_line(0, 2, '?' + repeat("x", 23), 150));
}

TEST_CASE("ingredients, --verify and --prune") {
  HookedShop shop;
  shop.ok("wmplw -", plu_line(0, 9, "BY HAND", 1));
  const std::string list = "plu;precio;ingredientes\n1;1;\"Leche,\nsal\"\n";
  shop.ok("wmsync S 0 -", list + "2;2;Trigo\n");
  CHECK(shop.ok("wmplir S 0 1 1 -") == "S 00 00000001 Leche, sal\n");
  {
    const auto paused = shop.scale.pause();
    shop.shop.answer(hex("08 80 00 4C 32 01 00 00 00 07 77"));
  }
  CHECK_HAS(shop.ok("wmsync S 0 -", list), "0 sent, 1 unchanged, 0 deleted, 1 no longer listed");
  CHECK_HAS(shop.ok("wmsync S 0 - --verify --dry-run", list), "plu 1 price: 7.77 -> 1.00");
  CHECK_HAS(shop.ok("wmsync S 0 - --verify --prune", list), "1 sent, 0 unchanged, 1 deleted");
  CHECK(shop.ok("wmplr S 0 1 2 -") + shop.ok("wmplr S 0 9 9 -") ==
        plu_line(0, 1, "", 100) + plu_line(0, 2, "", 0) + plu_line(0, 9, "BY HAND", 1));
  CHECK(shop.ok("wmplir S 0 2 2 -") == "S 00 00000002\n");
  shop.ok("wmprplw -", "S 00 00000001 000555\n");
  CHECK_HAS(shop.ok("wmsync S 0 -", list), "1 sent");
}

TEST_CASE("the drivers' own files sync with their prices as they are") {
  const SimulatedShop shop;
  shop.ok("wmplw -", plu_line(0, 1, "A", 140));
  for (const char* format : {"fixed", "csv", "json"}) {
    shop.ok("wmsync S 0 - --full", shop.ok(strf("wmplr S 0 1 1 - --format {}", format)));
    CHECK(shop.ok("wmplr S 0 1 1 -") == plu_line(0, 1, "A", 140));
  }
}

TEST_CASE("prices that may be a hundred times off are refused or warned of") {
  const SimulatedShop shop;
  CHECK_HAS(shop.fails(4, "wmsync S 0 -", "dest,dest_number,plu,price\nS,0,1,\"4,00\"\n"), "smallest coin");
  CHECK_HAS(shop.fails(0, "wmsync S 0 -", "plu,price\n1,140\n"), "DECIMALS=0");
  CHECK_HAS(shop.fails(4, "wmsync S 0 -", "plu,Precio,PVP\n1,1.00,1.40\n"), "--map price=");
}

TEST_CASE("--prune leaves a PLU that was listed but never sent") {
  HookedShop shop;
  shop.ok("wmplw -", plu_line(0, 7, "OWN", 1));
  shop.set_hooks([](const std::string&) { return false; });
  shop.fails(3, "wmsync S 0 - --timeout 0.02", "plu,price\n1,1\n7,1\n");
  shop.set_hooks({});
  CHECK_HAS(shop.ok("wmsync S 0 - --prune", "plu,price\n1,1\n"), "0 deleted");
}

TEST_CASE("a change that may have arrived is not forgotten when the list goes back") {
  HookedShop shop;
  shop.ok("wmsync S 0 -", "plu,price\n1,1\n");
  shop.set_hooks(
      {}, [](const std::string& request, Strings& replies) { replies.resize(request.substr(9, 2) == "4C" ? 0 : 1); });
  shop.fails(3, "wmsync S 0 - --timeout 0.2", "plu,price\n1,2\n");
  shop.set_hooks({});
  shop.ok("wmsync S 0 -", "plu,price\n1,1\n");
  CHECK(shop.ok("wmplr S 0 1 1 -") == plu_line(0, 1, "", 100));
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

TEST_CASE("a backup restored to another, empty section backs up identically") {
  const SimulatedShop shop("--sections 0,3 --plus 300");
  for (const char* name : {"ca", "fam", "iva", "vn", "pl", "pli"})
    shop.ok(strf("wm{}w \"{}\"", name, show(source_path("config/demo") / upper(strf("{}w.asc", name)))));
  shop.ok(strf("wmlogow S 0 \"{}\"", show(source_path("tests/data/logos/rgb.png"))));
  shop.write("l.bin", "\x02" + repeat("x", 511) + std::string(512, '\0'));
  shop.ok("wmlabelw S 0 59 l.bin");
  shop.ok("wmtlotw -", "S 00 31 =LOTE 1          01 14 04 03 160199 250401 01 05 02 04 01");
  shop.ok("wmbackup S 3 two");
  shop.ok("wmbackup S 0 one");
  CHECK(folder_contents(shop.path("one")) != folder_contents(shop.path("two")));
  shop.ok("wmplw -", plu_line(3, 299, "EXTRA", 1));
  shop.ok("wmrestore S 3 one --verify --prune");
  shop.ok("wmbackup S 3 two");
  CHECK(folder_contents(shop.path("one")) == folder_contents(shop.path("two")));
  CHECK((shop.lines("two/pl.csv").size() == 15 && shop.read("two/label59.bin") == shop.read("l.bin")));
  shop.ok("wmplw S 3 one/pl.csv");

  shop.fails(3, "wmbackup S 9 two --timeout 0.02");
  CHECK(folder_contents(shop.path("one")) == folder_contents(shop.path("two")));
  CHECK_HAS(shop.fails(4, "wmbackup S 0 ."), "no part of a backup");
  shop.write("two/pl.csv", shop.lines("one/pl.csv")[0]);
  CHECK_HAS(shop.fails(4, "wmrestore S 3 two"), "the manifest says 14");
  shop.write("two/manifest.txt", "shopwire-backup 2\n");
  CHECK_HAS(shop.fails(4, "wmrestore S 3 two"), "later release");
}

}  // namespace
}  // namespace shopwire::test
