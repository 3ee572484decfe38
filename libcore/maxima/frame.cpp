#include "maxima/frame.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "config/value_types.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::uint8_t library_lead = 0x08;
constexpr std::size_t header_size = 7;  // Without the lead.
constexpr std::array all_commands{Command::block, Command::grand_total, Command::read, Command::write,
                                  Command::password};

/// The manual prints only its read, 50. Its write, 51, is assumed, and so is that special commands keep their bytes.
std::uint8_t request_command(Dialect dialect, Command command) {
  if (dialect == Dialect::manual && command == Command::read) return 0x50;
  if (dialect == Dialect::manual && command == Command::write) return 0x51;
  return static_cast<std::uint8_t>(command);
}

bool is_reply_to(Command command, Dialect dialect, std::uint8_t byte) {
  if (command == Command::read || command == Command::write) return byte == reply_command(dialect, command);
  const auto sent = static_cast<std::uint8_t>(command);
  return byte == (sent | 0x80) || byte == (sent | 0x20);
}

Bytes frame(Dialect dialect, std::uint8_t to, std::uint8_t from, std::uint8_t command, Place place, ByteView data) {
  Bytes bytes{library_lead, to, from, command, place.file, low_byte(place.reg), low_byte(place.reg >> 8),
              place.segment};
  bytes.resize(1 + header_size + data.size());
  std::ranges::copy(data, bytes.begin() + 1 + header_size);
  if (dialect == Dialect::manual) bytes.erase(bytes.begin());
  return bytes;
}

Place place_in(ByteView body) { return Place::of(body[3], body[4] | body[5] << 8, body[6]); }

}  // namespace

Destination Destination::require(std::string_view letter, std::string_view number) {
  static const Choice<Type> types{{"S", Type::section}, {"T", Type::terminal}};
  return {types.parse("the destination", letter), require_int("the destination's number", number, 0, 99)};
}

Destination Destination::from_byte(std::uint8_t byte) {
  return {byte >= 0x80 ? Type::section : Type::terminal, byte & 0x7F};
}

Request Request::block() { return {Command::block, Place::of(0xC1, 4)}; }

Request Request::grand_total(int option) { return {Command::grand_total, Place::of(0xC1, 4, option)}; }

Request Request::password(int code) {
  const auto bcd = [](int pair) { return pair / 10 % 10 << 4 | pair % 10; };
  return {Command::password, Place::of(bcd(code / 10000), bcd(code / 100) | bcd(code) << 8)};
}

int require_password(std::string_view text) {
  if (!all_digits(text) || text.size() > 6) fail(Exit::usage, "a password has one to six digits");
  return static_cast<int>(parse_integer(text).value());
}

bool Reply::refused() const { return command == refusal; }

std::uint8_t reply_command(Dialect dialect, Command command) {
  return request_command(dialect, command) | (dialect == Dialect::manual || command == Command::block ? 0x20 : 0x80);
}

Bytes encode_request(Dialect dialect, Destination to, const Request& request) {
  return frame(dialect, to.byte(), 0, request_command(dialect, request.command), request.place, request.data);
}

Bytes encode_reply(const Reply& reply) {
  return frame(reply.dialect, 0, reply.terminal, reply.command, reply.place.value_or(Place{}), reply.data);
}

std::optional<Reply> parse_reply(ByteView datagram) {
  const Dialect dialect = !datagram.empty() && datagram[0] == library_lead ? Dialect::library : Dialect::manual;
  const ByteView body = datagram.subspan(dialect == Dialect::library ? 1 : 0);
  if (body.size() < 3 || body[0] != 0) return {};
  const auto is_it = [&](Command command) { return is_reply_to(command, dialect, body[2]); };
  if (body[2] != refusal && std::ranges::none_of(all_commands, is_it)) return {};
  if (body.size() < header_size) return Reply{dialect, body[1], body[2], {}, {}};
  return Reply{dialect, body[1], body[2], place_in(body), Bytes(body.begin() + header_size, body.end())};
}

bool names_no_request(const Reply& reply) {
  // The maker's serial code expects EE after a refusal, where the file's number would be.
  constexpr std::uint8_t error_mark = 0xEE;
  return reply.refused() && (!reply.place || *reply.place == Place{} || reply.place->file == error_mark);
}

bool answers(const Reply& reply, const Request& request) {
  if (reply.refused()) return names_no_request(reply) || reply.place == request.place;
  if (!reply.place || !is_reply_to(request.command, reply.dialect, reply.command)) return false;
  switch (request.command) {
    case Command::grand_total: return reply.place->file == request.place.segment;
    case Command::block:
    case Command::password: return true;
    case Command::read:
    case Command::write: break;
  }
  return *reply.place == request.place;
}

std::optional<AddressedRequest> parse_request(ByteView datagram) {
  // Terminal 8 in the manual's dialect also begins with 08, but its third byte is a command, never the PC's 00.
  const bool library = datagram.size() > 2 && datagram[0] == library_lead && datagram[2] == 0;
  const Dialect dialect = library ? Dialect::library : Dialect::manual;
  const ByteView body = datagram.subspan(library ? 1 : 0);
  if (body.size() < header_size || body[1] != 0) return {};
  for (const Command command : all_commands) {
    if (body[2] != request_command(dialect, command)) continue;
    Request request{command, place_in(body), Bytes(body.begin() + header_size, body.end())};
    return AddressedRequest{dialect, Destination::from_byte(body[0]), std::move(request)};
  }
  return {};
}

ByteView password_in(ByteView datagram, std::optional<Place> sent_password) {
  const auto request = parse_request(datagram);
  const auto reply = request ? std::nullopt : parse_reply(datagram);
  const bool secret = (request && request->request.command == Command::password) ||
                      (reply && is_reply_to(Command::password, reply->dialect, reply->command)) ||
                      (reply && reply->refused() && sent_password && reply->place == sent_password);
  if (!secret) return {};
  const ByteView rest = datagram.subspan((request ? request->dialect : reply->dialect) == Dialect::library ? 4 : 3);
  return rest.first(std::min<std::size_t>(3, rest.size()));
}

}  // namespace shopwire::maxima
