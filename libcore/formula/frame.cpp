#include "formula/frame.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire::formula {
namespace {

constexpr char stx = 0x02;
constexpr char etx = 0x03;

std::size_t check_size(Check check) { return check == Check::sum ? 2 : check == Check::exclusive_or ? 1 : 0; }

}  // namespace

std::string encode_frame(const Frame& frame, Check check) {
  std::string bytes = std::string{stx, static_cast<char>(frame.address)} + frame.text + etx;
  std::uint8_t sum = 0;
  for (const std::uint8_t byte : bytes_of(bytes)) sum = low_byte(check == Check::sum ? sum + byte : sum ^ byte);
  if (check == Check::sum) bytes += strf("{:02X}", sum);
  if (check == Check::exclusive_or) bytes += static_cast<char>(sum);
  return bytes + '\r';
}

std::size_t split_plain_frames(std::string_view bytes, Check check) {
  if (bytes[0] == ack || bytes[0] == nak) return 1;
  if (bytes[0] != stx) return std::min(bytes.find(stx), bytes.size());
  // The address is skipped by position, since 2, 3 and 13 are addresses too.
  const std::size_t end = bytes.find_first_of("\x02\x03\r", 2);
  if (end == std::string_view::npos) return 0;
  if (bytes[end] != etx) return bytes[end] == stx ? end : end + 1;
  const std::size_t length = end + check_size(check) + 2;
  return bytes.size() >= length ? length : 0;
}

std::size_t split_frames(std::string_view bytes, Check check) {
  if (bytes[0] != stx || check == Check::none) return split_plain_frames(bytes, check);
  for (std::size_t end = bytes.find(etx, 2); end != std::string_view::npos; end = bytes.find(etx, end + 1)) {
    const std::size_t length = end + check_size(check) + 2;
    if (length > bytes.size()) break;
    const std::string_view frame = bytes.substr(0, length);
    if (frame.back() != '\r' || (check == Check::sum && !from_hex(frame.substr(end + 1, 2)))) continue;
    // A frame that lost its end runs into the next one. Their sum is right once in 256 times, so if the second is whole
    // and from the same device, it counts.
    const bool valid = parse_frame(frame, check).has_value();
    for (std::size_t start = frame.find(stx, 1); start < end; start = frame.find(stx, start + 1)) {
      if ((!valid || frame[start + 1] == frame[1]) && parse_frame(frame.substr(start), check)) return start;
    }
    return length;
  }
  return 0;
}

std::optional<Frame> parse_frame(std::string_view bytes, Check check) {
  const std::size_t framing = 4 + check_size(check);
  if (bytes.size() < framing) return {};
  Frame frame{byte_at(bytes, 1), std::string(bytes.substr(2, bytes.size() - framing))};
  if (encode_frame(frame, check) != bytes) return {};
  return frame;
}

std::string command_text(std::string_view command) { return strf("\x1B{}\x1B", command); }

std::string compress(std::string_view text, DigitOrder order) {
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (order == DigitOrder::plain || i + 1 == text.size() || !all_digits(text.substr(i, 2))) {
      bytes += text[i];
      continue;
    }
    const int first = text[i] - '0';
    const int second = text[++i] - '0';
    bytes += static_cast<char>(0x80 + (order == DigitOrder::low_first ? second * 10 + first : first * 10 + second));
  }
  return bytes;
}

std::string decompress(std::string_view bytes, DigitOrder order) {
  std::string text;
  for (const std::uint8_t byte : bytes_of(bytes)) {
    const int pair = byte - 0x80;
    if (order == DigitOrder::plain || pair < 0 || pair > 99) {
      text += static_cast<char>(byte);
      continue;
    }
    text += static_cast<char>('0' + (order == DigitOrder::low_first ? pair % 10 : pair / 10));
    text += static_cast<char>('0' + (order == DigitOrder::low_first ? pair / 10 : pair % 10));
  }
  return text;
}

std::string device_name(int address) {
  return strf("{} {}", is_satellite(address) ? "satellite" : "terminal", address);
}

}  // namespace shopwire::formula
