#include "dct/command_table.hpp"

#include <algorithm>
#include <array>

namespace shopwire::dct {
namespace {

using enum Traits::Answer;

// A command whose bytes begin with those of another stands after it.
constexpr auto commands = std::to_array<CommandInfo>({
    {Command::unknown, "", {}, "a command that the manual does not list"},
    {Command::reset,
     "0",
     {.answer = none, .repeatable = false, .broadcastable = true},
     "restart; cool wipes the files, after saving the transactions"},
    {Command::cool_reset,
     "01",
     {.answer = none, .repeatable = false, .broadcastable = true, .wipes_transactions = true},
     "restart, and wipe the files"},
    {Command::status, "1", {.answer = data}, "the state, and the last command's result"},
    {Command::display, "2", {.broadcastable = true}, "show the text for a while"},
    {Command::version, "3", {.answer = data}, "the microcode version, as it comes"},
    {Command::set_clock,
     "4",
     {.broadcastable = true, .needs_out_of_service = true},
     "as 2026-12-20T10:30:00; the default is now"},
    {Command::tone, "5", {.broadcastable = true, .needs_out_of_service = true}, "sound for N half seconds, 1-9"},
    {Command::features, "6", {.answer = data}, "display, memory and ports"},
    {Command::clock, "7", {.answer = data}, "the terminal's time"},
    {Command::polling,
     "8",
     {.broadcastable = true, .needs_out_of_service = true},
     "buffered, interactive or interactive-buffered"},
    {Command::file_status, "9A", {.answer = data}, "the file's size and free space"},
    {Command::allocate,
     "9B",
     {.broadcastable = true, .needs_out_of_service = true, .wipes_transactions = true},
     "give a file its size, after saving the transactions"},
    {Command::add_records, "9C", {.repeatable = false, .broadcastable = true}, "add records to a file"},
    {Command::delete_records, "9D", {.repeatable = false, .broadcastable = true}, "delete records from a list, 2-7"},
    {Command::erase_file, "9E", {.broadcastable = true}, "empty a list, or all six"},
    {Command::read_file, "9F", {.answer = data}, "a file's records"},
    {Command::service, "A", {.broadcastable = true}, "put the terminal in service, or take it out"},
    {Command::unsolicited_off, "A0X", {.answer = none}, "stop sending without being polled"},
    {Command::unsolicited_on, "A1X", {.answer = data}, "send without being polled; Ethernet models only"},
    {Command::accept, "B", {.broadcastable = true}, "answer yes; HOW is tone, silent, stay or at=ROW,COLUMN"},
    {Command::reject, "C", {.broadcastable = true}, "answer no; the same, with a tone unless silent"},
    {Command::run_keys, "D", {.repeatable = false, .broadcastable = true}, "key commands, such as :6Dept:20500"},
    {Command::outputs, "E", {.repeatable = false, .broadcastable = true}, "digital output 0-7; set, clear or toggle"},
    {Command::memory, "F", {.answer = data}, "free bytes"},
    {Command::function, "G", {.repeatable = false, .broadcastable = true}, "start the stored program with this hex ID"},
    {Command::turnaround, "H", {.broadcastable = true}, "the pause before the terminal answers, 1-99"},
    {Command::set_variable, "I", {.broadcastable = true}, "set a user variable"},
    {Command::set_variables, "IM", {}, "set several at once"},
    {Command::configuration, "J9", {.answer = data}, "the configuration, as it comes"},
    {Command::release, "K", {.repeatable = false}, "drop a transaction without saving it"},
    {Command::link_test, "L", {.answer = data}, "the terminal must send the text back"},
    {Command::routine_status, "MA", {.answer = data}, "the custom routine's state"},
    {Command::routine_allocate,
     "MB",
     {.answer = data, .needs_out_of_service = true},
     "make room for a routine; needs --allow-assumed, as do the next two"},
    {Command::routine_block, "MC", {.repeatable = false, .needs_out_of_service = true}, "send a block of the routine"},
    {Command::routine_finish,
     "MD",
     {.repeatable = false, .needs_out_of_service = true},
     "end the routine after N blocks"},
    {Command::mode, "P", {.broadcastable = true}, "the terminal's mode"},
    {Command::variable, "Q", {.answer = data}, "read a user variable"},
    {Command::peek, "R", {.answer = data}, "show memory in hex"},
    {Command::v, "V", {.repeatable = false}, "its meaning is unknown, so the text is passed through"},
});

}  // namespace

const CommandInfo& info(Command command) { return *std::ranges::find(commands, command, &CommandInfo::command); }

Command command_of(std::string_view body) {
  Command found = Command::unknown;
  for (const CommandInfo& each : commands) {
    if (body.starts_with(each.bytes)) found = each.command;
  }
  return found;
}

Traits Traits::of(std::string_view body) { return info(command_of(body)).traits; }

}  // namespace shopwire::dct
