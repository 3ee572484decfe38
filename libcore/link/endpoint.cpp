#include "link/endpoint.hpp"

#include <boost/asio/ip/address_v4.hpp>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {

std::uint32_t require_address(std::string_view what, std::string_view text) {
  if (lower(text) == "localhost") return loopback_address;
  // Asio would refuse leading zeros, or on Windows read them as octal.
  Strings parts = split(trim(text), '.');
  for (std::string& part : parts) part = std::to_string(parse_integer(part).value_or(-1));
  boost::system::error_code error;
  const auto address = boost::asio::ip::make_address_v4(join(parts, "."), error);
  if (error || parts.size() != 4)
    fail(Exit::usage, strf("{} is {}, but must be an IPv4 address such as 127.0.0.2", what, quote(text)));
  return address.to_uint();
}

std::string address_text(std::uint32_t address) { return boost::asio::ip::address_v4(address).to_string(); }

Endpoint Endpoint::require(std::string_view what, std::string_view text) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) fail(Exit::usage, strf("{} is {}, but must be ADDRESS:PORT", what, quote(text)));
  return {require_address(what, text.substr(0, colon)),
          static_cast<std::uint16_t>(require_int(strf("the port of {}", what), text.substr(colon + 1), 0, 65535))};
}

std::string Endpoint::str() const { return strf("{}:{}", address_text(address), port); }

}  // namespace shopwire
