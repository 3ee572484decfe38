#pragma once

#include "link/slip.hpp"
#include "maxima/exchange.hpp"

namespace shopwire::maxima {

/// An open socket or SLIP line to the scales, and the exchange on it. Only one job at a time has its port.
class Connection {
 public:
  Connection(const Network& network, Trace& trace)
      : socket_(network.slip ? open_slip(*network.slip, network.local) : open_udp(network.socket_options())),
        exchange_(network, *socket_, real_clock(), trace) {}

  Exchange& exchange() { return exchange_; }

 private:
  std::unique_ptr<Datagrams> socket_;
  Exchange exchange_;
};

}  // namespace shopwire::maxima
