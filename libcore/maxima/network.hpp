#pragma once

#include "link/datagrams.hpp"
#include "link/stream.hpp"
#include "maxima/catalog.hpp"

namespace shopwire::maxima {

/// Any scale may answer what was sent to a group or to a whole subnet.
constexpr bool is_group(std::uint32_t address) { return is_multicast(address) || (address & 0xFF) == 0xFF; }

/// One line of [table].
struct Route {
  int section = 0;
  int terminal = 0;
  bool master = false;
  std::uint32_t address = 0;
};

/// How to reach a shop's scales.
struct Network {
  std::optional<std::uint32_t> default_address;
  std::vector<Route> routes;
  std::uint16_t port = 0;
  Endpoint local;
  int retries = 3;
  Duration timeout = 4s;
  bool adaptive_resend = true;
  Duration lock_wait = usual_lock_wait;
  std::optional<Dialect> dialect;  ///< Nothing: find out.
  std::optional<Charset> charset;  ///< Nothing: the dialect's.
  std::optional<int> password;
  std::optional<int> ticket_version;  ///< Nothing: ask the scale.
  bool allow_assumed = false;
  Model model;
  int window = 1;                     ///< How many requests may be in flight to one scale.
  std::optional<PortOptions> slip{};  ///< The serial line that carries the datagrams, if the network does not.
  std::function<void(Destination, const Reply&)> on_answer{};
  std::optional<int> last_plu{};       ///< The highest PLU that the scales have, if that is known.
  std::size_t plu_length = whole_plu;  ///< A PLU that comes with just so many bytes is filled up with zeros.
  int first_vendor = 0;                ///< What a ticket calls the vendor of register 0.
  int ticket_memory = 10'000;          ///< How many lines it holds before a sale drops the oldest.

  bool is_nearly_full(int ticket_lines) const { return ticket_lines >= ticket_memory / 10 * 9; }

  /// A destination without a route or a default address is a usage error.
  Endpoint endpoint_of(Destination to) const;
  void require_address_of(Destination to) const { endpoint_of(to); }
  /// The section of a terminal that the table knows; otherwise `to` itself.
  Destination section_of(Destination to) const;
  /// The sections that have a master in the table, in its order.
  std::vector<Destination> sections() const;
  /// Those, and then the table's other scales as terminals.
  std::vector<Destination> listed_scales() const;
  /// The entries of [table] that nothing reaches, since an earlier one is their section's master.
  std::vector<Route> second_masters() const;
  UdpOptions socket_options() const;
  Duration patience() const { return timeout * std::max(retries, 1); }
  Charset charset_for(Dialect spoken) const { return charset.value_or(charset_of(spoken)); }
  Charset write_charset() const { return charset_for(dialect.value_or(Dialect::library)); }
};

}  // namespace shopwire::maxima
