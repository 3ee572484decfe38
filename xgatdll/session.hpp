#pragma once

#include <map>
#include <mutex>

#include "maxima/closing.hpp"
#include "maxima/exchange.hpp"

namespace shopwire::xgatdll {

/// The one connection that the C interface has.
class Session {
 public:
  Session();

  /// Runs `work` on the session, one caller at a time, and turns whatever it throws into a return value.
  static int call(const std::function<int(Session&)>& work) noexcept;

  void open(std::string_view address, int local_port, int scale_port, int ingredient_lines);
  void close();
  /// For changing the settings, which apply from the next request on.
  maxima::Network& network();
  /// Fails with Exit::port if the socket is not open.
  maxima::Exchange& exchange();

  /// The destinations that bloq() has blocked, with the grand-total counter while it can be trusted.
  std::map<std::uint8_t, std::optional<int>> blocked;
  std::string last_error;

 private:
  maxima::Network network_;
  Trace trace_;
  std::unique_ptr<Datagrams> socket_;
  std::optional<maxima::Exchange> exchange_;
};

maxima::Destination destination_of(int dest, int ndest);
int checked(std::string_view what, int value, int min, int max);

/// A caller's buffer as UTF-8 text.
std::string text_in(const void* buffer);
/// Copies `bytes` and a zero byte to a caller's buffer.
void fill_buffer(unsigned char* buffer, std::string_view bytes);

}  // namespace shopwire::xgatdll
