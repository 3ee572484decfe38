#pragma once

#include <functional>
#include <map>

#include "link/datagrams.hpp"
#include "link/trace.hpp"
#include "sim/faults.hpp"

namespace shopwire::sim {

/// Begins a datagram that is meant for the simulator itself and not for its scales.
constexpr std::string_view control_prefix = "sim ";

/// Serves a socket through a faulty network.
class DatagramServer {
 public:
  struct Handlers {
    std::function<std::vector<Bytes>(ByteView request)> answer;
    std::function<std::string(std::string_view line)> control;
    std::function<void()> restart;
  };

  /// With `own_port` it answers to the port on which it listens, as a real scale does.
  DatagramServer(Datagrams& socket, Trace& trace, Handlers handlers, const Faults& faults, bool own_port);

  /// Returns when `deadline` has passed, or a request has been dealt with.
  void serve_until(Instant deadline);
  bool idle() const { return outbox_.empty(); }

 private:
  void on_request(const Datagram& datagram);
  void post(const Endpoint& to, Bytes reply);

  Datagrams& socket_;
  Trace& trace_;
  Handlers handlers_;
  Faults faults_;
  bool own_port_;
  Dice dice_;
  Instant unplugged_until_;
  std::multimap<Instant, Datagram> outbox_;
};

}  // namespace shopwire::sim
