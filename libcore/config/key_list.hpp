#pragma once

#include "cli/ini.hpp"

namespace shopwire::cli {

/// A key that PARGAT.INI may have. A closing "#" in a section or a key stands for a number.
struct IniKey {
  std::string_view section;
  std::string_view name;
  std::string_view otherwise;
  std::string_view meaning;
};

const std::vector<IniKey>& ini_keys();

/// A warning for each section and key that no tool reads.
Strings unknown_keys(const Ini& ini);

}  // namespace shopwire::cli
