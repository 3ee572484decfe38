#pragma once

#include <vector>

#include "base/encoding.hpp"

// Text that was decoded in another encoding than it was written in.

namespace shopwire {

struct Garbling {
  std::string word;   ///< An example, as it reads now.
  std::string meant;  ///< And in the encoding that makes more sense.
  Charset charset = Charset::windows1252;
};

/// Nothing unless most accents of `text`, which was decoded as `used`, stand where no western European language has
/// such signs, and would be letters in another encoding.
std::optional<Garbling> find_garbling(std::string_view text, Charset used);
/// The same, where it can only be in one of these.
std::optional<Garbling> find_garbling(std::string_view text, Charset used, std::initializer_list<Charset> others);
/// Every one of those in which the text makes sense, the best first. The signs alone often cannot tell them apart.
std::vector<Garbling> find_garblings(std::string_view text, Charset used, std::initializer_list<Charset> others);

/// Whether some program has already spoiled the text: "JamÃ³n", or the sign for a character that was lost.
bool is_spoiled(std::string_view text);

}  // namespace shopwire
