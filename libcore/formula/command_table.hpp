#pragma once

#include <string>
#include <string_view>

// Every command of the terminals and satellites, and how it behaves.

namespace shopwire::formula {

enum class Command {
  download,
  current_records,
  reset_index,
  erase,
  erase_current,
  record,
  polling_on,
  polling_off,
  state,
  display,
  model,
  firmware,
  memory,
  toggle_file,
  open_file_name,
  start_program,
  close_file,
  cancel_file,
  define_field,
  program,
  mode,
  open_file,
  timings,
  define_table,
  file_state,
  single_record,
  set_clock,
  clock,
};

enum class Receiver { any, terminal, satellite };

enum class Answer {
  receipt,         ///< Anything but <ACK> is a failure.
  text,            ///< One frame, which the caller reads.
  frames,          ///< A run of frames, each of which we acknowledge.
  optional,        ///< A bare ACK is enough.
  receipt_if_any,  ///< A bare ACK is enough, but any frame other than <ACK> is a failure.
};

enum class Repeat {
  safe,
  never,  ///< Only after a NAK. Anything else unclear is Exit::unknown_outcome.
};

struct CommandInfo {
  Command command;
  std::string_view bytes;  ///< Its data follows these.
  Receiver receiver;
  Answer answer;
  Repeat repeat;
  std::string_view what;  ///< For messages, as in "answered <NAK> to a record".
  std::string_view help;
};

const CommandInfo& info(Command command);

/// The command that this text begins with; null if there is none.
const CommandInfo* find_command(std::string_view body);

inline std::string body_of(Command command, std::string_view data = {}) {
  return std::string(info(command).bytes).append(data);
}

}  // namespace shopwire::formula
