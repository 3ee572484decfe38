#pragma once

#include <memory>
#include <optional>

#include "base/bytes.hpp"
#include "base/clock.hpp"
#include "link/endpoint.hpp"

namespace shopwire {

struct Datagram {
  Endpoint from;
  Bytes bytes;
};

class Datagrams {
 public:
  virtual ~Datagrams() = default;
  /// A datagram that the network will not take counts as lost; last_send_error() says why.
  virtual void send(const Endpoint& to, ByteView bytes) = 0;
  /// The next datagram, or nothing once `deadline` has passed.
  virtual std::optional<Datagram> receive(Instant deadline) = 0;
  virtual Endpoint local() const { return {}; }
  virtual std::string last_send_error() const { return {}; }
};

struct UdpOptions {
  Endpoint local;                     ///< With groups, its address only picks the interface.
  std::vector<std::uint32_t> groups;  ///< Multicast groups to join.
  Duration lock_wait{};               ///< How long to wait for another process to give up the port.
  bool shared = false;                ///< For a simulator: a driver on this machine may join the groups too.
};

std::unique_ptr<Datagrams> open_udp(const UdpOptions& options);

}  // namespace shopwire
