#include "close/close_note.hpp"

#include <utility>

#include "base/format.hpp"
#include "close/close_files.hpp"
#include "config/value_types.hpp"
#include "maxima/blocking.hpp"

namespace shopwire::sales {
namespace {

const Choice<CloseNote::Stage>& stage_names() {
  using enum CloseNote::Stage;
  static const Choice<CloseNote::Stage> names{{"begun", begun}, {"blocked", blocked}, {"saved", saved}};
  return names;
}

}  // namespace

CloseNote::CloseNote(const Path& state_folder, const maxima::Network& network, maxima::Destination section)
    : path_(maxima::state_file(state_folder, "closing", network, section)) {
  const State state = load_state(path_);
  if (state.empty()) return;
  stage_ = at_place(show(path_), [&] { return stage_names().parse("the stage", value_of(state, "stage")); });
  folder_ = to_path(value_of(state, "folder"));
  copies_ = to_path(value_of(state, "copies"));
  date_ = value_of(state, "date");
  is_unblocked_ = state.contains("unblocked");
  if (!may_follow(path_, folder_ / strf(".unfinished-S{:02}", section.number))) folder_.clear();
  if (!may_follow(path_, companion(copies_ / tickets_file, "journal"))) copies_.clear();
}

void CloseNote::begin(const Path& folder, const Path& copies) {
  if (stage_ != Stage::none && folder == folder_ && copies == copies_) return;
  folder_ = folder;
  copies_ = copies;
  if (stage_ == Stage::none) date_ = DateTime::now().date();
  set(stage_ == Stage::none ? Stage::begun : stage_);
}

void CloseNote::set(Stage stage) {
  State state{
      {"stage", stage_names().show(stage)}, {"folder", show(folder_)}, {"copies", show(copies_)}, {"date", date_}};
  if (is_unblocked_) state["unblocked"] = "1";
  save_state(path_, state);
  stage_ = stage;
}

void CloseNote::set_unblocked(bool unblocked) {
  if (stage_ >= Stage::blocked && std::exchange(is_unblocked_, unblocked) != unblocked) set(stage_);
}

void CloseNote::remove() {
  remove_file(path_);
  stage_ = Stage::none;
}

}  // namespace shopwire::sales
