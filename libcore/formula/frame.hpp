#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace shopwire::formula {

constexpr char ack = 0x06;
constexpr char nak = 0x15;
constexpr std::size_t longest_text = 249;
constexpr int new_satellite = 100;
constexpr int last_address = 199;

constexpr bool is_satellite(int address) { return address >= new_satellite; }

enum class Check { sum, exclusive_or, none };

/// Which digit of a packed pair comes first. The manuals say the low one; their example, 99, cannot tell.
enum class DigitOrder {
  low_first,
  high_first,
  plain,  ///< Nothing is packed, so the bytes above 7F are letters.
};

struct Frame {
  int address = 0;
  std::string text;
};

std::string encode_frame(const Frame& frame, Check check);

/// A bare ACK or NAK, a frame, or noise. A barcode may hold STX, ETX and CR, so only the check tells where a frame
/// ends.
std::size_t split_frames(std::string_view bytes, Check check);

/// The same for frames whose text has no STX, ETX or CR, as all commands are.
std::size_t split_plain_frames(std::string_view bytes, Check check);

/// Nothing if the form or the check is wrong.
std::optional<Frame> parse_frame(std::string_view bytes, Check check);

/// The text of a command frame: ESC, the letter and its data, ESC.
std::string command_text(std::string_view command);

/// A terminal's number inside a satellite's command.
inline std::string terminal_byte(int terminal) { return {static_cast<char>(terminal | 0x80)}; }

std::string compress(std::string_view text, DigitOrder order);
std::string decompress(std::string_view bytes, DigitOrder order);

/// "terminal 3" or "satellite 101".
std::string device_name(int address);

}  // namespace shopwire::formula
