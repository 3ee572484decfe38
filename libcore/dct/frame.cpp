#include "dct/frame.hpp"

#include <algorithm>
#include <numeric>

#include "base/bytes.hpp"
#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::dct {
namespace {

constexpr char stx = 0x02;
constexpr char etx = 0x03;
constexpr char esc = 0x1B;
constexpr std::size_t host_framing = 6;

std::size_t escaped_size(char byte) {
  return byte == stx ? 3 : byte == 0x01 || byte == etx || byte == nak || byte == esc ? 2 : 1;
}

std::string checksum(std::string_view bytes) {
  const ByteView values = bytes_of(bytes);
  return strf("{:02X}", std::accumulate(values.begin(), values.end(), 0U) % 256);
}

std::optional<std::string> unescape(std::string_view wire) {
  std::string data;
  for (std::size_t i = 0; i < wire.size(); ++i) {
    if (wire[i] == stx || wire[i] == etx) return {};
    if (wire[i] != esc) {
      data += wire[i];
      continue;
    }
    if (++i == wire.size() || escaped_size(wire[i]) == 1) return {};
    data += wire[i];
    if (wire[i] == stx && (++i == wire.size() || wire[i] != esc)) return {};
  }
  return data;
}

/// `checked` is text and checksum. Whether escapes are summed is unknown, so either sum is taken.
std::optional<std::string> checked_text(std::string_view checked, bool may_bypass) {
  if (checked.size() < 2) return {};
  const std::string_view wire = checked.substr(0, checked.size() - 2);
  const std::string_view sum = checked.substr(wire.size());
  auto text = unescape(wire);
  return text && ((may_bypass && sum == "  ") || sum == checksum(*text) || sum == checksum(wire)) ? text : std::nullopt;
}

}  // namespace

std::string require_addresses(std::string_view what, std::string_view text) {
  if (lower(text) == "all") return std::string(all_addresses);
  const auto position = [&](std::string_view name) {
    name = trim(name);
    const std::size_t at = name.size() == 1 || (name.size() == 2 && name[0] == name[1]) ? all_addresses.find(name[0])
                                                                                        : std::string_view::npos;
    if (at == std::string_view::npos)
      fail(Exit::usage, strf("{} is {}, but an address is one of a-y and 0-6", what, quote(text)));
    return at;
  };
  std::string addresses;
  for (const std::string& piece : split(text, ',')) {
    const std::size_t dash = piece.find('-');
    const std::size_t first = position(piece.substr(0, dash));
    const std::size_t last = dash == std::string::npos ? first : position(piece.substr(dash + 1));
    if (last < first) fail(Exit::usage, strf("{} has the range {}, which runs backwards", what, quote(piece)));
    for (const char address : all_addresses.substr(first, last - first + 1)) {
      if (addresses.find(address) == std::string::npos) addresses += address;
    }
  }
  return addresses;
}

std::string escape(std::string_view data) {
  std::string wire;
  for (const char byte : data) {
    if (escaped_size(byte) > 1) wire += esc;
    wire += byte;
    if (byte == stx) wire += esc;
  }
  return wire;
}

std::string encode_poll(char address) { return {stx, address, address, etx}; }

std::string encode_command(char address, std::string_view body) {
  // Two spaces switch the check off, which avoids the question of whether escapes are summed.
  const std::string wire = escape(body);
  return std::string{stx, address, address} + wire + (wire.size() == body.size() ? checksum(body) : "  ") + etx;
}

std::string encode_reply(std::string_view text) { return stx + escape(text) + checksum(text) + etx; }

std::size_t split_frames(std::string_view bytes) {
  if (std::string_view("\x06\x11\x12\x13\x15").find(bytes[0]) != std::string_view::npos) return 1;
  if (bytes[0] != stx) return std::min(bytes.find(stx), bytes.size());
  for (std::size_t i = 1; i < bytes.size(); ++i) {
    if (bytes[i] == stx) return i;
    if (bytes[i] == etx) return i + 1;
    if (bytes[i] == esc) i += i + 1 < bytes.size() && bytes[i + 1] == stx ? 2 : 1;
  }
  return 0;
}

std::optional<std::string> parse_reply(std::string_view frame) {
  if (frame.size() < 4 || frame.front() != stx || frame.back() != etx) return {};
  return checked_text(frame.substr(1, frame.size() - 2), false);
}

std::optional<std::string> unchecked_reply(std::string_view frame) {
  if (frame.size() < 4 || frame.front() != stx || frame.back() != etx) return {};
  return unescape(frame.substr(1, frame.size() - 4));
}

std::optional<HostFrame> parse_host_frame(std::string_view frame) {
  if (frame.size() < 4 || frame.front() != stx || frame.back() != etx || frame[1] != frame[2]) return {};
  if (frame.size() == 4) return HostFrame{frame[1], ""};
  const auto body = checked_text(frame.substr(3, frame.size() - 4), true);
  return HostFrame{frame[1], body == "" ? std::nullopt : body};
}

std::size_t fitting(std::string_view prefix, std::string_view data, std::size_t frame_size) {
  std::size_t used = host_framing + escape(prefix).size();
  std::size_t count = 0;
  while (count < data.size() && (used += escaped_size(data[count])) <= frame_size) ++count;
  return count;
}

Strings cut_into_bodies(std::string_view prefix, std::string_view data, std::size_t frame_size) {
  Strings bodies;
  while (!data.empty()) {
    std::string_view piece = data.substr(0, std::max<std::size_t>(1, fitting(prefix, data, frame_size)));
    if (const std::size_t end = piece.rfind(rs); end != std::string_view::npos && piece.size() < data.size())
      piece = piece.substr(0, end + 1);
    bodies.push_back(std::string(prefix).append(piece));
    data.remove_prefix(piece.size());
  }
  return bodies;
}

std::string require_text(std::string_view what, std::string_view text, std::size_t longest) {
  if (has_control_characters(text)) fail(Exit::usage, strf("{} {} has a control character", what, quote(text)));
  std::string bytes = encode_text(text, Charset::cp850);
  if (bytes.size() > longest)
    fail(Exit::usage, strf("{} has {} characters, but at most {} fit", what, bytes.size(), longest));
  return bytes;
}

std::string shown_text(std::string_view bytes) { return printable(decode_text(bytes, Charset::cp850)); }

}  // namespace shopwire::dct
