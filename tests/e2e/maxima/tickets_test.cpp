#include <algorithm>
#include <csignal>

#include "support/scales.hpp"

namespace shopwire::test {
namespace {

constexpr std::string_view collect = "wmtotik S 0 0 20000 TOTIK.ASC 1";
constexpr std::string_view block_request = "08 80 00 48 C1 04 00 00";
constexpr std::string_view unblock_request = "08 80 00 4A C1 04 00 00";

std::int64_t sum_of(const std::string& csv, std::string_view column) {
  const Strings lines = lines_of(csv);
  const Strings names = split(lines[0], ',');
  const auto index = static_cast<std::size_t>(std::ranges::find(names, column) - names.begin());
  std::int64_t sum = 0;
  for (const std::string& line : std::span(lines).subspan(1))
    sum += parse_integer(split(line, ',').at(index)).value_or(0);
  return sum;
}

TEST_CASE("mode 1 saves before it blocks and before it erases, takes late sales, and appends") {
  HookedShop shop;
  shop.tell("sell 5");
  std::vector<bool> all_saved;
  shop.set_hooks([&](const std::string& request) {
    if (request == block_request || request.starts_with(erase_frame))
      all_saved.push_back(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
    if (request == block_request) shop.shop.sell(2);
    return true;
  });
  shop.ok(collect);
  CHECK(shop.scale.take_requests().back() == unblock_request);
  CHECK(all_saved == std::vector{true, true});
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 0 grand totals");
  shop.tell("sell 1");
  shop.ok(collect);
  shop.ok(collect);
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
  CHECK(list_folder(shop.path("")) == Strings{"PARGAT.INI", "TOTIK.ASC", "shopwire-state"});
}

TEST_CASE("a late copy of the first pass's refusal does not hide a sale") {
  HookedShop shop;
  shop.tell("sell 2");
  const std::string end = strf("08 80 00 4B 3D {:02X} 00 00", shop.ledger.size());
  int asked = 0;
  shop.set_hooks({}, [&](const std::string& request, Strings& replies) {
    if (request != end) return;
    if (++asked == 1) shop.shop.sell(1);
    if (asked == 2) replies = {"08 00 01 15" + end.substr(11)};
  });
  shop.ok(collect);
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
}

TEST_CASE("a sale that moves a full ring is not lost") {
  sim::ShopOptions options;
  options.ticket_lines = 30;
  HookedShop shop(options);
  shop.tell("sell 30");
  shop.ledger.erase(shop.ledger.begin(), shop.ledger.end() - 30);
  shop.set_hooks([&](const std::string& request) { return request != block_request || shop.shop.sell(1) == 1; });
  shop.ok(collect);
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
}

TEST_CASE("mode 1 erases nothing if the range leaves lines unread") {
  HookedShop shop;
  shop.tell("sell 6");
  CHECK_HAS(shop.fails(7, "wmtotik S 0 0 4 TOTIK.ASC 1"), "after line 4");
  CHECK_HAS(shop.fails(7, "wmtotik S 0 500 600 TOTIK.ASC 1"), "before line 500");
  const std::string exact = strf("wmtotik S 0 0 {} TOTIK.ASC 1", shop.ledger.size() - 1);
  shop.set_hooks([&](const std::string& request) { return request != block_request || shop.shop.sell(1) == 1; });
  shop.fails(7, exact);
  CHECK(shop.tell("status") == "S 0: selling, has tickets, 0 grand totals");
  shop.set_hooks({});
  shop.ok(strf("wmtotik S 0 0 {} TOTIK.ASC 1", shop.ledger.size() - 1));
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
}

TEST_CASE("the section is unblocked after a failure and after Ctrl-C") {
  HookedShop shop;
  shop.tell("sell 3");
  SUBCASE("the erase is not answered") {
    shop.set_hooks([](const std::string& request) { return !request.starts_with(erase_frame); });
    CHECK_HAS(shop.fails(3, std::string(collect) + " --timeout 0.3"), "may not be erased");
  }
  SUBCASE("Ctrl-C") {
    std::atomic<bool> blocked = false;
    shop.set_hooks([&](const std::string& request) { return !blocked || request == unblock_request; },
                   [&](const std::string& request, Strings&) { blocked = blocked || request == block_request; });
    const auto job = shop.start(collect);
    wait_until([&] { return blocked.load(); });
    job->signal(SIGINT);
    CHECK(job->wait().code == 130);
    shop.set_hooks({});
  }
  CHECK(shop.tell("status") == "S 0: selling, has tickets, 0 grand totals");
  shop.set_hooks({});
  shop.ok(collect);
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.ledger);
}

TEST_CASE("a section that wmbloq blocked stays blocked until wmclrgt") {
  const SimulatedShop shop("--sell 2");
  shop.ok("wmbloq S 0");
  CHECK_HAS(shop.read("bloqinfo.asc"), "REMAINING TICKETS: YES");
  shop.ok(collect);
  CHECK(shop.tell("status") == "S 0: blocked, no tickets, 0 grand totals\n");
  shop.ok("wmclrgt S 0 3");
  shop.tell("sell 1");
  shop.ok(collect);
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 1 grand total\n");
}

TEST_CASE("erased tickets are never overwritten") {
  const SimulatedShop shop("--sell 2 --ledger ledger");
  shop.ok(collect);
  SUBCASE("by TOTIK_APPEND=0") {
    shop.append("PARGAT.INI", "TOTIK_APPEND=0\n");
    shop.ok(collect);
  }
  SUBCASE("by mode 0") { shop.ok("wmtotik S 0 0 20000 TOTIK.ASC 0"); }
  CHECK(shop.read("TOTIK.ASC").empty());
  Strings names = list_folder(shop.path(""));
  std::erase(names, ".TOTIK.ASC.journal");
  REQUIRE(names[2].starts_with("TOTIK.ASC.2"));
  CHECK(as_ledger(shop.lines(names[2])) == shop.lines("ledger"));
}

TEST_CASE("a plain read neither doubles nor loses what a collection saves in the same file") {
  const SimulatedShop shop("--sell 6 --ledger ledger");
  shop.ok("wmtotik S 0 0 20000 TOTIK.ASC 0");
  shop.fails(7, "wmtotik S 0 0 4 TOTIK.ASC 1");
  CHECK(shop.lines("TOTIK.ASC").size() == 5);
  CHECK_HAS(shop.fails(0, "wmtotik S 0 0 20000 TOTIK.ASC 3"), "held collected tickets");
  CHECK_HAS(shop.fails(4, "wmtotik S 0 0 20000 1"), "looks like a mode");
}

TEST_CASE("a scale that has forgotten its password is not taken to have run out of lines") {
  sim::ShopOptions options;
  options.password = 1;
  HookedShop shop(options);
  shop.tell("sell 3");
  shop.append("PARGAT.INI", "PASSWORD=1\n");
  shop.set_hooks([&](const std::string& request) {
    return request.substr(15) != "02 00 00" || shop.shop.control("restart") == "done";
  });
  for (const char* command : {"wmtotik S 0 0 20000", "wmplr"}) CHECK_HAS(shop.fails(6, command), "refuses everything");
}

TEST_CASE("a full memory gives all its lines, although each sale during the reading moves them") {
  const SimulatedShop shop("--ticket-lines 10000 --sell 3000 --sell-rate 0.001 --ledger ledger");
  shop.ok(collect);
  const Strings saved = as_ledger(shop.lines("TOTIK.ASC"));
  const Strings ledger = shop.lines("ledger");
  CHECK(saved.size() >= 10000);
  CHECK(std::search(ledger.begin(), ledger.end(), saved.begin(), saved.end()) != ledger.end());
}

TEST_CASE("modes 0, 2 and 3, and TOTIK_END") {
  const SimulatedShop shop("--sell 4 --ticket-version 109 --ledger ledger");
  CHECK(as_ledger(lines_of(shop.ok("wmtotik S 0 0 20000 - 0"))) == shop.lines("ledger"));
  CHECK(lines_of(shop.ok("wmtotik S 0 0 20000 - 3")).size() == 4);
  shop.fails(4, "wmtotik S 0 0 20000 - 1");
  remove_file(shop.path("ORDENES.ERR"));
  shop.ok("wmtotik S 0 0 20000 TOTIK.ASC 2");
  shop.append("PARGAT.INI", "TOTIK_END=8\n");
  shop.fails(8, "wmtotik S 0 0 20000");
  CHECK(shop.read("TOTIK.ASC").empty());
  CHECK(!shop.exists("ORDENES.ERR"));
}

TEST_CASE("tickets and the vendor, PLU, hourly and daily totals agree") {
  const SimulatedShop shop("--slaves 2");
  shop.ok("wmplw -", plu_line(0, 1, "A", 1250) + plu_line(0, 2, "B", 399));
  shop.tell("sell 40");
  const std::string tickets = shop.ok("wmtotik S 0 0 20000 - 0 --format csv");
  const std::int64_t total = sum_of(tickets, "total_plus");
  CHECK(total > 0);
  CHECK(sum_of(tickets, "amount") == total);
  CHECK(sum_of(shop.ok("wmacvnr - --format csv"), "total") == total);
  CHECK(sum_of(shop.ok("wmacplr - --format csv"), "amount") == total);
  CHECK(sum_of(shop.ok("wmchor - --format csv"), "amount") == total);
  shop.ok("wmclrgt S 0 3");
  CHECK(sum_of(shop.ok("wmcdir - --format csv"), "amount") == total);
  CHECK(sum_of(shop.ok("wmacvnr - --format csv"), "total") == 0);
}

TEST_CASE("a grand total happens once") {
  HookedShop shop;
  const std::string request = "08 80 00 4A C1 04 00 03";
  int sent = 0;
  int code = 0;
  SUBCASE("its answer is lost, and nothing tells whether it happened") {
    shop.set_hooks({}, [&](const std::string&, Strings& replies) { replies.clear(); });
    code = 9;
  }
  SUBCASE("its answer is lost after wmbloq") {
    shop.ok("wmbloq");
    shop.set_hooks({}, [&](const std::string& asked, Strings& replies) { replies.resize(asked == request ? 0 : 1); });
  }
  SUBCASE("it is lost itself after wmbloq") {
    shop.ok("wmbloq");
    shop.set_hooks([&](const std::string& asked) { return asked != request || ++sent > 1; });
  }
  shop.fails(code, "wmclrgt S 0 3 --timeout 0.3");
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 1 grand total");
}

}  // namespace
}  // namespace shopwire::test
