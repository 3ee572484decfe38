#pragma once

#include "config/config.hpp"
#include "link/trace.hpp"

// Putting bytes into words, with the tables that the drivers use.

namespace shopwire::explain {

struct Explanation {
  std::string time;                    ///< As the file has it; empty if it has none.
  std::optional<Direction> direction;  ///< Nothing for a stored record, and for a line that is no frame.
  std::string text;
};

/// For each line of a trace, of a .hex file, or of datagrams in hex. A file with no such line is a usage error.
/// `config` may be empty. It settles what the bytes cannot, such as DIGIT_ORDER.
void explain_file(const TextFile& file, const Config& config, const std::function<void(const Explanation&)>& show);

}  // namespace shopwire::explain
