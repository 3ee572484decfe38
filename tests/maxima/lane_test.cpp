#include <random>

#include "maxima/fake_network.hpp"
#include "maxima/transfer.hpp"

// Several requests in flight, slow scales, and replies that could be meant for another request.

namespace shopwire::test {
namespace {

using namespace maxima;

/// A scale that works through its requests in order, and holds a price in each of 200 registers.
struct QueueingScale : FakeNetwork {
  QueueingScale() {
    on_send = [this](const Endpoint& to, const std::string& text) {
      const Bytes request = hex(text);
      const Instant arrival = clock.now() + distance / 2;
      if (is_lost() || (room_for_one && free_at > arrival)) return;
      const bool is_write = request[3] == 0x4C;
      free_at = std::max(free_at, arrival) + (is_write && ++writes % 10 == 0 ? slow_write : 2ms);
      if (is_write) prices[request[5]] = text.substr(23);
      const std::string place = text.substr(11, 12);
      const std::string reply = request[5] >= 200 ? "15" + (bare_refusals ? " EE 00 00 00" : place)
                                : is_write        ? "CC" + place
                                                  : "CB" + place + prices[request[5]];
      if (!is_lost()) deliver(to, "08 00 01 " + reply, free_at + distance / 2 - clock.now());
    };
  }

  bool is_lost() { return static_cast<int>(dice() % 100) < loss_per_cent; }

  /// Writes all registers and reads past their end.
  void load_and_read(bool adaptive = true) {
    const RecordType type = record_type("prpl");
    std::vector<Record> records;
    records.reserve(200);
    for (int reg = 0; reg < 200; ++reg)
      records.push_back(type.to_record({"S", "0", strf("{}", reg), strf("{}", 7 * reg)}, {}));
    Exchange link = exchange(adaptive);
    write_records(link, type, records);
    Strings found;
    Strings wanted;
    for (const Record& record : records) wanted.push_back(strf("{} {}", record.reg, to_hex(record.data)));
    read_records(link, type, {}, {0, 250},
                 [&](const Record& record) { found.push_back(strf("{} {}", record.reg, to_hex(record.data))); });
    CHECK(found == wanted);
  }

  Duration distance{};
  Duration slow_write = 2ms;
  bool room_for_one = false;
  bool bare_refusals = false;
  int loss_per_cent = 0;
  int writes = 0;
  std::minstd_rand dice{1};
  Instant free_at;
  std::map<int, std::string> prices;
};

TEST_CASE("a scale that is slow over some writes gets few copies, and is never given up") {
  for (const Duration slow : {500ms, 1500ms, 3900ms}) {
    QueueingScale scale;
    scale.slow_write = slow;
    scale.load_and_read();
    CHECK(scale.writes <= 210);
  }
}

TEST_CASE("WINDOW requests are in flight at once, and no more") {
  for (const int window : {1, 8}) {
    QueueingScale scale;
    scale.window = window;
    scale.distance = 40ms;
    scale.load_and_read();
    std::ptrdiff_t most = 0;
    for (auto sent = scale.times.begin(); sent != scale.times.end(); ++sent)
      most = std::max(most, std::lower_bound(sent, scale.times.end(), *sent + 40ms) - sent);
    CHECK(most == window);
    CHECK(scale.writes == 200);
  }
}

TEST_CASE("the window shrinks for a scale that has room for one request") {
  QueueingScale scale;
  scale.window = 8;
  scale.room_for_one = true;
  scale.load_and_read();
  CHECK(scale.sent.size() < 440);
}

TEST_CASE("with a window and losses, every record arrives and comes back in order") {
  for (unsigned seed = 1; seed <= 30; ++seed) {
    CAPTURE(seed);
    QueueingScale scale;
    scale.dice.seed(seed);
    scale.window = 8;
    scale.distance = 10ms;
    scale.loss_per_cent = 4;
    scale.bare_refusals = seed % 2 == 0;
    scale.load_and_read();
  }
}

TEST_CASE("a late refusal that names no request does not end a list") {
  FakeNetwork net;
  net.on_send = [&](const Endpoint& to, const std::string& request) {
    if (net.sent.size() != 3) return net.answer(to, request, " 00 00 01");
    // The third request is lost, and the refusal of an earlier job's request comes in place of its answer.
    net.deliver(to, "08 00 01 15 EE 00 00 00");
  };
  Exchange exchange = net.exchange();
  int count = 0;
  read_records(exchange, record_type("prpl"), {}, {0, 9}, [&](const Record&) { ++count; });
  CHECK(count == 10);
}

TEST_CASE("a slow section's late acknowledgement does not count for a silent one at the same address") {
  FakeNetwork net;
  net.on_send = [&](const Endpoint& to, const std::string& request) {
    if (request.starts_with("08 80")) net.deliver(to, "08 00 01 CC 21 00 00 00", net.sent.size() == 1 ? 1500ms : 9s);
  };
  Exchange exchange = net.exchange();
  const Step write{{Command::write, Place::of(33, 0), {0x21, 0}}};
  CHECK(!exchange.ask({}, write).refused());
  CHECK_FAILS(exchange.ask({Destination::Type::section, 1}, write), Exit::silent, "S 1");
}

TEST_CASE("silence on a multicast group points to IP_LOCAL") {
  FakeNetwork net;
  CHECK_FAILS(net.exchange(true, 0xEF4D0001).ask({}, {}), Exit::silent, "IP_LOCAL");
}

}  // namespace
}  // namespace shopwire::test
