#pragma once

#include <string>

namespace shopwire {

/// What a file of records needs besides the records.
struct Framing {
  std::string header;  ///< Begins an empty file.
  std::string line_end = "\n";

  bool operator==(const Framing&) const = default;
};

}  // namespace shopwire
