#include <ini.h>

#include "config/inih.hpp"

namespace shopwire {

int parse_ini_stream(IniReader reader, IniHandler handler, void* user, int longest_line) {
  ini_use_stack = false;
  ini_allow_realloc = false;
  ini_initial_alloc = ini_max_line = longest_line + 3;
  ini_allow_inline_comments = false;  // A quoted value may hold " ;".
  return ini_parse_stream(reader, user, handler, user);
}

}  // namespace shopwire
