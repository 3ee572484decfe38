#pragma once

#include "base/files.hpp"

namespace shopwire {

constexpr std::string_view general_section = "general";

/// A pair, or the heading of a section.
struct IniEntry {
  std::string section;  ///< In lower case, as "terminal 7". It is "" before the first heading.
  std::string key;      ///< In upper case.
  std::string value;
  int line = 0;

  bool is_heading() const { return key.empty(); }
};

/// The text of a PARGAT.INI, before any value has been looked at.
class Ini {
 public:
  Ini() = default;
  explicit Ini(const TextFile& file);

  /// Of repeated keys the last counts. Null if there is none, or if its value is empty.
  const IniEntry* find(std::string_view section, std::string_view key) const;
  /// "PARGAT.INI, line 3: TIMEOUT", for a message about its value.
  std::string source_of(const IniEntry& entry) const;
  bool has_section(std::string_view section) const;
  /// The numbers N of the sections "[family N]", in the file's order.
  std::vector<int> numbered_sections(std::string_view family) const;
  const std::vector<IniEntry>& entries() const { return entries_; }
  const std::string& name() const { return name_; }

  /// Nothing if the key is not set.
  template <typename Type>
  std::optional<typename Type::Value> get(std::string_view section, std::string_view key, const Type& type) const {
    const IniEntry* entry = find(section, key);
    if (entry == nullptr) return {};
    return type.parse(source_of(*entry), entry->value);
  }

 private:
  std::string name_;
  std::vector<IniEntry> entries_;
};

}  // namespace shopwire
