#pragma once

#include <array>

#include "formula/exchange.hpp"

// The commands that take more than sending a letter.

namespace shopwire::formula {

struct TerminalRange {
  int first = 1;
  int last = 3;

  /// Reads "1-5" or "7".
  static TerminalRange require(std::string_view what, std::string_view text);
};

/// Delay1 to Delay4 of the OLE control, in milliseconds.
using Delays = std::array<int, 4>;
Delays require_delays(std::string_view what, std::string_view text);
constexpr Delays usual_delays{12, 2, 7, 50};
std::string timings_command(const Delays& delays);
/// From four numbers in the satellite's own unit, as its manual gives them. Not all of those are whole milliseconds.
std::string counted_timings_command(std::string_view what, std::string_view counts);

/// `temporary` keeps the change out of the satellite's EEPROM.
std::string polling_on_command(bool temporary, std::optional<TerminalRange> range);

/// Switches polling off, and waits for a transaction that is under way.
void stop_polling(Exchange& exchange, int satellite, bool temporary);

struct SatelliteProgram {
  int address = 101;
  int baud = 9600;
  TerminalRange terminals;

  /// A speed that satellites do not have is a usage error.
  std::string command() const;
  void check() const { command(); }
};

void program_satellite(Exchange& exchange, int present_address, const SatelliteProgram& program);
/// Exit::no_result if the satellite would move to an address at which another answers.
void require_free_address(Exchange& exchange, int present_address, int address);
/// The speed of a satellite that answers on this line.
int speed_to_keep(const LineSettings& line);

/// <RUN> or <STOP>. A fault is an Error.
std::string healthy_state(Exchange& exchange, int address);

inline bool is_running(Exchange& exchange, int address) { return healthy_state(exchange, address) == Status::running; }

/// In immediate mode a satellite keeps nothing, and sends each record as it comes.
enum class SatelliteMode { network, immediate };
void set_mode(Exchange& exchange, int satellite, SatelliteMode mode);

struct SatelliteSetup {
  std::optional<SatelliteProgram> program{};  ///< Without one, its address, speed and terminals stay.
  std::string timings = timings_command(usual_delays);
  SatelliteMode mode = SatelliteMode::network;
  bool starts_polling = true;
};

/// The mode, the timings, polling, and last the new address.
void set_up_satellite(Exchange& exchange, int present_address, const SatelliteSetup& setup);
void set_up_satellite(Exchange& exchange, int present_address, const SatelliteProgram& program, const Delays& delays);

/// The answer to a question such as Command::model, without its angle brackets.
std::string ask_fact(Exchange& exchange, int address, Command command);
DateTime read_clock(Exchange& exchange, int terminal);

/// A command as a user wrote it, with or without the ESC at each end. One that cannot be sent is a usage error.
std::string require_raw_command(std::string body);
/// Sends any command, and acknowledges the replies up to an end mark.
Strings ask_for_frames(Exchange& exchange, int address, std::string_view body);

/// The name of the terminal's open file; empty if there is none.
std::string open_file_name(Exchange& exchange, int terminal);
/// One command both opens and closes, so these look first.
void open_file(Exchange& exchange, int terminal, std::string_view name);
void close_file(Exchange& exchange, int terminal, std::string_view name);

/// Whether the satellite still holds a file for that terminal.
bool file_waits(Exchange& exchange, int satellite, int terminal);
/// False if there was none.
bool cancel_file(Exchange& exchange, int satellite, int terminal);

/// A usage error unless `text` is printable ASCII of at most that length.
void require_plain(std::string_view what, std::string_view text, std::size_t longest);

}  // namespace shopwire::formula
