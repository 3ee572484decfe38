#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace shopwire {

/// An IPv4 address and a port. Address 0 means any of this machine's.
struct Endpoint {
  std::uint32_t address = 0;
  std::uint16_t port = 0;

  /// Reads ADDRESS:PORT; anything else is a usage error that names `what`.
  static Endpoint require(std::string_view what, std::string_view text);
  using Printable = void;
  std::string str() const;
  bool operator==(const Endpoint&) const = default;
};

constexpr std::uint32_t loopback_address = 0x7F000001;
constexpr bool is_loopback(std::uint32_t address) { return address >> 24 == 127; }
constexpr bool is_multicast(std::uint32_t address) { return address >> 28 == 0xE; }

/// Reads four decimal numbers with dots. Leading zeros, as a scale's display shows them, do not make them octal.
std::uint32_t require_address(std::string_view what, std::string_view text);
std::string address_text(std::uint32_t address);

}  // namespace shopwire
