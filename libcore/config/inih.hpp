#pragma once

#include <string>
#include <vector>

namespace shopwire::cli {

struct IniEntry {
  std::string section;
  std::string key;
  std::string value;
  int line = 0;
};

/// Reads ordinary INI text, with one pair a line. The build picks plain_ini_inih.cpp where it finds inih, and
/// otherwise plain_ini_small.cpp.
std::vector<IniEntry> parse_plain_ini(const std::string& text);

}  // namespace shopwire::cli
