#pragma once

#include <compare>
#include <optional>

#include "base/bytes.hpp"
#include "base/encoding.hpp"

namespace shopwire::maxima {

/// `library` is what the maker's library sends; `manual` is the one example that its manual prints.
enum class Dialect { library, manual };

enum class Command : std::uint8_t { block = 0x48, grand_total = 0x4A, read = 0x4B, write = 0x4C, password = 0x4F };

/// A section, which its master answers for, or one terminal.
struct Destination {
  enum class Type { section, terminal };
  Type type = Type::section;
  int number = 0;

  static Destination require(std::string_view letter, std::string_view number);
  static Destination from_byte(std::uint8_t byte);
  std::uint8_t byte() const { return low_byte(type == Type::section ? 0x80 + number : number); }
  std::string letter() const { return type == Type::section ? "S" : "T"; }
  using Printable = void;
  std::string str() const { return letter() + ' ' + std::to_string(number); }
  bool operator==(const Destination&) const = default;
};

constexpr int last_register = 0xFFFF;

/// The four bytes after the command. Special commands put other things in them.
struct Place {
  std::uint8_t file = 0;
  std::uint16_t reg = 0;
  std::uint8_t segment = 0;

  static Place of(int file, int reg, int segment = 0) {
    return {low_byte(file), static_cast<std::uint16_t>(reg), low_byte(segment)};
  }
  bool operator==(const Place&) const = default;
};

struct Request {
  Command command = Command::read;
  Place place{};
  Bytes data{};

  static Request block();
  static Request grand_total(int option);
  static Request password(int code);
};

/// A usage error, which does not repeat the text, unless it is one to six digits.
int require_password(std::string_view text);

struct Reply {
  Dialect dialect = Dialect::library;
  std::uint8_t terminal = 0;
  std::uint8_t command = 0;
  std::optional<Place> place;  ///< Nothing if the datagram ends before it.
  Bytes data;

  bool refused() const;
};

Bytes encode_request(Dialect dialect, Destination to, const Request& request);

/// Nothing if the datagram is not a scale's reply; our own multicast echo is not.
std::optional<Reply> parse_reply(ByteView datagram);

/// Whether it is a refusal that does not repeat what it refuses, and so could be meant for any request.
bool names_no_request(const Reply& reply);

/// Frames carry no request number, so this is all that ties a reply to its request.
bool answers(const Reply& reply, const Request& request);

/// The part of a datagram that is a password. A refusal may echo the one that was sent.
ByteView password_in(ByteView datagram, std::optional<Place> sent_password);

// The scale's side, for the simulator.

struct AddressedRequest {
  Dialect dialect = Dialect::library;
  Destination to;
  Request request;
};

std::optional<AddressedRequest> parse_request(ByteView datagram);
Bytes encode_reply(const Reply& reply);
std::uint8_t reply_command(Dialect dialect, Command command);

constexpr std::uint8_t refusal = 0x15;

constexpr Charset charset_of(Dialect dialect) {
  return dialect == Dialect::library ? Charset::windows1252 : Charset::cp850;
}

}  // namespace shopwire::maxima
