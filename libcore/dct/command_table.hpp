#pragma once

#include <string>
#include <string_view>

// Every command of the IBM 7526, and how it behaves.

namespace shopwire::dct {

enum class Command {
  unknown,
  reset,
  cool_reset,
  status,
  display,
  version,
  set_clock,
  tone,
  features,
  clock,
  polling,
  file_status,
  allocate,
  add_records,
  delete_records,
  erase_file,
  read_file,
  service,
  unsolicited_off,
  unsolicited_on,
  accept,
  reject,
  run_keys,
  outputs,
  memory,
  function,
  turnaround,
  set_variable,
  set_variables,
  configuration,
  release,
  link_test,
  routine_status,
  routine_allocate,
  routine_block,
  routine_finish,
  mode,
  variable,
  peek,
  v,
};

/// How a command behaves, told from its body.
struct Traits {
  enum class Answer { none, receipt, data };
  Answer answer = Answer::receipt;
  bool repeatable = true;
  bool broadcastable = false;
  bool needs_out_of_service = false;
  bool wipes_transactions = false;

  static Traits of(std::string_view body);
};

struct CommandInfo {
  Command command;
  std::string_view bytes;  ///< Its data follows these.
  Traits traits;
  std::string_view help;
};

const CommandInfo& info(Command command);

/// The command that a body begins with.
Command command_of(std::string_view body);

inline std::string body_of(Command command, std::string_view data = {}) {
  return std::string(info(command).bytes).append(data);
}

}  // namespace shopwire::dct
