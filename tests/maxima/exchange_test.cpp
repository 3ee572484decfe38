#include "maxima/exchange.hpp"

#include "maxima/fake_network.hpp"

namespace shopwire::test {
namespace {

using namespace maxima;

Step read_step(int reg) { return {{Command::read, Place::of(33, reg)}}; }

TEST_CASE("a request is given up after REINTENTS x TIMEOUT, however it is resent") {
  FakeNetwork fixed;
  CHECK_FAILS(fixed.exchange(false).ask({}, read_step(0)), Exit::silent, "within 12 s");
  CHECK(fixed.times == std::vector<Duration>{0s, 4s, 8s});
  FakeNetwork adaptive;
  CHECK_FAILS(adaptive.exchange().ask({}, read_step(0)), Exit::silent, "within 12 s");
  CHECK(adaptive.times == std::vector<Duration>{0s, 1s, 3s, 7s, 11s});
  CHECK(adaptive.clock.elapsed() == 12s);
}

TEST_CASE("what comes while discarding is not taken for the next answer") {
  FakeNetwork net;
  Exchange exchange = net.exchange();
  net.deliver({0x7F000002, 0}, "08 00 01 CB 21 00 00 00 01", 1s);
  net.on_send = [&](const Endpoint& to, const std::string& request) { net.answer(to, request, " 02"); };
  exchange.discard(2s);
  CHECK(to_hex(exchange.ask({}, read_step(0)).data) == "02");
}

TEST_CASE("the wait before a resend follows the round trip, down and up") {
  FakeNetwork net;
  Exchange exchange = net.exchange();
  Duration delay = 2ms;
  net.on_send = [&](const Endpoint& to, const std::string& request) {
    if (net.sent.size() != 21) net.answer(to, request, "", delay);
  };
  for (int reg = 0; reg < 21; ++reg) exchange.ask({}, read_step(reg));
  CHECK(net.times[21] - net.times[20] == 15ms);
  delay = 300ms;
  for (int reg = 100; reg < 110; ++reg) exchange.ask({}, read_step(reg));
  net.sent.assign(100, "");
  for (int reg = 200; reg < 210; ++reg) exchange.ask({}, read_step(reg));
  CHECK(net.sent.size() == 110);
}

TEST_CASE("only the reply with the same sender, command, file, register and segment counts") {
  FakeNetwork net;
  net.on_send = [&](const Endpoint& to, const std::string& request) {
    net.deliver({0x7F000009, 0}, "08 00 01 CB 21 05 00 00 01");
    for (const char* other : {"08 00 01 CC 21 05 00 00 02", "08 00 01 CB 22 05 00 00 03", "08 00 01 CB 21 04 00 00 04",
                              "08 00 01 CB 21 05 00 01 05", "08 00 01 15 21 04 00 00"})
      net.deliver(to, other);
    net.deliver(to, request);
    net.answer(to, request, " 99");
  };
  CHECK(to_hex(net.exchange().ask({}, read_step(5)).data) == "99");
  CHECK(net.sent.size() == 1);
}

TEST_CASE("any scale may answer a group, but our own echo is no answer") {
  FakeNetwork net;
  net.on_send = [&](const Endpoint&, const std::string& request) {
    net.deliver({loopback_address, 0}, request);
    net.answer({0x7F000005, 0}, request, " 99");
  };
  CHECK(to_hex(net.exchange(true, 0xEF4D0001).ask({Destination::Type::terminal, 0}, read_step(5)).data) == "99");
}

TEST_CASE("a duplicate of one section's answer does not pass for the next section's") {
  FakeNetwork net;
  Exchange exchange = net.exchange();
  net.on_send = [&](const Endpoint& to, const std::string& request) {
    net.answer(to, request, request.substr(2, 3), 5ms);
    net.answer(to, request, request.substr(2, 3), 6ms);
  };
  for (const int section : {0, 1, 2})
    CHECK(exchange.ask({Destination::Type::section, section}, read_step(0)).data[0] == 0x80 + section);
}

TEST_CASE("nor does one that comes after the next request, if another terminal then answers") {
  FakeNetwork net;
  Exchange exchange = net.exchange();
  net.on_send = [&](const Endpoint& to, const std::string& request) {
    net.deliver(to, "08 00 01 CB 21 00 00 00 11", 5ms);
    if (request.starts_with("08 81")) net.deliver(to, "08 00 02 CB 21 00 00 00 22", 10ms);
  };
  exchange.ask({}, read_step(0));
  CHECK(exchange.ask({Destination::Type::section, 1}, read_step(0)).data[0] == 0x22);
}

TEST_CASE("a dead scale delays no other") {
  FakeNetwork net;
  net.on_send = [&](const Endpoint& to, const std::string& request) {
    if (to.address == 0x7F000008) net.answer(to, request);
  };
  std::vector<Conversation> conversations{{{}, {read_step(0)}}, {{Destination::Type::section, 8}}};
  Duration finished{};
  for (int reg = 0; reg < 100; ++reg)
    conversations[1].steps.push_back({read_step(reg).request, [&](const Reply&) { finished = net.clock.elapsed(); }});
  net.exchange().run(conversations);
  CHECK(conversations[0].failure.value().code == Exit::silent);
  CHECK(!conversations[1].failure);
  CHECK(finished == 200ms);
}

TEST_CASE("a scale that babbles cannot outlast the deadline") {
  FakeNetwork net;
  for (int i = 0; i < 20000; ++i) net.deliver({0x7F000002, 0}, "FF FF", i * 1ms);
  CHECK_FAILS(net.exchange().ask({}, read_step(0)), Exit::garbled, "garbled");
  CHECK(net.clock.elapsed() == 12s);
}

}  // namespace
}  // namespace shopwire::test
