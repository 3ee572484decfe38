#pragma once

#include "base/text.hpp"

namespace shopwire {

/// `word` as it must be typed in this system's shell, for a command that the user is to paste.
inline std::string shell_word(std::string_view word) {
#ifdef _WIN32
  constexpr std::string_view special = " \t\"&|<>^();,";
#else
  constexpr std::string_view special = " \t&|<>^();*?[]{}'~";
  // These keep their meaning between double quotes.
  if (word.find_first_of("\"$`\\!\n") != std::string_view::npos) return '\'' + replace_all(word, "'", R"('\'')") + '\'';
#endif
  const bool is_plain =
      !word.empty() && !word.starts_with('#') && word.find_first_of(special) == std::string_view::npos;
  return is_plain ? std::string(word) : '"' + replace_all(word, "\"", "\\\"") + '"';
}

}  // namespace shopwire
