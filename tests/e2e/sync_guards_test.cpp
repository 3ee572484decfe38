#include <algorithm>

#include "support/scales.hpp"

// What keeps a wrong list, or a wrong memory of the scale, from doing harm.

namespace shopwire::test {
namespace {

std::string list_of(int first, int last, std::string_view more = {}) {
  std::string text = "plu;name;price\n";
  for (int plu = first; plu <= last; ++plu) text += strf("{0};A{0};18,95\n", plu);
  return text + std::string(more);
}

struct SyncedShop : HookedShop {
  explicit SyncedShop(sim::ShopOptions options = {}) : HookedShop(std::move(options)) {
    ok("wmsync S 0 -", list_of(1, 10));
  }

  std::string price_of(int plu) const { return lines_of(ok(strf("wmprplr S 0 {0} {0} -", plu))).at(0).substr(14); }

  std::string refused(const std::string& command, const std::string& input = {}) {
    scale.take_requests();
    std::string said = fails(4, command, input);
    CHECK(std::ranges::none_of(scale.take_requests(),
                               [](const std::string& request) { return request.substr(9, 2) == "4C"; }));
    return said;
  }
};

TEST_CASE("without limits, a wild price and a large prune are sent with a warning that names them") {
  const SyncedShop shop;
  const std::string said = shop.fails(0, "wmsync S 0 - --prune", list_of(1, 4, "5;A5;1\n6;A6;0,00\n7;A7;3,79\n"));
  CHECK_HAS(said,
            "2 prices would change by more than a factor of 5, or to zero: plu 5 from 18.95 to 1.00, plu 6 from 18.95 "
            "to 0.00\n");
  CHECK_HAS(said, "3 of 10 PLUs would be deleted: plu 8-10");
  CHECK(shop.price_of(5) == "000100");
}

TEST_CASE("with limits they are refused before anything is sent, unless --force is given") {
  SyncedShop shop;
  shop.append("PARGAT.INI", "MAX_PRICE_FACTOR=5 MAX_DELETE=20\n");
  const std::string wild = list_of(1, 9, "10;A10;1,00\n11;NEW;1,00\n");
  CHECK_HAS(shop.refused("wmsync S 0 -", wild), "--force");
  CHECK_HAS(shop.refused("wmsync S 0 - --dry-run", wild), "plu 10 from 18.95 to 1.00");
  CHECK_HAS(shop.refused("wmsync S 0 - --prune", list_of(21, 30)), "10 of 10 PLUs");
  CHECK(shop.fails(0, "wmsync S 0 - --prune", list_of(1, 8)) == "");
  shop.ok("wmsync S 0 - --force", "plu;price\n1;0,10\n");
  CHECK(shop.price_of(1) == "000010");
  // The scale's own price counts, also where nothing is remembered.
  std::filesystem::remove_all(shop.path("shopwire-state"));
  shop.refused("wmsync S 0 -", plu_line(0, 2, "A2", 189'500));
}

TEST_CASE("a limit on one section holds back the others too") {
  sim::ShopOptions options;
  options.scales = {{0, 1}, {1, 2}};
  SyncedShop shop(options);
  shop.append(
      "PARGAT.INI",
      strf("MAX_PRICE_FACTOR=5\n[table]\nSEC1=1 TERM1=2 MASTER1=1 IPASIG1={0}\nSEC2=0 TERM2=1 MASTER2=1 IPASIG2={0}\n",
           own_address(2)));
  CHECK_HAS(shop.refused("wmsync all -", "plu;price\n1;1,00\n"), "S 0: 1 price");
}

TEST_CASE("wmrestore --prune has the same limit") {
  SyncedShop shop;
  shop.ok("wmbackup S 0 backup --last-plu 20");
  shop.ok("wmsync S 0 -", list_of(1, 15));
  shop.append("PARGAT.INI", "MAX_DELETE=20\n");
  CHECK_HAS(shop.refused("wmrestore S 0 backup --prune"), "5 of 15 PLUs would be deleted: plu 11-15");
  shop.ok("wmrestore S 0 backup --prune --force");
  CHECK(shop.price_of(11) == "000000");
}

TEST_CASE("every change is logged with its old and new value") {
  const SyncedShop shop;
  const std::size_t before = shop.lines("shopwire-state/changes.csv").size();
  CHECK(before == 21);
  shop.ok("wmsync S 0 -", "plu;price;ingredients\n1;19,95;sal\n");
  shop.ok("wmsync S 0 - --dry-run", "plu;price\n1;20,95\n");
  shop.ok("wmsync S 0 - --prune", list_of(2, 10));
  const Strings lines = shop.lines("shopwire-state/changes.csv");
  CHECK(lines.at(0) == "time,scale,plu,field,old,new");
  Strings changes;
  const std::string scale = strf(",S 0 at {},", shop.scale.endpoint().str());
  for (const std::string& line : std::span(lines).subspan(before))
    changes.push_back(replace_all(line.substr(19), scale, ""));
  CHECK(changes ==
        Strings{"1,price,18.95,19.95", "1,ingredients,,sal", "1,name,A1,", "1,price,19.95,0.00", "1,ingredients,sal,"});
}

TEST_CASE("the memory follows the scale when it is addressed as a terminal") {
  const SyncedShop shop;
  shop.ok("wmsync T 1 -", "plu;price\n3;9,95\n");
  CHECK_HAS(shop.ok("wmsync S 0 -", list_of(1, 10)), "1 sent, 9 unchanged");
  CHECK(shop.price_of(3) == "001895");
}

TEST_CASE("the memory follows the scale to another address, and back") {
  SyncedShop shop;
  MockScale moved([&](const std::string& request) { return Strings{to_hex(shop.shop.answer(hex(request)).value())}; },
                  3);
  shop.write("moved.ini", scale_ini(moved.endpoint()));
  CHECK_HAS(shop.ok("wmsync S 0 - --prune --ini moved.ini", list_of(1, 8, "9;A9;9,95\n")),
            "1 sent, 8 unchanged, 1 deleted");
  CHECK_HAS(shop.ok("wmsync S 0 -", list_of(1, 10)), "2 sent, 8 unchanged");
}

TEST_CASE("another shop's memory deletes nothing that this scale has differently") {
  const SyncedShop first;
  const HookedShop second;
  second.append("PARGAT.INI", strf("STATE_DIR={}\n", show(first.path("shopwire-state"))));
  second.ok("wmplw -", plu_line(0, 10, "ITS OWN", 100));
  CHECK_HAS(second.ok("wmsync S 0 - --prune", list_of(1, 9)), "9 sent, 0 unchanged, 0 deleted");
}

TEST_CASE("a scale that contradicts the memory is compared whole") {
  for (const std::string& list : {list_of(1, 9, "10;A10;19,95\n"), list_of(1, 11)}) {
    SyncedShop shop;
    {
      const auto paused = shop.scale.pause();
      shop.shop = sim::ScaleShop({});
    }
    const Result result = shop.run("wmsync S 0 -", list);
    CHECK_HAS(result.err, "so every PLU of the list is compared");
    CHECK_HAS(result.out, " sent, 0 unchanged");
    CHECK(shop.price_of(5) == "001895");
  }
}

}  // namespace
}  // namespace shopwire::test
