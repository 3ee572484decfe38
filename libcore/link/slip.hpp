#pragma once

#include "link/datagrams.hpp"
#include "link/stream.hpp"

// UDP in IPv4 on a serial line (RFC 1055), without any help from the operating system.

namespace shopwire {

struct UdpPacket {
  Endpoint from;
  Endpoint to;
  Bytes payload;
};

/// The packet with its headers and checksums, escaped, between two END bytes.
std::string slip_frame(const UdpPacket& packet, std::uint16_t identification);

/// `frame` is what stood between two END bytes. Nothing unless it is a whole UDP packet whose checksums hold.
std::optional<UdpPacket> parse_slip_frame(std::string_view frame);

/// Sends from `local`, and receives what is sent to it.
std::unique_ptr<Datagrams> open_slip(const PortOptions& port, Endpoint local);

/// A simulator's end. It takes every packet, and answers from the address that the last one was for.
std::unique_ptr<Datagrams> serve_slip(std::unique_ptr<Stream> stream);

}  // namespace shopwire
