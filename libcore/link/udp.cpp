#include "link/asio.hpp"

#include <boost/asio/ip/multicast.hpp>
#include <boost/asio/ip/udp.hpp>

#include <array>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/waiting.hpp"
#include "link/datagrams.hpp"

namespace shopwire {
namespace {

using asio::ip::address_v4;
using asio::ip::udp;

class UdpSocket : public Datagrams {
 public:
  explicit UdpSocket(const UdpOptions& options) {
    const bool multicast = !options.groups.empty();
    const std::string name = strf("the UDP port {}", options.local);
    // A socket that hears a group shares its port, so binding it would not keep a second job out.
    if (multicast && !options.shared && options.local.port != 0) {
      lock_.emplace(lock_folder() / strf("shopwire-udp-{}.lock", options.local.port), options.lock_wait, name);
    }
    AsioError error;
    socket_.open(udp::v4(), error);
    if (!error) socket_.set_option(udp::socket::broadcast(true), error);
    if (!error && multicast) socket_.set_option(udp::socket::reuse_address(true), error);
    if (!error) {
      wait_for_holder(name, options.lock_wait, [&] {
        socket_.bind({address_v4(multicast ? 0 : options.local.address), options.local.port}, error);
        return error != asio::error::address_in_use;
      });
    }
    if (error) {
      fail(error == asio::error::address_in_use ? Failure::in_use : Failure::general, Exit::port,
           strf("cannot open {}: {}", name, from_system_encoding(error.message())),
           error == asio::error::address_in_use
               ? "Another program holds it. Stop the old back-office software, which keeps it for as long as it runs. "
                 "For another job, raise LOCK_WAIT. Give a simulator an address of its own"
               : "The local address must be one of this machine's");
    }
    socket_.non_blocking(true, error);
    for (const std::uint32_t group : options.groups) join(address_v4(group), address_v4(options.local.address));
  }

  void send(const Endpoint& to, ByteView bytes) override {
    socket_.send_to(asio::buffer(bytes.data(), bytes.size()), udp::endpoint(address_v4(to.address), to.port), 0,
                    send_error_);
  }

  std::optional<Datagram> receive(Instant deadline) override {
    for (;;) {
      check_stop();
      udp::endpoint from;
      AsioError error;
      // With many scales a datagram is mostly there already, and taking it at once costs a fraction of a wait.
      std::size_t size = socket_.receive_from(asio::buffer(buffer_), from, 0, error);
      if (error == asio::error::would_block)
        error = await_operation(context_, socket_, deadline, [&](auto done) {
          socket_.async_receive_from(asio::buffer(buffer_), from,
                                     [&size, done](const AsioError& result, std::size_t count) {
                                       size = count;
                                       done(result);
                                     });
        });
      if (!error) return Datagram{endpoint_of(from), Bytes(buffer_.data(), buffer_.data() + size)};
      // Windows reports an earlier datagram's closed port or expired time to live on a later receive, and fails on an
      // oversized one.
      const bool harmless = error == asio::error::connection_reset || error == asio::error::connection_refused ||
                            error == asio::error::message_size || error == asio::error::timed_out ||
                            error == asio::error::network_reset;
      if (!harmless)
        fail(Exit::port, strf("cannot receive from the network: {}", from_system_encoding(error.message())));
      if (real_clock().now() >= deadline) return {};
    }
  }

  Endpoint local() const override { return endpoint_of(socket_.local_endpoint()); }
  std::string last_send_error() const override {
    return send_error_ ? from_system_encoding(send_error_.message()) : "";
  }

 private:
  static Endpoint endpoint_of(const udp::endpoint& endpoint) {
    return {endpoint.address().to_v4().to_uint(), endpoint.port()};
  }

  void join(const address_v4& group, const address_v4& own) {
    AsioError error;
    if (!own.is_unspecified()) socket_.set_option(asio::ip::multicast::outbound_interface(own), error);
    if (!error) socket_.set_option(asio::ip::multicast::join_group(group, own), error);
    if (error) {
      fail(Exit::port,
           strf("cannot join the multicast group {}: {}", address_text(group.to_uint()),
                from_system_encoding(error.message())),
           error == asio::error::no_buffer_space
               ? "The system allows only so many groups. On Linux, raise net.ipv4.igmp_max_memberships, which is 20"
               : "Set IP_LOCAL to this machine's address on the scales' network");
    }
  }

  std::optional<FileLock> lock_;
  asio::io_context context_{1};
  udp::socket socket_{context_};
  std::array<std::uint8_t, 2048> buffer_{};
  AsioError send_error_;
};

}  // namespace

std::unique_ptr<Datagrams> open_udp(const UdpOptions& options) { return std::make_unique<UdpSocket>(options); }

}  // namespace shopwire
