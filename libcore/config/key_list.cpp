#include "config/key_list.hpp"

#include <algorithm>
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

/// "terminal 7" as "terminal #", and "SEC12" as "SEC#".
std::string with_number_sign(std::string_view name) {
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  return digits == name.size() ? std::string(name) : std::string(name.substr(0, digits)) + '#';
}

std::string heading(std::string_view section) {
  return section.empty() ? "before the first [section]" : strf("in [{}]", section);
}

bool has_name(const AnyKey& key, const std::string& name) {
  return key.name == name || key.name == with_number_sign(name);
}

bool is_of_section(const KeyGroup& group, const std::string& section) {
  return std::ranges::count(group.sections, with_number_sign(section)) > 0;
}

const AnyKey* declaration_of(const IniEntry& entry, const KeyGroups& groups) {
  for (const KeyGroup* group : groups) {
    if (!is_of_section(*group, entry.section) && group->shared != entry.section) continue;
    const auto key = std::ranges::find_if(group->keys, [&](const AnyKey* each) { return has_name(*each, entry.key); });
    if (key != group->keys.end()) return *key;
  }
  return nullptr;
}

/// The section that has a key of this name. For a device's section, its family's is the likeliest.
std::optional<std::string_view> proper_section(const IniEntry& entry, const KeyGroups& groups) {
  const auto own =
      std::ranges::find_if(groups, [&](const KeyGroup* group) { return is_of_section(*group, entry.section); });
  std::optional<std::string_view> found;
  for (const KeyGroup* group : groups) {
    const bool has_it = std::ranges::any_of(group->keys, [&](const AnyKey* key) { return has_name(*key, entry.key); });
    if (has_it && (!found || (*own)->shared == group->sections.front())) found = group->sections.front();
  }
  return found;
}

std::optional<std::string> complaint(const IniEntry& entry, const KeyGroups& groups) {
  if (declaration_of(entry, groups) != nullptr) return {};
  Strings sections;
  Strings siblings;
  for (const KeyGroup* group : groups) {
    sections.insert(sections.end(), group->sections.begin(), group->sections.end());
    if (!is_of_section(*group, entry.section)) continue;
    for (const AnyKey* key : group->keys) siblings.emplace_back(key->name);
  }
  std::erase(sections, "");
  if (entry.is_heading() && siblings.empty())
    return strf("unknown section [{}]; the nearest is [{}]", entry.section,
                nearest(with_number_sign(entry.section), sections));
  if (entry.is_heading() || siblings.empty()) return {};
  if (const auto section = proper_section(entry, groups))
    return strf("{} is ignored {}; it belongs {}", entry.key, heading(entry.section), heading(*section));
  return strf("unknown key {}; the nearest is {}", entry.key, nearest(entry.key, siblings));
}

}  // namespace

Strings unknown_keys(const Ini& ini, const KeyGroups& groups) {
  Strings warnings;
  for (const IniEntry& entry : ini.entries()) {
    if (const auto text = complaint(entry, groups))
      warnings.push_back(strf("{}, line {}: {}", ini.name(), entry.line, *text));
  }
  return warnings;
}

void check_values(const Ini& ini, const KeyGroups& groups) {
  std::vector<Error> mistakes;
  for (const IniEntry& entry : ini.entries()) {
    const AnyKey* key = declaration_of(entry, groups);
    if (key == nullptr || ini.find(entry.section, entry.key) != &entry) continue;
    if (const auto mistake = failure_of([&] { key->check(ini.source_of(entry), entry.value); }))
      mistakes.push_back(*mistake);
  }
  fail_together(mistakes);
}

}  // namespace shopwire
