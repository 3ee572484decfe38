#include "base/usage.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {

void check_argument_count(std::string_view command, std::string_view pattern, std::size_t count) {
  const auto parts = words(pattern);
  const auto needed = static_cast<std::size_t>(
      std::ranges::count_if(parts, [](std::string_view part) { return !part.starts_with('['); }));
  if (count >= needed && (count <= parts.size() || pattern.find("...") != std::string_view::npos)) return;
  fail(Exit::usage, strf("the command is: {}", trim(strf("{} {}", command, pattern))),
       count > needed ? "Put quotes round text that has spaces" : "");
}

void fail_unknown_command(std::string_view word, const Strings& names) {
  if (word.empty()) fail(Exit::usage, "the command is missing", "--help lists them");
  fail(Exit::usage, strf("there is no command {}", quote(word)),
       strf("The nearest is {}; --help lists them", nearest(word, names)));
}

std::string parse_raw_text(std::string_view text) {
  std::string bytes(text);
  for (const auto& [name, byte] : {std::pair{"<ESC>", "\x1B"},
                                   {"<RS>", "\x1E"},
                                   {"(RS)", "\x1E"},
                                   {"<BEL>", "\a"},
                                   {"<DC2>", "\x12"},
                                   {"<CR>", "\r"}}) {
    bytes = replace_all(bytes, name, byte);
  }
  for (std::size_t at = bytes.find("\\x"); at != std::string::npos; at = bytes.find("\\x", at + 1)) {
    const auto byte = from_hex(std::string_view(bytes).substr(at + 2, 2));
    if (!byte || byte->size() != 1)
      fail(Exit::usage, strf("in {}, \\x must be followed by two hex digits", quote(text)));
    bytes.replace(at, 4, chars_of(*byte));
  }
  return bytes;
}

}  // namespace shopwire
