#include "shopwire/access_check.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "store/append.hpp"
#include "store/hex_file.hpp"
#include "store/output_name.hpp"

namespace shopwire::app {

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

}  // namespace shopwire::app
