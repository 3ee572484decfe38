#pragma once

#include "dct/collect.hpp"
#include "dct/routine.hpp"
#include "dct/service.hpp"

namespace shopwire::dct {

struct PlannedFile {
  char file = '0';
  std::string records;
  std::string allocation;  ///< The text of its 9B.
  WallTime edited{};       ///< When its text on the PC was last changed.
};

/// All that a terminal gets in a download.
struct LoadPlan {
  std::vector<PlannedFile> files;  ///< In the order of loading; File 0 is the first.
  std::optional<Routine> routine;
  std::string queue_allocation;  ///< Empty: all the memory that is left.
  std::string polling;           ///< The text of CMD 8. Empty: it is not sent, and File 0 decides.
};

/// Room for a file that the plan gives no size: programs count their unused slots, and lists may double.
std::size_t usual_size(char file, std::string_view records);

/// The text of CMD 8 that keeps the queue mode which File 0 sets. Its layout is assumed.
[[deprecated("a load no longer sends this")]] std::string usual_polling(std::string_view file_zero);

/// Which of the changes that dct-load has made to a terminal's lists are laid over a plan's.
enum class KeptChanges {
  none,
  single_records,
  all,  ///< Also a list that was replaced after the plan's was edited.
};

/// The whole download sequence. It wipes the terminal, so it first saves the transactions that wait there.
void load_terminal(Exchange& exchange, Service& service, Collector& collector, char address,
                   const LoadPlan& folders_plan, Reporter& reporter, KeptChanges kept = KeptChanges::single_records);

/// For a terminal that asks for its files. That is a loss if it had them, and no job of ours has wiped them.
void report_lost_memory(Service& service, Collector& collector, char address);

/// What replace_list() would put back. If the terminal refuses to send it, that is a warning, and there is none. If
/// what it sends makes no sense, that is Exit::no_result, unless `force` is set. With `needed`, either is a failure.
std::optional<Strings> read_old_list(Exchange& exchange, char address, char file, bool needed, bool force,
                                     Reporter& reporter);

/// Makes `records` the whole of a validation list, with the terminal out of service meanwhile. If that fails, it puts
/// the `old` records back. Without them, or if that fails too, the terminal stays out of service.
void replace_list(Exchange& exchange, Service& service, char address, char file, std::string_view records,
                  const std::optional<std::string>& old, Reporter& reporter);

}  // namespace shopwire::dct
