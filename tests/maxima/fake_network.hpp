#pragma once

#include <map>

#include "maxima/exchange.hpp"
#include "support/checks.hpp"

namespace shopwire::test {

/// A network on a fake clock. `on_send` decides what comes back, and when.
struct FakeNetwork : Datagrams {
  void send(const Endpoint& to, ByteView bytes) override {
    sent.push_back(to_hex(bytes));
    times.push_back(clock.elapsed());
    if (on_send) on_send(to, sent.back());
  }

  std::optional<Datagram> receive(Instant deadline) override {
    const bool arrives = !inbox.empty() && inbox.begin()->first <= deadline;
    clock.sleep_until(arrives ? inbox.begin()->first : deadline);
    if (!arrives) return {};
    return inbox.extract(inbox.begin()).mapped();
  }

  void deliver(const Endpoint& from, const std::string& bytes, Duration after = 2ms) {
    inbox.insert({clock.now() + after, {from, hex(bytes)}});
  }
  void answer(const Endpoint& from, const std::string& request, const std::string& data = "", Duration after = 2ms) {
    deliver(from, "08 00 01 CB" + request.substr(11) + data, after);
  }

  maxima::Exchange exchange(bool adaptive = true, std::uint32_t address = 0x7F000002) {
    maxima::Network network;
    network.default_address = address;
    network.routes = {{8, 8, true, 0x7F000008}};
    network.adaptive_resend = adaptive;
    network.dialect = maxima::Dialect::library;
    network.window = window;
    return {network, *this, clock, trace};
  }

  FakeClock clock;
  Trace trace;
  int window = 1;
  std::function<void(const Endpoint&, const std::string&)> on_send;
  std::multimap<Instant, Datagram> inbox;
  Strings sent;
  std::vector<Duration> times;
};

}  // namespace shopwire::test
