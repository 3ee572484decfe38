#pragma once

#include "base/files.hpp"
#include "cli/plain_ini.hpp"

namespace shopwire::cli {

/// A value from the command line or PARGAT.INI, or the lack of one. A value of the wrong form is a usage error that
/// says where it came from.
struct Setting {
  std::string source;
  std::optional<std::string> value;

  explicit operator bool() const { return value.has_value(); }
  std::string text(const std::string& otherwise = {}) const { return value.value_or(otherwise); }
  int integer(int min, int max, int otherwise) const;
  std::optional<int> integer(int min, int max) const;
  double real(double min, double max, double otherwise) const;
  Duration seconds(double min, Duration otherwise) const;
  bool flag(bool otherwise = false) const;
  /// This one, or `other` if this has no value.
  Setting or_else(const Setting& other) const { return value ? *this : other; }

  /// `names` are in the order of the enumeration.
  template <typename Enum>
  Enum choice(const std::vector<std::string_view>& names, Enum otherwise) const {
    return value ? static_cast<Enum>(require_choice(source, *value, names)) : otherwise;
  }
};

/// PARGAT.INI. Sections are held in lower case, as "terminal 7", and keys in upper case.
class Ini {
 public:
  Ini() = default;
  explicit Ini(const TextFile& file);

  /// The section before any heading is "". Of repeated keys the last counts, and an empty value is none.
  Setting get(std::string_view section, std::string_view key) const;
  /// The numbers N of the sections "[family N]", in the file's order.
  std::vector<int> numbered_sections(std::string_view family) const;
  const std::vector<IniEntry>& entries() const { return entries_; }
  const std::string& name() const { return name_; }

 private:
  std::string name_;
  std::vector<IniEntry> entries_;  ///< Each section begins with one that has no key.
};

}  // namespace shopwire::cli
