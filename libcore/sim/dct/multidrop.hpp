#pragma once

#include "sim/dct/terminal.hpp"
#include "sim/serial_server.hpp"

namespace shopwire::sim {

/// Something that an operator does. It waits until its terminal can take it.
struct OperatorAction {
  char address = 'a';
  int record = DctTerminal::badge_record;       ///< Of File 0; 0 for a validation request.
  Strings inputs{};                             ///< For a validation request, the name and the data.
  std::optional<bool> power_cut_keeps_files{};  ///< If set, the action is a power cut.

  /// Reads "a badge 123", "a key 2 123 456", "a validate NAME 123", "a lose clock" or "a lose memory".
  static OperatorAction parse(std::string_view line);
};

struct MultidropOptions {
  DctOptions terminal{};
  std::string addresses = "a";
  std::vector<OperatorAction> actions{};
  double action_rate =
      1;  ///< The chance, at each frame, that a terminal takes its next action; 1 takes all that it can.
  std::uint64_t seed = 1;
};

/// IBM 7526 terminals on one line.
class Multidrop : public SerialDevice {
 public:
  explicit Multidrop(MultidropOptions options);

  std::size_t split(std::string_view bytes) const override;
  Strings answer(std::string_view bytes, Instant now) override;
  void restart() override;
  std::string stray_frame() const override { return "\x7F"; }
  DctTerminal& terminal(char address) { return terminals_.at(address); }

 private:
  void operate(Instant now);

  MultidropOptions options_;
  Dice dice_;
  std::map<char, DctTerminal> terminals_;
  std::map<char, std::deque<OperatorAction>> waiting_;
  DctTerminal* speaker_ = nullptr;
};

}  // namespace shopwire::sim
