#include "session.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::xgatdll {

Session::Session() {
  network_.timeout = 6s;
  network_.lock_wait = {};
}

int Session::call(const std::function<int(Session&)>& work) noexcept {
  try {
    // Never destroyed: on Windows, closing a socket while the library is being unloaded can hang.
    static auto& session = *new Session;
    static auto& mutex = *new std::mutex;
    const std::lock_guard lock(mutex);
    try {
      return work(session);
    } catch (const Error& error) {
      session.last_error = printable(error.cause);
      return static_cast<int>(error.code);
    }
  } catch (...) {
    return static_cast<int>(Exit::output);
  }
}

void Session::open(std::string_view address, int local_port, int scale_port, int ingredient_lines) {
  close();
  network_.default_address = require_address("the address", address);
  network_.local.port = static_cast<std::uint16_t>(checked("the local port", local_port, 0, 65535));
  network_.port = static_cast<std::uint16_t>(checked("the scales' port", scale_port, 1, 65535));
  network_.model.ingredient_lines = ingredient_lines <= 0
                                        ? maxima::Model{}.ingredient_lines
                                        : checked("the lines of ingredients", ingredient_lines, 1, 255);
  socket_ = open_udp(network_.socket_options());
}

void Session::close() {
  exchange_.reset();
  socket_.reset();
}

maxima::Network& Session::network() {
  exchange_.reset();
  return network_;
}

maxima::Exchange& Session::exchange() {
  if (!socket_) fail(Exit::port, "the socket is not open");
  return exchange_ ? *exchange_ : exchange_.emplace(network_, *socket_, real_clock(), trace_);
}

int checked(std::string_view what, int value, int min, int max) {
  return require_int(what, std::to_string(value), min, max);
}

maxima::Destination destination_of(int dest, int ndest) {
  return maxima::Destination::require(
      dest > 0 && dest < 0x80 ? std::string{static_cast<char>(dest)} : std::to_string(dest), std::to_string(ndest));
}

std::string text_in(const void* buffer) {
  if (buffer == nullptr) fail(Exit::usage, "the buffer is a null pointer");
  return decode_file(decode_text(static_cast<const char*>(buffer), Charset::windows1252));
}

void fill_buffer(unsigned char* buffer, std::string_view bytes) {
  if (buffer == nullptr) fail(Exit::usage, "the buffer is a null pointer");
  *std::ranges::copy(bytes, buffer).out = 0;
}

}  // namespace shopwire::xgatdll
