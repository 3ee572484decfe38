#pragma once

#include <optional>
#include <string>

// A program that counts bytes, as printf("%-24.24s") does, can cut a UTF-8 character in half at the end of a column.

namespace shopwire {

struct CutCharacters {
  int first_line = 0;
  /// Otherwise each half could also be the last letter of a Portuguese word in Windows-1252, such as ROMÃ.
  bool certain = false;
  std::string mended;  ///< The file with a space in place of each half.
};

/// Nothing unless `bytes` would be UTF-8 but for halves of characters at the ends of words.
std::optional<CutCharacters> find_cut_characters(std::string_view bytes);

}  // namespace shopwire
