#include "sim/dct/terminal.hpp"
#include "sim/deviation.hpp"

#include <array>

namespace shopwire::sim {

Deviations<DctOptions> dct_deviations() {
  static constexpr auto all = std::to_array<Deviation<DctOptions>>({
      {"sums-escapes", "a reply's checksum counts its escape bytes",
       [](DctOptions& it) { it.quirks.sums_escapes = true; }},
      {"keeps-acknowledged-block", "an ACK does not free the transactions",
       [](DctOptions& it) { it.quirks.keeps_acknowledged = true; }},
      {"status-hides-queue", "the status never says that transactions wait",
       [](DctOptions& it) { it.quirks.hides_queue = true; }},
      {"no-time-stamp", "transactions have no time stamp, whatever STAMP_DIGITS says",
       [](DctOptions& it) { it.stamp = false; }},
      {"binary-sequence", "transactions end with a sequence number of two binary bytes",
       [](DctOptions& it) { it.sequence = it.quirks.binary_sequence = true; }},
      {"plain-interactive-ids", "an interactive transaction has the ID of a buffered one",
       [](DctOptions& it) { it.quirks.plain_interactive_ids = true; }},
      {"refuses-answers", "B and C are called invalid",
       [](DctOptions& it) {
         it.refused_commands.emplace_back("B");
         it.refused_commands.emplace_back("C");
       }},
      {"deaf-out-of-service", "out of service, it does not answer polls",
       [](DctOptions& it) { it.quirks.ignores_polls_out_of_service = true; }},
      {"stays-in-service", "A0 succeeds, and changes nothing",
       [](DctOptions& it) { it.quirks.stays_in_service = true; }},
      {"late-punch", "a punch that was begun before A0 is queued just after the next status",
       [](DctOptions& it) { it.quirks.entry_under_way = DctQuirks::Entry::after_next_status; }},
      {"last-moment-punch", "such a punch is queued just as the command that wipes arrives",
       [](DctOptions& it) { it.quirks.entry_under_way = DctQuirks::Entry::just_before_wipe; }},
      {"cool-reset-is-warm", "a cool reset keeps the files",
       [](DctOptions& it) { it.quirks.cool_reset_is_warm = true; }},
      {"slow-reset", "after a reset it is silent for 20 seconds", [](DctOptions& it) { it.quirks.reset_time = 20s; }},
      {"refuses-list-erase", "9E is called invalid", [](DctOptions& it) { it.refused_commands.emplace_back("9E"); }},
      {"keeps-erased-list", "9E succeeds, and erases nothing",
       [](DctOptions& it) { it.quirks.keeps_erased_list = true; }},
      {"deletes-past-missing", "9D goes on after a record that is not there",
       [](DctOptions& it) { it.quirks.deletes_past_missing = true; }},
      {"short-display-text", "2 and L take 16 characters at most", [](DctOptions& it) { it.quirks.longest_text = 16; }},
      {"refuses-century", "4 does not take this century's years",
       [](DctOptions& it) { it.refused_commands.emplace_back("4"); }},
      {"swapped-file-sizes", "9A gives the unused bytes before the reserved ones",
       [](DctOptions& it) { it.quirks.swaps_file_sizes = true; }},
      {"slow-file-commands", "a file command stays busy for five statuses",
       [](DctOptions& it) { it.busy_statuses = 5; }},
      {"short-host-frames", "a frame of more than 64 bytes gets a NAK",
       [](DctOptions& it) { it.quirks.longest_frame = 64; }},
      {"frame-ends-record", "a record of 9C does not go on in the next frame",
       [](DctOptions& it) { it.quirks.frame_ends_record = true; }},
      {"dump-repeats-block", "9F always gives the first block",
       [](DctOptions& it) { it.quirks.dump = DctQuirks::Dump::first_block_again; }},
      {"dump-ends-early", "9F gives the first block, and then CAN",
       [](DctOptions& it) { it.quirks.dump = DctQuirks::Dump::first_block_only; }},
      {"other-polling-text", "our text of 8 is called invalid",
       [](DctOptions& it) { it.refused_commands.emplace_back("8"); }},
      {"other-allocation-text", "our text of 9B is called invalid",
       [](DctOptions& it) { it.refused_commands.emplace_back("9B"); }},
      {"allocates-once", "9B is refused for a file that exists",
       [](DctOptions& it) { it.quirks.allocates_once = true; }},
      {"ignores-allocation", "9B succeeds for a file that exists, and changes nothing",
       [](DctOptions& it) { it.quirks.ignores_allocation = true; }},
      {"small-allocations", "9B reserves a tenth of what our text means",
       [](DctOptions& it) { it.quirks.size_divisor = 10; }},
      {"one-byte-replies", "3, 6, J9 and R are answered with one binary byte",
       [](DctOptions& it) { it.quirks.short_replies = true; }},
      {"big-endian-routine", "the words of MA to MD have their high byte first",
       [](DctOptions& it) { it.quirks.big_endian = true; }},
      {"ethernet-model", "it takes A1X and A0X", [](DctOptions& it) { it.ethernet = true; }},
  });
  return all;
}

}  // namespace shopwire::sim
