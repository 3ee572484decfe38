#include "prices/syncing_shop.hpp"

namespace shopwire::test {
namespace {

std::string list_of(int first, int last, std::string_view more = {}) {
  std::string text = "plu;name;price\n";
  for (int plu = first; plu <= last; ++plu) text += strf("{0};A{0};18,95\n", plu);
  return text + std::string(more);
}

/// With the PLUs 1 to 10 at 18.95.
struct SyncedShop : SyncingShop {
  explicit SyncedShop(sim::ShopOptions chosen = with_plus(60)) : SyncingShop(std::move(chosen)) {
    sync(list_of(1, 10));
  }
};

TEST_CASE_FIXTURE(SyncedShop, "an unchanged list costs two reads") {
  CHECK(sync(list_of(1, 10)) == "0 sent, 10 unchanged, 0 deleted");
  CHECK(sent.size() == 2);
  CHECK(writes() == 0);
}

TEST_CASE_FIXTURE(SyncedShop, "only the PLU that differs is written") {
  CHECK(sync(list_of(1, 9, "10;A10;19,95\n")) == "1 sent, 9 unchanged, 0 deleted");
  CHECK(writes() == 1);
  CHECK(price_of(10) == "001995");
}

TEST_CASE_FIXTURE(SyncedShop, "a full sync writes every PLU again") {
  sync(list_of(1, 10), {.full = true});
  CHECK(writes() == 10);
}

TEST_CASE_FIXTURE(SyncedShop, "a dry run without an exchange shows the change from memory") {
  CHECK_HAS(sync("plu;price\n2;19,95\n", {.dry_run = true}), "1 to send");
  CHECK(changes == Strings{"S 0 plu 2 price: 18.95 -> 19.95"});
  CHECK_HAS(sync(list_of(1, 10)), "0 sent");
}

TEST_CASE_FIXTURE(SyncingShop, "a field that the list lacks keeps the scale's value") {
  const auto with_tare = [](std::string line) { return line.replace(62, 6, "000015"); };
  load("pl", with_tare(plu_line(0, 2, "OLD", 1)));
  sync("plu;name;price\n2;NEW;9,50\n");
  CHECK(held("pl", {2, 2}) == with_tare(plu_line(0, 2, "NEW", 950)));
}

TEST_CASE_FIXTURE(SyncedShop, "a price that was changed at the keyboard is found by verifying, and only so") {
  shop.answer(hex("08 80 00 4C 32 02 00 00 00 07 77"));
  CHECK_HAS(sync(list_of(1, 10)), "0 sent");
  CHECK_HAS(sync(list_of(1, 10), {.verify = true}), "1 sent, 9 unchanged");
  CHECK_HAS(changes.at(0), "S 0 plu 2 price: 7.77 -> ");
}

TEST_CASE_FIXTURE(SyncedShop, "a PLU that is no longer listed stays, and is counted") {
  CHECK_HAS(sync(list_of(1, 9)), "0 deleted, 1 no longer listed");
  CHECK(price_of(10) == "001895");
}

TEST_CASE_FIXTURE(SyncingShop, "pruning deletes a PLU of an earlier list with its ingredients, and no other") {
  load("pl", plu_line(0, 3, "BY HAND", 1));
  const std::string list = "plu;precio;ingredientes\n1;1,00;\"Leche,\nsal\"\n";
  sync(list + "2;2,00;Trigo\n");
  CHECK_HAS(sync(list, {.prune = true}), "1 unchanged, 1 deleted");
  CHECK(held("pl", {1, 3}) == plu_line(0, 1, "", 100) + plu_line(0, 2, "", 0) + plu_line(0, 3, "BY HAND", 1));
  CHECK(held("pli", {1, 2}) == "S 00 00000001 Leche, sal\nS 00 00000002\n");
}

TEST_CASE_FIXTURE(SyncingShop, "pruning leaves a PLU that was listed but never sent") {
  load("pl", plu_line(0, 7, "OWN", 1));
  intercept = [](const std::string&) { return true; };
  CHECK(error_of([&] { sync("plu,price\n1,1\n7,1\n"); }).code == Exit::silent);
  intercept = {};
  CHECK_HAS(sync("plu,price\n1,1\n", {.prune = true}), "0 deleted");
}

TEST_CASE_FIXTURE(SyncedShop, "a change that may have arrived is not forgotten when the list goes back") {
  alter = [](const std::string& request, std::string& reply) {
    if (request.substr(9, 2) == "4C") reply.clear();
  };
  CHECK(error_of([&] { sync("plu;price\n1;20,00\n"); }).code == Exit::silent);
  alter = {};
  REQUIRE(price_of(1) == "002000");
  sync(list_of(1, 10));
  CHECK(price_of(1) == "001895");
}

TEST_CASE_FIXTURE(SyncingShop, "new PLUs without a price draw a warning") {
  sync("PLU;Nombre;Peso\n7;A;8,95\n8;B;1,5\n", {}, {"price="});
  CHECK_HAS(warnings.text, "2 new PLUs will cost 0.00: plu 7-8");
}

TEST_CASE_FIXTURE(SyncedShop, "without a limit, a wild price is sent with a warning that names it") {
  sync(list_of(1, 4, "5;A5;1\n6;A6;0,00\n7;A7;3,79\n"));
  CHECK_HAS(warnings.text,
            "2 prices would change by more than a factor of 5, or to zero: plu 5 from 18.95 to 1.00, plu 6 from 18.95 "
            "to 0.00\n");
  CHECK(price_of(5) == "000100");
}

TEST_CASE_FIXTURE(SyncedShop, "without a limit, a large prune goes ahead with a warning") {
  CHECK_HAS(sync(list_of(1, 7), {.prune = true}), "3 deleted");
  CHECK_HAS(warnings.text, "3 of 10 PLUs would be deleted: plu 8-10");
}

TEST_CASE_FIXTURE(SyncedShop, "a price past the limit is refused before anything is written, unless it is forced") {
  limits = "MAX_PRICE_FACTOR=5";
  const std::string wild = list_of(1, 9, "10;A10;1,00\n11;NEW;1,00\n");
  CHECK_FAILS(sync(wild, {.dry_run = true}), Exit::usage, "plu 10 from 18.95 to 1.00");
  CHECK_FAILS(sync(wild), Exit::usage, "--force");
  CHECK(writes() == 0);
  force = true;
  sync(wild);
  CHECK(price_of(10) == "000100");
}

TEST_CASE_FIXTURE(SyncingShop, "the limit holds against the scale's own price, where nothing is remembered") {
  load("pl", plu_line(0, 2, "A2", 1895));
  limits = "MAX_PRICE_FACTOR=5";
  CHECK_FAILS(sync(plu_line(0, 2, "A2", 189'500)), Exit::usage, "plu 2 from 18.95 to 1895.00");
  CHECK(writes() == 0);
}

TEST_CASE_FIXTURE(SyncedShop, "a prune past the limit is refused, and one at the limit is silent") {
  limits = "MAX_DELETE=20";
  CHECK_FAILS(sync(list_of(21, 30), {.prune = true}), Exit::usage, "10 of 10 PLUs");
  CHECK(writes() == 0);
  CHECK_HAS(sync(list_of(1, 8), {.prune = true}), "2 deleted");
  CHECK(warnings.text == "");
}

TEST_CASE("a limit on one section holds back the others too") {
  sim::ShopOptions options;
  options.scales = {{0, 1}, {1, 2}};
  SyncedShop shop(options);
  shop.scales = {{.number = 1}, {.number = 0}};
  shop.limits = "MAX_PRICE_FACTOR=5";
  CHECK_FAILS(shop.sync("plu;price\n1;1,00\n"), Exit::usage, "S 0: 1 price");
  CHECK(shop.writes() == 0);
}

TEST_CASE_FIXTURE(SyncedShop, "every change is logged with its old and new value") {
  const std::size_t before = lines("state/changes.csv").size();
  CHECK(before == 21);
  sync("plu;price;ingredients\n1;19,95;sal\n");
  sync("plu;price\n1;20,95\n", {.dry_run = true});
  sync(list_of(2, 10), {.prune = true});
  const Strings log = lines("state/changes.csv");
  CHECK(log.at(0) == "time,scale,plu,field,old,new");
  Strings logged;
  for (const std::string& line : std::span(log).subspan(before))
    logged.push_back(replace_all(line.substr(19), strf(",S 0 at {},", network.endpoint_of({})), ""));
  CHECK(logged ==
        Strings{"1,price,18.95,19.95", "1,ingredients,,sal", "1,name,A1,", "1,price,19.95,0.00", "1,ingredients,sal,"});
}

TEST_CASE_FIXTURE(SyncedShop, "the memory follows the scale when it is addressed as a terminal") {
  scales = {{maxima::Destination::Type::terminal, 1}};
  sync("plu;price\n3;9,95\n");
  scales = {{}};
  CHECK_HAS(sync(list_of(1, 10)), "1 sent, 9 unchanged");
  CHECK(price_of(3) == "001895");
}

TEST_CASE_FIXTURE(SyncedShop, "the memory follows the scale to another address, and back") {
  network.default_address = 0x7F000003;
  CHECK(sync(list_of(1, 8, "9;A9;9,95\n"), {.prune = true}) == "1 sent, 8 unchanged, 1 deleted");
  network.default_address = 0x7F000002;
  CHECK_HAS(sync(list_of(1, 10)), "2 sent, 8 unchanged");
}

TEST_CASE_FIXTURE(SyncedShop, "another shop's memory deletes nothing that this scale has differently") {
  SyncingShop second;
  second.state = state;
  second.network.default_address = 0x7F000003;
  second.load("pl", plu_line(0, 10, "ITS OWN", 100));
  CHECK_HAS(second.sync(list_of(1, 9), {.prune = true}), "9 sent, 0 unchanged, 0 deleted");
}

TEST_CASE("a scale that contradicts the memory is compared whole") {
  for (const std::string& list : {list_of(1, 9, "10;A10;19,95\n"), list_of(1, 11)}) {
    SyncedShop replaced;
    replaced.shop = sim::ScaleShop({});
    CHECK_HAS(replaced.sync(list), " sent, 0 unchanged");
    CHECK_HAS(replaced.warnings.text, "so every PLU of the list is compared");
    CHECK(replaced.price_of(5) == "001895");
  }
}

}  // namespace
}  // namespace shopwire::test
