#include "link/telnet.hpp"

#include <utility>
#include "base/bytes.hpp"

namespace shopwire {
namespace {

enum TelnetByte : std::uint8_t {
  end_parameters = 240,
  begin_parameters = 250,
  will = 251,
  wont = 252,
  please_do = 253,
  dont = 254,
  iac = 255
};
enum TelnetOption : std::uint8_t { binary_mode = 0, no_go_ahead = 3, com_port = 44 };
enum PortCommand : std::uint8_t {
  set_baud = 1,
  set_data_bits = 2,
  set_parity = 3,
  set_stop_bits = 4,
  set_control = 5,
  purge = 12,
  from_server = 100
};

std::string telnet_command(std::uint8_t verb, std::uint8_t option) {
  return std::string(chars_of(Bytes{iac, verb, option}));
}

std::string port_command(PortCommand what, const Bytes& value) {
  return telnet_command(begin_parameters, com_port) + static_cast<char>(what) + Telnet::escape(chars_of(value)) +
         std::string(chars_of(Bytes{iac, end_parameters}));
}

}  // namespace

std::string Telnet::greeting() {
  we_do_.set(binary_mode).set(no_go_ahead).set(com_port);
  they_do_.set(binary_mode).set(no_go_ahead);
  return telnet_command(will, binary_mode) + telnet_command(please_do, binary_mode) +
         telnet_command(will, no_go_ahead) + telnet_command(please_do, no_go_ahead) + telnet_command(will, com_port);
}

std::string Telnet::set_line(const LineSettings& settings, int stop_bits) {
  constexpr std::uint8_t no_flow_control = 1;
  constexpr std::uint8_t dtr_on = 8;
  constexpr std::uint8_t rts_on = 11;
  constexpr std::uint8_t received_bytes = 1;
  confirmed_baud_.reset();
  other_framing_ = false;
  framing_ = {low_byte(settings.data_bits), low_byte(static_cast<int>(settings.parity) + 1), low_byte(stop_bits)};
  // The speed goes last, so that its confirmation means that all the rest has been done.
  return port_command(set_data_bits, {framing_[0]}) + port_command(set_parity, {framing_[1]}) +
         port_command(set_stop_bits, {framing_[2]}) + port_command(set_control, {no_flow_control}) +
         port_command(set_control, {dtr_on}) + port_command(set_control, {rts_on}) +
         port_command(purge, {received_bytes}) +
         port_command(set_baud, {low_byte(settings.baud >> 24), low_byte(settings.baud >> 16),
                                 low_byte(settings.baud >> 8), low_byte(settings.baud)});
}

std::string Telnet::escape(std::string_view data) { return replace_all(data, "\xFF", "\xFF\xFF"); }

void Telnet::negotiate(std::uint8_t option) {
  const bool about_us = verb_ == please_do || verb_ == dont;
  const bool wanted = verb_ == please_do || verb_ == will;
  if (about_us && option == com_port) port_control_ = wanted;
  auto enabled = (about_us ? we_do_ : they_do_)[option];
  if (enabled == wanted) return;  // Answering an answer would never end.
  enabled = wanted && (option == binary_mode || option == no_go_ahead || option == com_port);
  answers_ += telnet_command(about_us ? (enabled ? will : wont) : (enabled ? please_do : dont), option);
}

void Telnet::finish_parameters() {
  const ByteView bytes = bytes_of(parameters_);
  if (bytes.size() == 6 && bytes[0] == com_port && bytes[1] == from_server + set_baud) {
    confirmed_baud_ = (bytes[2] & 0x7F) << 24 | bytes[3] << 16 | bytes[4] << 8 | bytes[5];
  }
  if (bytes.size() == 3 && bytes[0] == com_port && bytes[1] >= from_server + set_data_bits &&
      bytes[1] <= from_server + set_stop_bits)
    other_framing_ = other_framing_ || bytes[2] != framing_.at(bytes[1] - from_server - set_data_bits);
  parameters_.clear();
}

std::string Telnet::decode(std::string_view received) {
  constexpr std::size_t longest_parameters = 64;
  std::string data;
  for (const std::uint8_t byte : bytes_of(received)) {
    const State was = std::exchange(state_, State::data);
    if (was == State::option) {
      negotiate(byte);
    } else if (was == State::parameters_command && byte != iac) {
      finish_parameters();
    } else if (was == State::parameters || was == State::parameters_command) {
      state_ = was == State::parameters && byte == iac ? State::parameters_command : State::parameters;
      if (state_ == State::parameters && parameters_.size() < longest_parameters)
        parameters_ += static_cast<char>(byte);
    } else if ((was == State::command) == (byte == iac)) {
      data += static_cast<char>(byte);
    } else if (was == State::data) {
      state_ = State::command;
    } else {
      verb_ = byte;
      state_ = byte == begin_parameters ? State::parameters : byte >= will ? State::option : State::data;
    }
  }
  return data;
}

}  // namespace shopwire
