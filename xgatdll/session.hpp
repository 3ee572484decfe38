#pragma once

#include <map>
#include <mutex>

#include "maxima/blocking.hpp"
#include "maxima/tickets.hpp"

// What xgatdll and xgatdll3 have in common. Each library has its own session.

namespace shopwire::xgatdll {

/// The one connection that the C interface has.
class Session {
 public:
  using Work = std::function<int(Session&)>;

  Session();

  /// Runs `work` on the session, one caller at a time, and turns whatever it throws into a return value: an Error into
  /// its exit code, or into what `code_of` makes of that.
  static int call(const Work& work, int (*code_of)(Exit) = nullptr) noexcept;

  void open(std::optional<std::uint32_t> address, int local_port, int scale_port, int ingredient_lines);
  void close();
  bool is_open() const { return is_open_; }
  /// For changing the settings, which apply from the next request on.
  maxima::Network& network();
  /// Fails with Exit::port if the socket is not open.
  maxima::Exchange& exchange();
  /// Afterwards everything goes to the address that open() was given.
  void forget_table();
  /// A negative value keeps the old one.
  void set_timeouts(int milliseconds, int attempts);

  maxima::BlockStatus block(maxima::Destination to);
  void grand_total(maxima::Destination to, int option);
  /// Erases the tickets once they are on the disk, since a caller's buffer does not survive a crash.
  void collect(maxima::TicketFile& tickets, maxima::Range range,
               const std::function<void(const maxima::Record&)>& take);

  std::string last_error;

 private:
  void open_socket();

  maxima::Network network_;
  Trace trace_;
  bool is_open_ = false;
  std::optional<std::uint32_t> opened_for_;
  UdpOptions opened_with_;
  std::unique_ptr<Datagrams> socket_;
  std::optional<maxima::Exchange> exchange_;
  /// The destinations that block() has blocked, with the grand-total counter while it can be trusted.
  std::map<std::uint8_t, std::optional<int>> blocked_;
};

int checked(std::string_view what, int value, int min, int max);

/// A caller's buffer as UTF-8 text.
std::string text_in(const void* buffer);
/// Copies `bytes` and a zero byte to a caller's buffer.
void fill_buffer(unsigned char* buffer, std::string_view bytes);

}  // namespace shopwire::xgatdll
