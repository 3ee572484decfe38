#pragma once

#include <array>
#include <bitset>
#include <utility>

#include "link/stream.hpp"

namespace shopwire {

/// The client's side of Telnet with the COM port option of RFC 2217. It does no I/O.
class Telnet {
 public:
  /// What the client says first.
  std::string greeting();
  std::string set_line(const LineSettings& settings, int stop_bits = 1);
  static std::string escape(std::string_view data);

  /// The line's bytes among what came from the server.
  std::string decode(std::string_view received);
  /// What decode() found that the server must be told.
  std::string take_answers() { return std::exchange(answers_, {}); }

  /// Nothing until the server has said whether it knows the option.
  std::optional<bool> port_control() const { return port_control_; }
  /// The speed that the server reports, after set_line().
  std::optional<int> confirmed_baud() const { return confirmed_baud_; }
  /// Whether it has reported other data bits, parity or stop bits than set_line() asked for.
  bool has_other_framing() const { return other_framing_; }

 private:
  enum class State { data, command, option, parameters, parameters_command };

  void negotiate(std::uint8_t option);
  void finish_parameters();

  State state_ = State::data;
  std::uint8_t verb_ = 0;
  std::string parameters_;
  std::string answers_;
  std::bitset<256> we_do_;
  std::bitset<256> they_do_;
  std::optional<bool> port_control_;
  std::optional<int> confirmed_baud_;
  std::array<std::uint8_t, 3> framing_{};  ///< What was asked for, in the order of the commands.
  bool other_framing_ = false;
};

}  // namespace shopwire
