#include "maxima/old_ticket_notes.hpp"

#include "base/format.hpp"
#include "maxima/tickets.hpp"
#include "store/marks.hpp"

namespace shopwire::maxima {

void mark_from_old_notes(const Path& state_folder, const Path& file, std::size_t header_size) {
  constexpr std::size_t noted_bytes = 200;
  Strings notes = list_folder(state_folder);
  std::erase_if(notes, [](const std::string& name) { return !name.starts_with("tickets-"); });
  if (notes.empty() || !names_a_file(file) || !file_info(file)) return;
  const Path real = real_path(file);
  if (!FileMarks::read(real).empty()) return;
  const std::uint64_t size = file_info(real).value_or(FileInfo{}).size;
  const std::string beginning = fingerprint(File(real, File::Mode::read).read(noted_bytes));
  // The notes are filed under one spelling of the path, so all of them are searched.
  FileMarks marks;
  for (const std::string& name : notes) {
    for (const auto& [noted_name, note] : load_state(state_folder / name)) {
      if (noted_name != show(real.filename()) && noted_name != show(file.filename())) continue;
      marks.collected = marks.collected || note == "collected " + beginning;
      if (note == strf("read {} {}", size, beginning) && size >= header_size)
        marks.looks[ticket_look] = {header_size, size - header_size, {}};
    }
  }
  if (!marks.empty()) marks.write(real);
}

}  // namespace shopwire::maxima
