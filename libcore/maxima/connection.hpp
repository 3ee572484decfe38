#pragma once

#include "maxima/exchange.hpp"

namespace shopwire::maxima {

/// An open socket to the scales, and the exchange on it. Only one job at a time has the socket's port.
class Connection {
 public:
  Connection(const Network& network, Trace& trace)
      : socket_(open_udp(network.socket_options())), exchange_(network, *socket_, real_clock(), trace) {}

  Exchange& exchange() { return exchange_; }

 private:
  std::unique_ptr<Datagrams> socket_;
  Exchange exchange_;
};

}  // namespace shopwire::maxima
