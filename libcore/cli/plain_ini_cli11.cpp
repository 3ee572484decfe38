#include <CLI/Config.hpp>
#include <sstream>

#include "cli/plain_ini.hpp"

namespace shopwire::cli {

std::vector<IniEntry> parse_plain_ini(const std::string& text) {
  std::istringstream stream(text);
  std::vector<IniEntry> entries;
  for (const CLI::ConfigItem& item : CLI::ConfigINI().from_config(stream)) {
    // Items without values mark where sections open and close, and one with several is a repeated key.
    for (const std::string& value : item.inputs)
      entries.push_back({item.parents.empty() ? "" : item.parents.back(), item.name, value});
  }
  return entries;
}

}  // namespace shopwire::cli
