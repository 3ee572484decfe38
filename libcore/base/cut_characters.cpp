#include "base/cut_characters.hpp"

#include <algorithm>

#include "base/encoding.hpp"

namespace shopwire {
namespace {

/// How many bytes at the start of `rest` begin an accented letter, a quote or the euro sign, and then break off.
std::size_t cut_length(std::string_view rest) {
  for (const std::string_view half : {"\xC2", "\xC3", "\xE2", "\xE2\x80", "\xE2\x82"}) {
    if (!rest.starts_with(half)) continue;
    if (rest.size() == half.size() ||
        std::string_view(" \t\r\n;,|\"").find(rest[half.size()]) != std::string_view::npos)
      return half.size();
  }
  return 0;
}

}  // namespace

std::optional<CutCharacters> find_cut_characters(std::string_view bytes) {
  if (is_utf16(bytes) || is_utf8(bytes)) return {};
  CutCharacters found;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t length = (bytes[at] & 0x80) == 0 ? 0 : cut_length(bytes.substr(at));
    if (length == 0) {
      found.mended += bytes[at++];
      continue;
    }
    if (found.first_line == 0) found.first_line = 1 + static_cast<int>(std::ranges::count(found.mended, '\n'));
    const bool may_end_word = bytes[at] == '\xC3' && at > 0 &&
                              std::string_view("BCDFGHJLMNPRSTVXZ").find(bytes[at - 1]) != std::string_view::npos;
    found.certain = found.certain || !may_end_word;
    found.mended += ' ';
    at += length;
  }
  if (!is_utf8(found.mended)) return {};
  found.certain = found.certain || !is_ascii(found.mended);
  return found;
}

}  // namespace shopwire
