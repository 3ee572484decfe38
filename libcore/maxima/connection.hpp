#pragma once

#include "link/slip.hpp"
#include "maxima/exchange.hpp"

namespace shopwire::maxima {

inline std::unique_ptr<Datagrams> open_link(const Network& network) {
  return network.slip ? open_slip(*network.slip, network.local) : open_udp(network.socket_options());
}

/// An open socket or SLIP line to the scales, and the exchange on it. Only one job at a time has its port.
class Connection {
 public:
  Connection(const Network& network, Trace& trace)
      : socket_(open_link(network)), exchange_(network, *socket_, real_clock(), trace) {}

  Exchange& exchange() { return exchange_; }

 private:
  std::unique_ptr<Datagrams> socket_;
  Exchange exchange_;
};

}  // namespace shopwire::maxima
