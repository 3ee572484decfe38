#pragma once

#include "formula/exchange.hpp"

namespace shopwire::formula {

/// An open line, and the exchange on it.
class Connection {
 public:
  Connection(const PortOptions& port, const Settings& settings, Trace& trace)
      : line_(Line::open(port, trace)), exchange_(line_, settings) {}
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  Exchange& exchange() { return exchange_; }

 private:
  Line line_;
  Exchange exchange_;
};

}  // namespace shopwire::formula
