#pragma once

#include <functional>

#include "config/value_types.hpp"

// How a key of PARGAT.INI is declared. Each family has a keys.hpp with a struct like this one:
//
//   struct ExampleKeys : KeyGroup {
//     ExampleKeys() : KeyGroup({"example"}) {}
//     Key<WholeNumber> retries{this, "RETRIES", {0, 100}, 2, "How often a request is repeated"};
//   };
//
// Reading the key, the warning about unknown keys, `shopwire check` and docs/keys.md all come from that one line.

namespace shopwire {

/// What all keys have, whatever their type.
class AnyKey {
 public:
  AnyKey(const AnyKey&) = delete;
  AnyKey& operator=(const AnyKey&) = delete;

  /// A usage error unless the key allows this value.
  virtual void check(std::string_view what, std::string_view text) const = 0;
  virtual std::string allowed_values() const = 0;
  virtual std::string default_text() const = 0;

  const struct KeyGroup& group;
  std::string_view name;  ///< A closing "#" stands for a number.
  std::string_view help;

 protected:
  AnyKey(KeyGroup* owner, std::string_view key_name, std::string_view key_help);
  ~AnyKey() = default;
};

/// The keys of a section. Its keys enter themselves as they are constructed, so a group is never copied.
struct KeyGroup {
  /// "" is what stands before the first heading, and a closing "#" stands for a number. A key that such a section lacks
  /// is looked for in the section `shared`, if there is one.
  explicit KeyGroup(std::vector<std::string_view> own_sections, std::optional<std::string_view> shared_section = {})
      : sections(std::move(own_sections)), shared(shared_section) {}
  KeyGroup(const KeyGroup&) = delete;
  KeyGroup& operator=(const KeyGroup&) = delete;

  std::vector<std::string_view> sections;
  std::optional<std::string_view> shared;
  std::vector<const AnyKey*> keys;
};

inline AnyKey::AnyKey(KeyGroup* owner, std::string_view key_name, std::string_view key_help)
    : group(*owner), name(key_name), help(key_help) {
  owner->keys.push_back(this);
}

template <typename Type>
class TypedKey : public AnyKey {
 public:
  void check(std::string_view what, std::string_view text) const override { type.parse(what, text); }
  std::string allowed_values() const override { return type.describe(); }

  Type type;

 protected:
  TypedKey(KeyGroup* owner, std::string_view key_name, Type key_type, std::string_view key_help)
      : AnyKey(owner, key_name, key_help), type(std::move(key_type)) {}
  ~TypedKey() = default;
};

/// A key with a fixed default.
template <typename Type>
class Key final : public TypedKey<Type> {
 public:
  Key(KeyGroup* owner, std::string_view key_name, Type key_type, typename Type::Value default_value,
      std::string_view key_help)
      : TypedKey<Type>(owner, key_name, std::move(key_type), key_help), otherwise(std::move(default_value)) {}

  std::string default_text() const override { return this->type.show(otherwise); }

  typename Type::Value otherwise;
};

/// A key whose absence means something that no value says. `without_it` puts that into words.
template <typename Type>
class OptionalKey final : public TypedKey<Type> {
 public:
  OptionalKey(KeyGroup* owner, std::string_view key_name, Type key_type, std::string_view without_it,
              std::string_view key_help)
      : TypedKey<Type>(owner, key_name, std::move(key_type), key_help), without_it_(without_it) {}

  std::string default_text() const override { return std::string(without_it_); }

 private:
  std::string_view without_it_;
};

/// The one instance of a group.
template <typename Group>
const Group& keys_of() {
  static const Group group;
  return group;
}

}  // namespace shopwire
