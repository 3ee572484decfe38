#include "link/asio.hpp"

#include <boost/asio/connect.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>

#ifdef _WIN32
#include <mstcpip.h>
#endif

#include <array>

#include "base/error.hpp"
#include "base/format.hpp"
#include "link/telnet.hpp"

namespace shopwire {
namespace {

using asio::ip::tcp;

constexpr Duration network_patience = 5s;

/// Has the system probe a quiet connection, and give it up about `limit` after the other side has died.
void watch_for_death(tcp::socket& socket, Duration limit) {
  AsioError ignored;
  socket.set_option(tcp::socket::keep_alive(true), ignored);
  const auto milliseconds = static_cast<int>(std::min<Duration>(limit, 1h) / 1ms);
#ifdef _WIN32
  constexpr int probes = 10;  // Windows has no setting for that.
  tcp_keepalive times{1, static_cast<ULONG>(milliseconds / 3), static_cast<ULONG>(milliseconds * 2 / 3 / probes)};
  DWORD returned = 0;
  WSAIoctl(socket.native_handle(), SIO_KEEPALIVE_VALS, &times, sizeof times, nullptr, 0, &returned, nullptr, nullptr);
#else
  const auto set = [&](int option, int value) {
    ::setsockopt(socket.native_handle(), IPPROTO_TCP, option, &value, sizeof value);
  };
  set(TCP_KEEPIDLE, std::max(1, milliseconds / 3000));
  set(TCP_KEEPINTVL, std::max(1, milliseconds / 6000));
  // This also ends a connection whose data is not acknowledged, during which there are no probes.
  set(TCP_USER_TIMEOUT, milliseconds);
#endif
}

/// A program that we start must not get the connection, or it would outlive us in that program.
void keep_from_children(tcp::socket& socket) {
#ifdef _WIN32
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a socket is a handle.
  SetHandleInformation(reinterpret_cast<HANDLE>(static_cast<SOCKET>(socket.native_handle())), HANDLE_FLAG_INHERIT, 0);
#else
  ::fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
#endif
}

struct Connection {
  /// Nothing if the connection has ended.
  std::optional<std::string> read(Instant deadline) {
    std::array<char, 4096> block;  // NOLINT: filled by the read
    std::size_t size = 0;
    const AsioError error = await_operation(context, socket, deadline, [&](auto done) {
      socket.async_read_some(asio::buffer(block), [this, &size, done](const AsioError& result, std::size_t count) {
        size = count;
        if (result == asio::error::timed_out) dead = true;
        done(result);
      });
    });
    if (dead || (error && error != asio::error::timed_out)) return {};
    return std::string(block.data(), size);
  }

  bool write(std::string_view bytes, Duration patience) {
    return !await_operation(context, socket, real_clock().now() + patience, [&](auto done) {
      asio::async_write(socket, asio::buffer(bytes.data(), bytes.size()), done);
    });
  }

  void send_at_once() {
    AsioError ignored;
    socket.set_option(tcp::no_delay(true), ignored);
  }

  bool dead = false;  ///< The system has given the connection up, because the other side stopped responding.
  asio::io_context context{1};
  tcp::socket socket{context};
};

struct ServerName {
  bool telnet = false;
  std::string host;
  std::string port;

  explicit ServerName(const std::string& name) {
    const std::size_t start = name.find("://") + 3;
    const std::size_t colon = name.rfind(':');
    telnet = require_choice("the port's scheme", name.substr(0, start - 3), {"tcp", "rfc2217"}) == 1;
    if (colon <= start)
      fail(Exit::usage, strf("the port {} must be tcp://HOST:PORT or rfc2217://HOST:PORT", quote(name)));
    host = name.substr(start, colon - start);
    if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
    port = std::to_string(require_int("the TCP port", replace_all(name.substr(colon + 1), "/", ""), 1, 65535));
  }
};

/// A port on a serial device server.
class RemotePort : public Stream {
 public:
  explicit RemotePort(const PortOptions& options)
      : name_(options.name),
        server_(options.name),
        settings_(options.line),
        lock_(lock_folder() / safe_name(strf("shopwire-tcp-{}-{}.lock", server_.host, server_.port)), options.lock_wait,
              "the port " + name_) {
    AsioError error;
    const auto addresses =
        tcp::resolver(connection_.context).resolve(server_.host, server_.port, tcp::resolver::numeric_service, error);
    for (const auto& address : addresses) {
      connection_.socket.close(error);
      error = await_operation(connection_.context, connection_.socket, real_clock().now() + network_patience,
                              [&](auto done) { connection_.socket.async_connect(address.endpoint(), done); });
      if (!error) break;
    }
    if (error)
      fail(Failure::unreachable, Exit::port,
           strf("cannot connect to {}: {}", name_, from_system_encoding(error.message())),
           "Check that the device server is on, and its address and port");
    connection_.send_at_once();
    keep_from_children(connection_.socket);
    watch_for_death(connection_.socket, options.link_timeout);
    if (!server_.telnet) return;
    send(telnet_.greeting());
    await_telnet([&] { return telnet_.port_control().has_value(); });
    if (telnet_.port_control() != true)
      fail(Exit::port, strf("{} does not offer RFC 2217", name_), "Switch it on in the server, or use tcp://");
    set_line(settings_);
  }

  ~RemotePort() override {
    const Uninterruptible last_bytes_must_leave;
    failure_of([&] { wait_until_sent(); });
  }

