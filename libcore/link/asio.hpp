#pragma once

// What the sources in link/ that use Asio share. No other header includes this one.

#include <utility>  // Boost 1.74 uses std::exchange without including it.

#include <boost/asio/io_context.hpp>
#include <boost/asio/socket_base.hpp>

#include "base/clock.hpp"
#include "base/stop.hpp"

namespace shopwire {

namespace asio = boost::asio;
using AsioError = boost::system::error_code;

/// Starts an operation on `socket` by calling `start` with a handler, and waits for it. Returns its result, or
/// asio::error::timed_out if `deadline` came first.
template <typename Socket, typename Start>
AsioError await_operation(asio::io_context& context, Socket& socket, Instant deadline, Start start) {
  check_stop();
  std::optional<AsioError> result;
  start([&](const AsioError& error, auto&&...) { result = error; });
  const auto settle = [&] {
    AsioError ignored;
    if (!result) socket.cancel(ignored);
    while (!result) context.run_one();
  };
  context.restart();
  try {
    for (Instant now = real_clock().now(); !result && now < deadline; now = real_clock().now()) {
      context.run_one_for(std::min(deadline - now, stop_check_interval));
      if (!result) check_stop();
    }
  } catch (...) {
    settle();
    throw;
  }
  settle();
  return *result == asio::error::operation_aborted ? AsioError(asio::error::timed_out) : *result;
}

}  // namespace shopwire
