#include "sim/deviation.hpp"
#include "sim/formula/devices.hpp"

#include <array>

namespace shopwire::sim {

Deviations<FormulaOptions> formula_deviations() {
  using Device = FormulaOptions;
  static const auto all = std::to_array<Deviation<Device>>({
      {"formula-high-first", "a packed pair of digits has the high digit first",
       [](Device& device) { device.packing = formula::DigitOrder::high_first; }},
      {"formula-unpacked", "no digits are packed", [](Device& device) { device.packing.reset(); }},
      {"formula-no-count", "a heading has no count", [](Device& device) { device.heading_count = false; }},
      {"formula-counts-bytes", "the number in a heading counts bytes",
       [](Device& device) { device.heading = Device::Heading::counts_bytes; }},
      {"formula-no-heading", "a file comes without a heading",
       [](Device& device) { device.heading = Device::Heading::absent; }},
      {"formula-current-heading", "several current records come under a heading",
       [](Device& device) { device.current_heading = true; }},
      {"formula-source-byte", "a satellite's record begins with its terminal",
       [](Device& device) { device.source_byte = true; }},
      {"formula-immediate-ack", "immediate mode repeats a record until it is acknowledged",
       [](Device& device) { device.awaits_immediate_ack = true; }},
      {"formula-xor-check", "a frame ends with one XOR byte",
       [](Device& device) { device.check = formula::Check::exclusive_or; }},
      {"formula-no-check", "a frame has no check", [](Device& device) { device.check = formula::Check::none; }},
      {"formula-remembers", "a terminal skips what it has sent, until its index is reset",
       [](Device& device) { device.remembers = true; }},
      {"formula-no-index-reset", "a terminal ignores the reset of its index",
       [](Device& device) { device.index_reset = Device::IndexReset::ignored; }},
      {"formula-sends-tables", "a download of all files has the loaded tables too",
       [](Device& device) { device.sends_tables = true; }},
      {"formula-erases-tables", "erasing all files empties the loaded tables too",
       [](Device& device) { device.erase_takes_tables = true; }},
      {"formula-table-open", "a loaded table, ARTICLES, is still the open file",
       [](Device& device) { device.begins_with_table = true; }},
      {"formula-table-closes", "no file is open once a table is full",
       [](Device& device) { device.defining = Device::Defining::closes_table; }},
      {"formula-table-stays", "a table cannot be defined over one of the same name",
       [](Device& device) { device.defining = Device::Defining::keeps_old_table; }},
      {"formula-fills-fields", "a table's fields come back filled to their length",
       [](Device& device) { device.defining = Device::Defining::fills_fields; }},
      {"formula-refuses-fields", "a terminal refuses our form of a field's definition",
       [](Device& device) { device.defining = Device::Defining::refuses_fields; }},
      {"formula-keeps-records", "an erase is confirmed, and nothing is erased",
       [](Device& device) { device.erasing = Device::Erasing::ignored; }},
      {"formula-erases-late", "an erase is confirmed 0.3 s before it happens",
       [](Device& device) { device.erasing = Device::Erasing::late; }},
      {"formula-erases-half", "a terminal erases only the first half of its scans",
       [](Device& device) { device.erasing = Device::Erasing::partly; }},
      {"formula-erases-silently", "an erase happens, and is not answered",
       [](Device& device) { device.erasing = Device::Erasing::unanswered; }},
      {"formula-swapped", "at the first erase, another terminal takes the cradle",
       [](Device& device) { device.second_terminal = Device::SecondTerminal::comes_at_erase; }},
      {"formula-shared-address", "two terminals change places at each request for the state",
       [](Device& device) { device.second_terminal = Device::SecondTerminal::takes_turns; }},
      {"formula-sends-once", "a satellite forgets a record once it is acknowledged",
       [](Device& device) { device.forgets_when_sent = true; }},
      {"formula-erases-unsent", "a satellite also erases what it has not sent",
       [](Device& device) { device.erases_unsent = true; }},
      {"formula-other-timings", "a satellite refuses timings in our unit",
       [](Device& device) { device.refuses_timings = true; }},
      {"formula-program-wipes", "a new program empties the terminal's files",
       [](Device& device) { device.program_wipes = true; }},
  });
  return all;
}

}  // namespace shopwire::sim
