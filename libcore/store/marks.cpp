#include "store/marks.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "store/state.hpp"

namespace shopwire {
namespace {

constexpr std::string_view kind = "marks";
constexpr std::string_view look_key = "look ";

}  // namespace

FileMarks FileMarks::parse(std::string_view text) {
  const State stored = parse_state(text, kind);
  FileMarks marks{stored.contains("collected"), {}};
  for (const auto& [key, value] : stored) {
    const auto numbers = words(value);
    if (!key.starts_with(look_key) || numbers.size() != 3) continue;
    const auto number = [&](std::size_t index) { return require_integer("a look", numbers[index], 0, INT64_MAX); };
    marks.looks[key.substr(look_key.size())] = {static_cast<std::uint64_t>(number(0)),
                                                static_cast<std::uint64_t>(number(1)),
                                                WallTime(WallTime::duration(number(2)))};
  }
  return marks;
}

FileMarks FileMarks::read(const Path& file) {
  auto text = read_file_attribute(file);
  if (const Path beside = companion(file, kind); !text && file_info(beside)) text = read_file(beside);
  return text ? at_place("the marks of " + show(file), [&] { return parse(*text); }) : FileMarks{};
}

void FileMarks::write_for_draft(const Path& draft, const Path& file) const {
  State stored;
  if (collected) stored["collected"] = "1";
  for (const auto& [device, look] : looks)
    stored[std::string(look_key) + device] =
        strf("{} {} {}", look.offset, look.size, look.time.time_since_epoch().count());
  const std::string text = state_text(stored, kind);
  const Path beside = companion(file, kind);
  const bool nothing_to_say = draft == file ? read_file_attribute(file) == text : empty();
  if (nothing_to_say || write_file_attribute(draft, text)) return remove_file(beside);
  if (!file_info(beside) || read_file(beside) != text) write_file(beside, text);
}

bool may_hold_only_copy(const Path& file) {
  return result_or(true, [&] {
    if (!file_info(file)) return false;
    const FileMarks marks = FileMarks::read(file);
    // Release 1.0.0 made no marks, but a journal beside a file shows that it collected there.
    return marks.collected || (marks.empty() && file_info(companion(file, "journal")));
  });
}

void remove_orphaned_marks(const Path& folder) {
  const std::string ending = strf(".{}", kind);
  for (const std::string& name : list_folder(folder)) {
    if (!name.starts_with('.') || !name.ends_with(ending) || name.size() <= ending.size() + 1) continue;
    const Path file = folder / to_path(name.substr(1, name.size() - ending.size() - 1));
    // While a job holds the lock, it may have marked a file that it is about to create.
    if (!file_info(file) && !file_info(companion(file, "lock"))) remove_file(folder / to_path(name));
  }
}

}  // namespace shopwire
