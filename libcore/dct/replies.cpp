#include "dct/replies.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/clock.hpp"
#include "base/format.hpp"
#include "dct/command_table.hpp"
#include "dct/frame.hpp"

namespace shopwire::dct {
namespace {

std::string yes_no(bool value) { return value ? "yes" : "no"; }

/// The name at the position of the digit `code`.
std::string named(char code, const std::vector<std::string_view>& names) {
  const auto index = static_cast<std::size_t>(code - '0');
  return index < names.size() && !names[index].empty() ? std::string(names[index])
                                                       : strf("unknown ({})", shown_text({&code, 1}));
}

std::string plain_number(std::string_view digits) { return std::to_string(parse_integer(digits).value()); }

Facts features(std::string_view reply) {
  const bool compatible = reply[0] == '5';
  Facts facts{{"mode", compatible ? "7525" : "enhanced"},
              {"display", named(reply[0], {"", "2x40", "", "1x16", "", "1x40"})},
              {"ram_kb", compatible ? named(reply[1], {"", "0", "", "", "25 or more"})
                                    : named(reply[1], {"0", "32", "64", "128", "160", "256"})},
              {"clock", yes_no(reply[2] == '1')},
              {compatible ? "ascii_port" : "coprocessor", yes_no(reply[3] == '1')}};
  if (!compatible && reply.size() > 4) facts.emplace_back("port", named(reply[4], {"printer", "digital"}));
  return facts;
}

}  // namespace

std::optional<Status> Status::parse(std::string_view reply) {
  const auto plain = [](char c) { return c >= ' ' && c <= '~'; };
  // Twelve digits are the late answer to a request for the clock, or for the free memory.
  if (reply.size() != 12 || !all_digits(reply.substr(0, 5)) || all_digits(reply) || !std::ranges::all_of(reply, plain))
    return {};
  return Status{std::string(reply)};
}

std::string Status::meaning() const {
  if (text[7] == '0') return text[1] == '1' ? "failed" : "ok";
  return named(text[7],
               {"", "invalid command", "invalid text or format", "no space in the file", "file not initialised",
                "record not found", "the file may not be initialised", "still busy", "wrong state for this command"}) +
         (text[8] == '0' ? "" : strf(" (file {})", text[8]));
}

Facts Status::facts() const {
  return {{"status", text},
          {"first_since_reset", yes_no(restarted())},
          {"download_needed", yes_no(needs_download())},
          {"in_service", yes_no(in_service())},
          {"last_command", command()},
          {"result", meaning()},
          {"broadcast_arrived", yes_no(got_broadcast())},
          {"queue_mode",
           named(static_cast<char>(text[9] - 'A' + '0'), {"interactive/buffered", "buffered", "interactive"})},
          {"polled_file", text.substr(10, 1)},
          {"transactions_waiting", yes_no(transactions_wait())}};
}

std::string command_name(std::string_view body) {
  const bool two = body.starts_with('9') || body.starts_with('M') || body.starts_with('J') || body.starts_with("IM");
  return std::string(body.substr(0, two ? 2 : 1));
}

Facts decode_reply(std::string_view body, std::string_view reply) {
  const Command command = command_of(body);
  const ByteView bytes = bytes_of(reply);
  if (const auto status = Status::parse(reply); status && command == Command::status) return status->facts();
  if (command == Command::features && reply.size() >= 4) return features(reply);
  if (command == Command::clock && reply == "000000000000") return {{"time", "not set"}};
  if (const auto time = DateTime::from_compact(reply); time && command == Command::clock)
    return {{"time", time->iso()}};
  if (command == Command::file_status && reply.size() == 15 && all_digits(reply.substr(1))) {
    return {{"file", shown_text(reply.substr(0, 1))},
            {"reserved", plain_number(reply.substr(1, 6))},
            {"unused", plain_number(reply.substr(7, 6))},
            {"type", named(reply[13], {"numeric", "alphanumeric"})},
            {"polled", yes_no(reply[14] == '1')}};
  }
  if (command == Command::memory && reply.size() == 12 && all_digits(reply.substr(0, 6)))
    return {{"free_bytes", plain_number(reply.substr(0, 6))}};
  if (command == Command::routine_status && reply.size() == 3) {
    return {{"routine", named(static_cast<char>('0' + bytes[0]), {"none", "loading", "enabled"})},
            {"paragraphs", std::to_string(little_endian(bytes.subspan(1)))}};
  }
  if (command == Command::routine_allocate && reply.size() == 2)
    return {{"segment", std::to_string(little_endian(bytes))}};
  if (command == Command::variable && reply.starts_with('Q')) return {{"value", shown_text(reply.substr(1))}};
  if (command == Command::unsolicited_on || command == Command::service)
    return {{"download_needed", yes_no(reply == std::string{dc1})}};
  if (command == Command::peek) return {{"hex", to_hex(bytes)}};
  return {{"reply", shown_text(reply)}};
}

}  // namespace shopwire::dct
