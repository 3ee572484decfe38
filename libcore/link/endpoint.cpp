#include "link/endpoint.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {

std::uint32_t require_address(std::string_view what, std::string_view text) {
  if (lower(text) == "localhost") return loopback_address;
  const Strings parts = split(trim(text), '.');
  std::uint32_t address = 0;
  for (const std::string& part : parts) {
    const std::int64_t value = parse_integer(part).value_or(-1);
    if (parts.size() != 4 || value < 0 || value > 255) {
      fail(Exit::usage, strf("{} is {}, but must be an IPv4 address such as 127.0.0.2", what, cite(text)));
    }
    address = address << 8 | static_cast<std::uint32_t>(value);
  }
  return address;
}

std::string address_text(std::uint32_t address) {
  return strf("{}.{}.{}.{}", address >> 24, address >> 16 & 0xFF, address >> 8 & 0xFF, address & 0xFF);
}

Endpoint Endpoint::require(std::string_view what, std::string_view text) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) fail(Exit::usage, strf("{} is {}, but must be ADDRESS:PORT", what, cite(text)));
  return {require_address(what, text.substr(0, colon)),
          static_cast<std::uint16_t>(require_int(strf("the port of {}", what), text.substr(colon + 1), 0, 65535))};
}

std::string Endpoint::str() const { return strf("{}:{}", address_text(address), port); }

}  // namespace shopwire
