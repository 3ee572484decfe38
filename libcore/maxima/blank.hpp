#pragma once

#include "base/bytes.hpp"

namespace shopwire::maxima {

/// An empty register may read like this, and so may one that the scale does not have.
inline bool is_zeros(ByteView data) { return chars_of(data).find_first_not_of('\0') == std::string_view::npos; }

/// How many bytes a text has without the spaces and zeros at its end.
inline std::size_t text_length(ByteView data) {
  return chars_of(data).find_last_not_of(std::string_view(" \0", 2)) + 1;
}

}  // namespace shopwire::maxima
