#pragma once

#include <deque>
#include <functional>
#include <map>

#include "link/datagrams.hpp"
#include "link/trace.hpp"
#include "sim/faults.hpp"

namespace shopwire::sim {

/// Begins a datagram that is meant for the simulator itself and not for its scales.
constexpr std::string_view control_prefix = "sim ";

/// How a scale works through its requests: one at a time, in the order in which they come.
struct Workload {
  Duration each{};     ///< For any request.
  int slow_every = 0;  ///< One write in so many takes `slow` instead, as flash memory may.
  Duration slow = 500ms;
  std::size_t room = 0;  ///< A request that finds so many in the scale is dropped. 0: there is no limit.
  /// The slow writes are those to the last register of each `slow_every`, so a repeat of one is slow again.
  bool slow_by_register = false;
};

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

  void set_workload(const Workload& workload) { workload_ = workload; }
  /// Returns when `deadline` has passed, or a request has been dealt with.
  void serve_until(Instant deadline);
  bool idle() const { return outbox_.empty(); }

 private:
  void on_request(const Datagram& datagram);
  /// When the scale will be done with it; nothing if it has no room.
  std::optional<Instant> take_on(ByteView request);
  void post(const Endpoint& to, Bytes reply, Instant ready);

  Datagrams& socket_;
  Trace& trace_;
  Handlers handlers_;
  Faults faults_;
  bool own_port_;
  Dice dice_;
  Workload workload_;
  int writes_ = 0;
  std::deque<Instant> done_at_;
  Instant unplugged_until_;
  std::multimap<Instant, Datagram> outbox_;
};

}  // namespace shopwire::sim
