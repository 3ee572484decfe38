#include <ini.h>

#include "base/error.hpp"
#include "base/files.hpp"
#include "cli/plain_ini.hpp"

namespace shopwire::cli {

std::vector<IniEntry> parse_plain_ini(const std::string& text) {
  ini_use_stack = false;
  ini_allow_realloc = true;
  ini_max_line = 4 * max_line_length;
  std::vector<IniEntry> entries;
  const auto take = [](void* target, const char* section, const char* key, const char* value) {
    static_cast<std::vector<IniEntry>*>(target)->push_back({section, key, value});
    return 1;
  };
  if (ini_parse_string(text.c_str(), take, &entries) != 0) fail(Exit::usage, "it is not an INI file");
  return entries;
}

}  // namespace shopwire::cli
