#pragma once

#include "session.hpp"

namespace shopwire::xgatdll {

inline maxima::Destination destination_of(int dest, int ndest) {
  return maxima::Destination::require(
      dest > 0 && dest < 0x80 ? std::string{static_cast<char>(dest)} : std::to_string(dest), std::to_string(ndest));
}

}  // namespace shopwire::xgatdll
