#pragma once

#include "base/files.hpp"

namespace shopwire {

struct FileLine {
  std::string_view text;
  int number = 0;
  bool has_end = true;  ///< Only the last line can lack its line end.
};

/// Visits the lines of a text file of any size, or of standard input for "-", decoded as decode_file() does. Only
/// UTF-16 is held in memory whole, and so has the usual limit. An Error from `visit` gains the file's name and the
/// line's number.
void each_line_of(const Path& file, Charset legacy, const std::function<void(const FileLine&)>& visit);

}  // namespace shopwire
