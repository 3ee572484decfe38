#pragma once

#include <set>

#include "maxima/exchange.hpp"

// Reading one of a scale's lists, and deciding where it ends.
//
// Nobody knows what a scale does when it is asked for a register past the end: it may refuse, send zeros or stay
// silent. It may do the same in the middle of a list when it is busy. So a list has ended only if the scale
//   1. does not give a register,
//   2. still gives the one before it or, at the start of a list, something else that it has given,
//   3. does not give the one after it, nor a few further on, nor the last one that is known to be needed,
//   4. and does not give the register itself when it is asked again.
// A single spell of refusals or of silence, however long, cannot look like that.

namespace shopwire::maxima {

/// Gets a register's data, or nothing if the scale refuses.
using TakeData = std::function<void(std::optional<Bytes>)>;

/// One read of a place, whose data may have any length.
Step read_step(Place place, TakeData take);

struct ScaleFile {
  int number = 0;
  std::string register_name;  ///< For messages: "ticket line".
  /// A register that is not valid is asked for again. It counts as read if the scale gives the same bytes each time.
  std::function<bool(ByteView)> is_valid;
  /// Only in a list whose records can never be all zeros does such a reply show that a register is not there.
  bool zeros_are_no_record = false;
  /// Adds the steps that read one register. Without it, that is one plain read, which overlaps no other.
  std::function<void(Conversation&, int reg, TakeData)> queue_read{};
  /// No higher register is asked for. Among the tickets, the very last one is their count.
  int highest_register = last_register - 1;

  /// `type` must outlive the result.
  static ScaleFile of(const RecordType& type);
};

struct ListRules {
  /// Sends only the frames of the maker's library: the first refusal ends the list, and silence is a failure.
  bool as_the_maker = false;
  /// The reading ends before the first record of which this is true.
  std::function<bool(const Record&)> stops_at{};
  /// For a long list whose rest would be lost: after a refusal, it also asks for a few registers further on.
  bool looks_ahead = false;
};

struct ListOptions {
  Range range;
  /// Registers that are known to hold something. If one of them is refused while a later one is given, that is an
  /// Error. Any other such register is left out.
  std::set<int> needed{};
  bool all_needed = false;
  /// How long to wait before a refused register is asked for again.
  Duration pause{};
  ListRules rules{};
  bool overlaps = false;  ///< Plain reads use WINDOW.
};

enum class ListEnd {
  range,    ///< The list may go on after the range.
  stop,     ///< ListRules::stops_at has said so.
  refused,  ///< The scale refused the next register, or sent zeros for it.
  silent,
};

/// Reads up to the end of the range or of the list, and returns which it was.
ListEnd read_list(Exchange& exchange, Destination from, const ScaleFile& file, const ListOptions& options,
                  const std::function<void(const Record&)>& visit);
std::vector<Record> read_list(Exchange& exchange, Destination from, const ScaleFile& file, const ListOptions& options);

/// Reads these registers, with WINDOW. One that the scale does not give is left out.
std::vector<Record> read_each(Exchange& exchange, Destination from, const ScaleFile& file,
                              const std::set<int>& registers);

/// Asks for one register, and takes the first refusal for an answer.
std::optional<Record> read_register(Exchange& exchange, Destination from, const ScaleFile& file, int reg);

}  // namespace shopwire::maxima
