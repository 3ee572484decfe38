#include "formula/command_table.hpp"

#include <algorithm>
#include <array>

namespace shopwire::formula {
namespace {

using enum Receiver;
using enum Answer;
using enum Repeat;

// A command whose bytes begin with those of another stands after it.
constexpr auto commands = std::to_array<CommandInfo>({
    {Command::download, "0", any, frames, safe, "the download", "send all files, or the one of that name"},
    {Command::current_records, "0+", terminal, frames, safe, "the download", "send records from the current one on"},
    {Command::reset_index, "0#", terminal, receipt, safe, "the reset of its index", "forget what has been downloaded"},
    {Command::erase, "1", any, frames, safe, "the deletion",
     "erase without saving; a satellite erases what was downloaded"},
    {Command::erase_current, "1-", terminal, frames, never, "the deletion", "erase the current record"},
    {Command::record, "2", any, receipt, never, "a record", "one record for a terminal, or through a satellite"},
    {Command::polling_on, "3", satellite, receipt, safe, "polling on", "poll the terminals"},
    {Command::polling_off, "4", satellite, text, safe, "polling off", "stop polling, and wait until it has"},
    {Command::state, "5", any, text, safe, "the request for its state", "RUN or STOP; a fault is code 7"},
    {Command::display, "7", terminal, receipt, safe, "the text", "show the text, and with --beep, beep"},
    {Command::model, "8", any, text, safe, "the request for its model", "the device's model"},
    {Command::firmware, "8$", any, text, safe, "the request for its firmware", "its firmware"},
    {Command::memory, "8*", terminal, text, safe, "the request for its memory", "its RAM"},
    {Command::toggle_file, "9", terminal, text, never, "the file", "open the file, or close it if it is open"},
    {Command::open_file_name, "9$", terminal, text, safe, "the request for its open file", "the name of its open file"},
    {Command::start_program, "B", terminal, optional, never, "the start of the program", "start its program"},
    {Command::close_file, "C", satellite, receipt, safe, "closing the file", "close the file for a terminal"},
    {Command::cancel_file, "D", satellite, text, safe, "the cancellation",
     "remove the file that waits for that terminal"},
    {Command::define_field, "F", terminal, receipt_if_any, safe, "a field's definition",
     "define a field of the new table"},
    {Command::program, "L", satellite, text, safe, "its new address and speed", "set its address, terminals and speed"},
    {Command::mode, "M", satellite, receipt, safe, "its mode",
     "set it, unless it holds records; restart it afterwards"},
    {Command::open_file, "O", satellite, receipt, safe, "opening a file", "begin a file for a terminal"},
    {Command::timings, "P", satellite, receipt, safe, "its timings", "set its radio's delays, in ms"},
    {Command::define_table, "R", terminal, receipt, safe, "the table's definition", "begin a table"},
    {Command::file_state, "S", satellite, text, safe, "the request for a file's state",
     "whether a file for that terminal is present or absent"},
    {Command::single_record, "W", satellite, receipt, never, "the record", "a whole file of one record for a terminal"},
    {Command::set_clock, "Z", terminal, receipt, safe, "the time",
     "set its time, as 2026-12-20T10:30:00; the default is now"},
    {Command::clock, "Z?", terminal, text, safe, "the request for its time", "its time"},
});

}  // namespace

const CommandInfo& info(Command command) { return *std::ranges::find(commands, command, &CommandInfo::command); }

const CommandInfo* find_command(std::string_view body) {
  const CommandInfo* found = nullptr;
  for (const CommandInfo& each : commands) {
    if (body.starts_with(each.bytes)) found = &each;
  }
  return found;
}

}  // namespace shopwire::formula
