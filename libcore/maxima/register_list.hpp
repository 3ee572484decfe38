#pragma once

#include <set>

#include "maxima/exchange.hpp"

// Reading a file that is about to be cleared, so that neither an odd record nor a stray refusal loses anything.

namespace shopwire::maxima {

struct ScaleFile {
  int number = 0;
  std::string register_name;  ///< For messages: "ticket line".
  std::function<bool(ByteView)> is_valid;

  /// `type` must outlive the result.
  static ScaleFile of(const RecordType& type);
};

/// Nothing if the scale refuses. A register that is not valid is returned too, if the scale gives the same bytes again
/// and again.
std::optional<Record> read_register(Exchange& exchange, Destination from, const ScaleFile& file, int reg);

struct ListOptions {
  Range range;
  /// Registers that are known to hold something. If one of them is refused while a later one is given, that is an
  /// Error. Any other such register is left out.
  std::set<int> needed{};
  bool all_needed = false;
  /// How long to wait before a refused register is asked for again.
  Duration pause{};
};

/// Reads up to the end of the range or of the file. The file has ended only where the scale refuses a register twice,
/// and the next one, and the last needed one.
std::vector<Record> read_list(Exchange& exchange, Destination from, const ScaleFile& file, const ListOptions& options);

}  // namespace shopwire::maxima
