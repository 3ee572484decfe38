#include <algorithm>

#include "app/all_keys.hpp"
#include "dct/settings.hpp"
#include "formula/settings.hpp"
#include "indicator/settings.hpp"
#include "maxima/settings.hpp"
#include "shopwire/subcommands.hpp"
#include "store/append.hpp"
#include "store/hex_file.hpp"
#include "store/output_name.hpp"

namespace shopwire::app {
namespace {

/// Finds out, without changing anything, whether this user's jobs could use the files and ports that they need.
class AccessCheck {
 public:
  /// Looks at the state folder, the error log and the lock files, which all families share.
  explicit AccessCheck(const Config& config);

  void output(const std::string& name);
  /// A port that does not exist is no fault: the adapter may just not be plugged in.
  void port(const std::string& name);
  /// Fails with all that stands in the way.
  void finish() const;

 private:
  void folder(std::string_view what, const Path& path);
  void file(const Path& path, bool is_replaced);

  Strings faults_;
};

AccessCheck::AccessCheck(const Config& config) {
  const Path state = config.state_folder();
  folder("the state folder", state);
  for (const std::string& name : list_folder(state)) {
    if (!name.ends_with(".tmp") && !name.ends_with(".lock")) file(state / to_path(name), true);
  }
  const Path log = to_path(config.get(keys_of<GeneralKeys>().error_file));
  if (path_exists(log)) file(log, false);
  if (!path_exists(log) && !can_write_in(folder_of(log)))
    faults_.push_back(strf("cannot create the error log {}", show(real_path(log))));
  for (const std::string& name : list_folder(lock_folder())) {
    if (!name.starts_with("shopwire-") || !name.ends_with(".lock")) continue;
    const auto error = failure_of([&] { File(lock_folder() / name, File::Mode::read); });
    if (error && error->code != Exit::no_input) faults_.push_back(error->cause);
  }
}

void AccessCheck::folder(std::string_view what, const Path& path) {
  Path existing = real_path(path);
  const bool exists = path_exists(existing);
  while (!path_exists(existing) && existing != existing.root_path()) existing = existing.parent_path();
  if (!can_write_in(existing))
    faults_.push_back(strf("cannot {} {} {}", exists ? "write in" : "create", what, show(path)));
}

void AccessCheck::file(const Path& path, bool is_replaced) {
  if (!path_exists(path)) return;
  if (!can_read_and_write(path)) {
    faults_.push_back(strf("cannot read and write {}", show(path)));
  } else if (is_replaced && can_write_in(folder_of(path)) && !can_replace(path)) {
    faults_.push_back(strf("cannot replace {}, which is another user's in a folder with the sticky bit", show(path)));
  }
}

void AccessCheck::output(const std::string& name) {
  const OutputName output(to_path(name));
  const Path today = follow_link(output.at(real_wall_time()));
  folder("the folder of " + name + ',', folder_of(today));
  file(today, false);
  file(hex_file(today), false);
  file(companion(follow_link(output.anchor()), "journal"), true);
  if (!list_folder(work_folder(today)).empty()) folder("the folder", work_folder(today));
}

void AccessCheck::port(const std::string& name) {
  if (path_exists(to_path(name)) && !can_read_and_write(to_path(name)))
    faults_.push_back("cannot open the port " + name);
}

void AccessCheck::finish() const {
  Strings faults = faults_;
  faults.erase(std::unique(faults.begin(), faults.end()), faults.end());
  if (faults.empty()) return;
  fail(Exit::output, "the settings are right, but this user " + join(faults, "; and "),
       "Give the user, or a group that all such users are in, the right to write there. STATE_DIR moves the state "
       "folder");
}

// check_values() looks at each key alone. These read a family's settings as its tools do, which shows the mistakes that
// lie between keys. Each returns what is set up, or nothing if PARGAT.INI has no word of that family.

std::optional<std::string> check_scales(Job& job, AccessCheck& access) {
  const Config& config = job.config;
  if (!config.get(maxima::keys().address) && !config.get(maxima::keys().port) && !config.ini().has_section("table"))
    return {};
  const maxima::Network network = maxima::read_network(config, job.console);
  access.output("TOTIK.ASC");
  return strf("scales ({} in [table])", network.routes.size());
}

std::optional<std::string> check_formula(Job& job, AccessCheck& access) {
  const Config& config = job.config;
  const std::vector<formula::Member> members = formula::read_members(config);
  if (members.empty() && !config.ini().has_section("formula")) return {};
  for (const formula::Member& member : members) access.output(member.file);
  const std::string port = read_port(config, formula::keys()).name;
  access.port(port);
  for (const int terminal : config.ini().numbered_sections("terminal"))
    formula::read_table_definition(config, terminal);
  return strf("{} on {}", counted(members.size(), "Formula device"), port);
}

std::optional<std::string> check_dct(Job& job, AccessCheck& access) {
  const Config& config = job.config;
  const dct::Keys& keys = dct::keys();
  if (!config.ini().has_section("dct")) return {};
  dct::read_judge(config, job.console);
  access.output(config.get(keys.file));
  const std::string port = read_port(config, keys).name;
  access.port(port);
  if (const auto folder = config.get(keys.load_folder); folder && !path_exists(config.beside_ini(*folder)))
    fail(Exit::usage, strf("{} names {}, which does not exist", config.source_of(keys.load_folder), quote(*folder)));
  return strf("{} on {}",
              counted(config.get(keys.terminals).value_or(keys.terminals.default_text()).size(), "IBM terminal"), port);
}

std::optional<std::string> check_indicator(Job& job, AccessCheck& access) {
  if (!job.config.ini().has_section("indicator")) return {};
  const std::string port = indicator::read_setup(job.config).port.name;
  access.port(port);
  return "an indicator on " + port;
}

}  // namespace

void check_config(Job& job) {
  const Ini& ini = job.config.ini();
  if (ini.name().empty()) job.config.fail_unset("the configuration", "Name a file with --ini");
  check_values(ini, all_keys());
  AccessCheck access(job.config);
  Strings families;
  for (const auto check : {check_scales, check_formula, check_dct, check_indicator}) {
    if (const auto family = check(job, access)) families.push_back(*family);
  }
  if (const std::size_t unknown = unknown_keys(ini, all_keys()).size(); unknown > 0)
    fail(Exit::usage, strf("{} has {} that no tool reads", ini.name(), counted(unknown, "name")),
         "Correct or remove them");
  access.finish();
  print(strf("{} is in order. It sets up: {}\n", ini.name(), families.empty() ? "no device" : join(families, ", ")));
}

}  // namespace shopwire::app
