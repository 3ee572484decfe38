#include "base/text.hpp"
#include "cli/plain_ini.hpp"

namespace shopwire::cli {

std::vector<IniEntry> parse_plain_ini(const std::string& text) {
  std::vector<IniEntry> entries;
  std::string section;
  for (const std::string& line : split(text, '\n')) {
    if (line.starts_with('[')) {
      section = line.substr(1, line.find(']') - 1);
    } else if (const std::size_t equals = line.find('='); equals != std::string::npos) {
      entries.push_back({section, line.substr(0, equals), line.substr(equals + 1)});
    }
  }
  return entries;
}

}  // namespace shopwire::cli
