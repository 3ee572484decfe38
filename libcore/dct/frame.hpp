#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/text.hpp"

namespace shopwire::dct {

constexpr char ack = 0x06;
constexpr char dc1 = 0x11;
constexpr char dc2 = 0x12;
constexpr char dc3 = 0x13;
constexpr char nak = 0x15;
constexpr char can = 0x18;
constexpr char rs = 0x1E;

constexpr std::string_view all_addresses = "abcdefghijklmnopqrstuvwxy0123456";
constexpr char broadcast = 'z';

/// A list such as "a-e,0" or "all". The doubled form of the wire, "aa", is taken too.
std::string require_addresses(std::string_view what, std::string_view text);

std::string escape(std::string_view data);

std::string encode_poll(char address);
std::string encode_command(char address, std::string_view body);
std::string encode_reply(std::string_view text);

/// A bare control byte, a frame, or noise.
std::size_t split_frames(std::string_view bytes);

/// The text of a terminal's frame; nothing if its form or checksum is wrong.
std::optional<std::string> parse_reply(std::string_view frame);

/// The text of a frame whose checksum is not looked at; nothing if its form is wrong.
std::optional<std::string> unchecked_reply(std::string_view frame);

struct HostFrame {
  char address = 'a';
  std::optional<std::string> body;  ///< Empty for a poll; nothing if the checksum is wrong.
};

/// For the simulator. Nothing if it is not addressed to anyone.
std::optional<HostFrame> parse_host_frame(std::string_view frame);

/// How many bytes of `data` fit after `prefix` in a frame of `frame_size` bytes, once escaped.
std::size_t fitting(std::string_view prefix, std::string_view data, std::size_t frame_size);

/// Bodies that each begin with `prefix`, fit in a frame, and together carry `data`. They are cut after an RS where
/// there is one, so only a record that is longer than a frame is split.
Strings cut_into_bodies(std::string_view prefix, std::string_view data, std::size_t frame_size);

/// Users' text for a terminal, in code page 850. A control character could end a frame or a record, and is a usage
/// error.
std::string require_text(std::string_view what, std::string_view text, std::size_t longest);
/// A terminal's text, safe to print.
std::string shown_text(std::string_view bytes);

}  // namespace shopwire::dct
