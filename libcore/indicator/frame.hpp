#pragma once

#include "indicator/decimal.hpp"
#include "records/layout.hpp"

namespace shopwire::indicator {

enum class Command : char { read = '$', tare = 'T', clear_tare = 'R', zero = 'Z' };

constexpr char ack = 0x06;
constexpr char nak = 0x15;
constexpr int last_address = 32;

/// One record. What it does not tell is absent, and so is a weight of dashes.
struct Reading {
  int address = 1;
  bool stable = false;
  std::optional<Decimal> weight{};
  std::optional<Decimal> tare{};
  std::optional<Decimal> gross{};
  std::optional<Decimal> unit_weight{};
  std::optional<Decimal> pieces{};

  Row row() const;
};

const Layout& reading_layout();

/// A BASE or repeater record without its CR; nothing for anything else, the tail of a record included.
std::optional<Reading> parse_record(std::string_view record);

/// Cuts a line that has one indicator on it.
std::size_t split_direct(std::string_view bytes);
/// The reading in a frame that split_direct() cut.
std::optional<Reading> parse_direct(std::string_view frame);
/// Whether the frame is only line ends, stray bytes and our own echo.
bool is_filler(std::string_view frame);

/// Whether the bytes are a line of ASCII, which a wrong speed or parity does not produce.
bool is_clean_text(std::string_view frame);

std::string encode_request(Command command, std::optional<int> address, bool with_cr);

struct NetworkReply {
  int address = 0;
  char command = 0;
  std::string answer;
};

std::size_t split_network(std::string_view bytes);
/// Nothing if the frame's form or check is wrong.
std::optional<NetworkReply> parse_network(std::string_view frame);
std::string encode_network(const NetworkReply& reply);

}  // namespace shopwire::indicator
