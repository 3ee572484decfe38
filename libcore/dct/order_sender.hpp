#pragma once

#include "dct/collect.hpp"
#include "dct/orders.hpp"
#include "dct/service.hpp"

namespace shopwire::dct {

/// Carries out orders. Where an order needs it, a terminal is first emptied or taken out of service.
class OrderSender {
 public:
  struct Hooks {
    /// Called only if transactions must be saved.
    std::function<Collector&()> collector;
    std::function<void(char address, const Facts&)> show;
  };

  OrderSender(Exchange& exchange, Service& service, Reporter& reporter, Hooks hooks)
      : exchange_(exchange), service_(service), reporter_(reporter), hooks_(std::move(hooks)) {}

  void send_to_each(const Order& order, std::string_view addresses);
  /// Sends it once for all, and then checks at each of `addresses` that it arrived. An order that wipes goes
  /// to each of them instead, since a broadcast would also wipe a terminal that nobody has read.
  void broadcast_order(const Order& order, std::string_view addresses);

 private:
  /// Runs `work` with these terminals out of service, as far as the order needs that.
  void with_all_prepared(const Order& order, std::string_view addresses, const std::function<void()>& work);
  void broadcast_and_check(const std::string& body, std::string_view addresses);
  void query(const Order& order, char address);
  void send(const Order& order, char address);

  Exchange& exchange_;
  Service& service_;
  Reporter& reporter_;
  Hooks hooks_;
};

using Performer [[deprecated("use OrderSender")]] = OrderSender;

}  // namespace shopwire::dct
