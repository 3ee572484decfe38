#pragma once

#include "base/reporter.hpp"
#include "formula/commands.hpp"
#include "formula/table.hpp"

// Sending records to a terminal. No record may arrive twice, so when an acknowledgement is lost the file is taken back
// and begun again.

namespace shopwire::formula {

constexpr std::size_t satellite_file_memory = std::size_t{60} * 1024;

constexpr std::size_t longest_record_for(int address) { return is_satellite(address) ? 245 : 246; }

/// Without a table, the records are added to the terminal's open file, which cannot be taken back.
void send_to_terminal(Exchange& exchange, int terminal, const Strings& records, const std::optional<Table>& table,
                      Reporter& reporter);

struct TableHooks {
  /// Called right before each command that destroys the terminal's file of that name. It throws to prevent that.
  std::function<void()> before_destroying = [] {};
  std::function<void()> defined = [] {};
};

/// Defines the table, in place of any file of that name, and fills it.
void send_table(Exchange& exchange, int terminal, const Strings& records, const Table& table, const TableHooks& hooks,
                Reporter& reporter);

void send_through_satellite(Exchange& exchange, int satellite, int terminal, const Strings& records,
                            Reporter& reporter);

/// One record as a whole file, with W.
void send_single(Exchange& exchange, int satellite, int terminal, const std::string& record);

/// `pause` is called between two looks, in place of a short sleep.
void wait_for_delivery(Exchange& exchange, int satellite, int terminal, Duration limit,
                       const std::function<void()>& pause = {});

void start_program(Exchange& exchange, int terminal);

/// Sends the lines of an Intel HEX file, and starts the program. The bytes are assumed.
void load_program(Exchange& exchange, int terminal, const Strings& lines, Reporter& reporter);

}  // namespace shopwire::formula
