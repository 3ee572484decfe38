#pragma once

#include "formula/download.hpp"

namespace shopwire::formula {

/// The last tables that were loaded into the terminals at one address. A terminal does not say which of its files are
/// tables and which are scans.
class LoadedTables {
 public:
  /// Their name in the line's journal: "tables 3".
  static std::string journal_name(int address);
  static LoadedTables from(const State& stored);
  State stored() const;

  /// `records` are as they are sent, before any packing.
  void add(std::string_view name, const Strings& records);
  bool empty() const { return tables_.empty(); }
  bool has_name(std::string_view name) const;
  /// Whether the file is one of them, with just the records that were loaded.
  bool has(const DeviceFile& file, const Settings& settings) const { return added_to(file, settings) == 0U; }
  /// If the file begins with one of them, how many records follow.
  std::optional<std::size_t> added_to(const DeviceFile& file, const Settings& settings) const;

 private:
  struct Entry {
    std::string name;
    std::string contents;  ///< The number of records, a colon and a fingerprint.

    bool operator==(const Entry&) const = default;
  };

  std::vector<Entry> tables_;  ///< The oldest first.
};

/// A record without the spaces and zeros that a terminal may fill its fields with.
std::string without_filling(std::string_view record);

}  // namespace shopwire::formula
