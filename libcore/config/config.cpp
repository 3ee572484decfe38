#include "config/config.hpp"

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {

Config Config::find(std::optional<std::string> name) {
  constexpr std::size_t max_ini_size = std::size_t{1} << 20;
  if (!name) name = environment("SHOPWIRE_INI");
  std::vector<Path> places{"PARGAT.INI", executable_folder() / "PARGAT.INI", system_config_folder() / "PARGAT.INI"};
  if (name) places = {to_path(*name)};
  Config config;
  for (const Path& place : places) {
    config.searched_.push_back(show(absolute_path(place)));
    config.path_ = find_any_case(place);
    if (!config.path_) continue;
    config.ini_ = Ini(TextFile::read(show(*config.path_), Charset::windows1252, max_ini_size));
    return config;
  }
  if (name) fail(Exit::usage, strf("the configuration file {} does not exist", *name));
  return config;
}

const IniEntry* Config::entry_for(const AnyKey& key, std::string_view name,
                                  std::optional<std::string_view> section) const {
  const IniEntry* own = ini_.find(section.value_or(key.group.sections.front()), name);
  return own == nullptr && key.group.shared ? ini_.find(*key.group.shared, name) : own;
}

std::string Config::numbered_name(const AnyKey& key, int number) {
  return replace_all(key.name, "#", std::to_string(number));
}

std::string Config::source_of(const AnyKey& key, std::optional<std::string_view> section) const {
  const IniEntry* entry = entry_for(key, key.name, section);
  return entry == nullptr ? std::string(key.name) : ini_.source_of(*entry);
}

void Config::fail_unset(std::string_view what, std::string_view advice) const {
  fail(Exit::usage,
       path_ ? strf("{} is not set in {}", what, searched_.back())
             : strf("{} is not set, and there is no PARGAT.INI; looked for {}", what, join(searched_, ", ")),
       std::string(advice));
}

Path Config::beside_ini(const std::string& name) const {
  const Path path = to_path(name);
  // MinGW would put PARGAT.INI's drive before \\server\share.
  const bool is_on_share = path.has_root_directory() && replace_all(name, "\\", "/").starts_with("//");
  return path_ && !is_on_share ? path_->parent_path() / path : path;
}

Path Config::state_folder() const {
  const auto& key = keys_of<GeneralKeys>().state_dir;
  if (const auto chosen = get(key)) return beside_ini(*chosen);
  Path usual = beside_ini(key.default_text());
  if (same_file(folder_of(usual), system_config_folder())) return system_state_folder();
  return path_exists(usual) || can_write_in(folder_of(usual)) ? usual : usual.filename();
}

}  // namespace shopwire
