#pragma once

#include "config/general_keys.hpp"
#include "config/ini.hpp"

namespace shopwire {

/// A PARGAT.INI, which may be missing, and the values of its keys.
class Config {
 public:
  Config() = default;
  explicit Config(Ini ini) : ini_(std::move(ini)) {}
  /// Reads the file of that name. Without a name, it looks where docs/contract.md says.
  static Config find(std::optional<std::string> name);

  /// `section` is needed for a group whose sections have numbers, as in "terminal 7".
  template <typename Type>
  typename Type::Value get(const Key<Type>& key, std::optional<std::string_view> section = {}) const {
    return read(key, key.name, section).value_or(key.otherwise);
  }

  template <typename Type>
  std::optional<typename Type::Value> get(const OptionalKey<Type>& key,
                                          std::optional<std::string_view> section = {}) const {
    return read(key, key.name, section);
  }

  /// What an option says, or else the key. A key that is overridden is not read, so its value may be wrong.
  template <typename Type>
  typename Type::Value unless_given(const std::optional<typename Type::Value>& option, const Key<Type>& key) const {
    return option ? *option : get(key);
  }

  bool is_set(const AnyKey& key, std::optional<std::string_view> section = {}) const {
    return entry_for(key, key.name, section) != nullptr;
  }

  /// For a key whose name ends with "#".
  template <typename Type>
  std::optional<typename Type::Value> get_numbered(const OptionalKey<Type>& key, int number) const {
    return read(key, numbered_name(key, number), {});
  }

  static std::string numbered_name(const AnyKey& key, int number);
  /// Where the key's value stands, for a message; its name if it is not set.
  std::string source_of(const AnyKey& key, std::optional<std::string_view> section = {}) const;
  /// Fails because something has no setting, and says where the settings were looked for.
  [[noreturn]] void fail_unset(std::string_view what, std::string_view advice) const;

  const Ini& ini() const { return ini_; }
  const std::optional<Path>& path() const { return path_; }
  /// A path that PARGAT.INI names, taken from that file's folder.
  Path beside_ini(const std::string& name) const;
  Path state_folder() const;
  Duration lock_wait() const { return get(keys_of<GeneralKeys>().lock_wait); }

 private:
  const IniEntry* entry_for(const AnyKey& key, std::string_view name, std::optional<std::string_view> section) const;

  template <typename Type>
  std::optional<typename Type::Value> read(const TypedKey<Type>& key, std::string_view name,
                                           std::optional<std::string_view> section) const {
    const IniEntry* entry = entry_for(key, name, section);
    if (entry == nullptr) return {};
    return key.type.parse(ini_.source_of(*entry), entry->value);
  }

  Ini ini_;
  std::optional<Path> path_;
  Strings searched_;
};

}  // namespace shopwire