  void write(std::string_view bytes) override {
    send(server_.telnet ? Telnet::escape(bytes) : std::string(bytes));
    sent_by_ = std::max(sent_by_, real_clock().now()) + settings_.wire_time(bytes.size());
  }

  std::string read(Instant deadline) override {
    std::string data = receive(deadline);
    while (data.empty() && real_clock().now() < deadline) data = receive(deadline);
    return data;
  }

  void drain() override { wait_until_sent(); }

  bool configure(const LineSettings& settings) override {
    if (server_.telnet) set_line(settings);
    return server_.telnet;
  }

 private:
  [[noreturn]] void fail_closed() const {
    if (connection_.dead)
      fail(Exit::port, strf("{} has stopped responding", name_), "Check the device server's power and its network");
    // A server that turns a client away often says why. There is no standard for that, so its own words must tell.
    const std::string said = sent_by_ == Instant{} ? greeting_ : "";
    const bool busy = lower(said).find("in use") != std::string::npos || lower(said).find("busy") != std::string::npos;
    fail(busy ? Failure::server_busy : Failure::hung_up, Exit::port,
         strf("{} closed the connection{}", name_, said.empty() ? "" : " after saying " + quote(said)),
         "Check the device server and its serial port");
  }

  void send(const std::string& bytes) {
    if (!bytes.empty() && !connection_.write(bytes, network_patience)) fail_closed();
  }

  std::string receive(Instant deadline) {
    const auto bytes = connection_.read(deadline);
    if (!bytes) fail_closed();
    std::string data = server_.telnet ? telnet_.decode(*bytes) : *bytes;
    if (greeting_.empty()) greeting_ = data.substr(0, data.find('\r'));
    send(telnet_.take_answers());
    return data;
  }

  void await_telnet(const std::function<bool()>& condition) {
    const Instant deadline = real_clock().now() + network_patience;
    while (!condition() && real_clock().now() < deadline) receive(deadline);
  }

  /// A server that does not report a setting is believed to have taken it.
  bool try_line(const LineSettings& settings, int stop_bits) {
    send(telnet_.set_line(settings, stop_bits));
    await_telnet([&] { return telnet_.confirmed_baud().has_value(); });
    // A port divides its clock, so its speed may be a little off.
    return std::abs(telnet_.confirmed_baud().value_or(0) - settings.baud) <= settings.baud / 30 &&
           !telnet_.has_other_framing();
  }

  void set_line(const LineSettings& settings) {
    settings_ = settings;
    // A second stop bit has the same waveform as a mark parity bit.
    if (try_line(settings, 1) || (settings.parity == Parity::mark && telnet_.has_other_framing() &&
                                  try_line({settings.baud, settings.data_bits}, 2)))
      return;
    fail(Exit::port, strf("{} did not confirm {}", name_, settings), "Set the line in the server, and use tcp://");
  }

  /// A server may drop what it has yet to send when its client leaves, and TCP does not tell when that is done.
  void wait_until_sent() {
    while (real_clock().now() < sent_by_) receive(sent_by_);
  }

  std::string name_;
  ServerName server_;
  LineSettings settings_;
  FileLock lock_;
  Connection connection_;
  Telnet telnet_;
  std::string greeting_;
  Instant sent_by_;
};

class Listener : public Stream {
 public:
  explicit Listener(Endpoint& endpoint) {
    AsioError error;
    acceptor_.open(tcp::v4(), error);
    if (!error) acceptor_.set_option(tcp::acceptor::reuse_address(true), error);
    if (!error) acceptor_.bind({asio::ip::address_v4(endpoint.address), endpoint.port}, error);
    if (!error) acceptor_.listen(8, error);
    if (error) fail(Exit::port, strf("cannot listen on {}: {}", endpoint, from_system_encoding(error.message())));
    endpoint.port = acceptor_.local_endpoint().port();
  }

  void write(std::string_view bytes) override {
    if (client_.socket.is_open()) client_.write(bytes, 10ms);
  }

  std::string read(Instant deadline) override {
    if (!client_.socket.is_open()) {
      if (await_operation(client_.context, acceptor_, deadline,
                          [&](auto done) { acceptor_.async_accept(client_.socket, done); }))
        return {};
      client_.send_at_once();
      client_.dead = false;
      watch_for_death(client_.socket, PortOptions{}.link_timeout);
    }
    auto bytes = client_.read(deadline);
    AsioError ignored;
    if (!bytes) client_.socket.close(ignored);
    return bytes.value_or("");
  }

 private:
  Connection client_;
  tcp::acceptor acceptor_{client_.context};
};

}  // namespace

std::unique_ptr<Stream> open_remote_port(const PortOptions& options) { return std::make_unique<RemotePort>(options); }

std::string server_identity(const std::string& name) {
  // If the name is faulty, opening the port will say what is wrong with it.
  return result_or(name, [&] {
    const ServerName server(name);
    asio::io_context context{1};
    AsioError ignored;
    std::optional<asio::ip::address> lowest;
    for (const auto& found :
         tcp::resolver(context).resolve(server.host, server.port, tcp::resolver::numeric_service, ignored))
      lowest = std::min(lowest.value_or(found.endpoint().address()), found.endpoint().address());
    return strf("{}:{}", lowest ? lowest->to_string() : lower(server.host), server.port);
  });
}

std::unique_ptr<Stream> listen_for_client(Endpoint& endpoint) { return std::make_unique<Listener>(endpoint); }

}  // namespace shopwire
