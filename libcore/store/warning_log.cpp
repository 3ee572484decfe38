#include "store/warning_log.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

constexpr std::uint64_t longest_log = std::uint64_t{256} << 10;
constexpr std::size_t longest_line = 2000;
constexpr auto recent = std::chrono::days(7);

Path older_log(const Path& state_folder) { return warning_log(state_folder).concat(".1"); }

}  // namespace

Path warning_log(const Path& state_folder) { return state_folder / "warnings.log"; }

void log_warning(const Path& state_folder, std::string_view command, std::string_view message) noexcept {
  try {
    const Path path = warning_log(state_folder);
    if (!names_a_file(path) || follow_link(path) != path) return;
    make_folder(state_folder);
    std::error_code ignored;
    if (const auto info = file_info(path); info && info->size >= longest_log)
      std::filesystem::rename(path, older_log(state_folder), ignored);
    const std::u32string line = code_points(printable(strf("{} {}: {}", DateTime::now().iso(), command, message)));
    File(path, File::Mode::append).write(to_utf8(line.substr(0, longest_line)) + "\r\n");
  } catch (const std::exception&) {
    return;  // The warning is still shown.
  }
}

std::vector<LoggedWarning> recent_warnings(const Path& state_folder, std::size_t most) {
  const std::string since = DateTime::local(real_wall_time() - recent).iso();
  std::vector<LoggedWarning> found;
  for (const Path& path : {older_log(state_folder), warning_log(state_folder)}) {
    const auto read = [&] { return names_a_file(path) ? read_file(path) : ""; };
    for (const std::string& line : split(result_or("", read), '\n')) {
      if (line.size() <= since.size() || !all_digits(line.substr(0, 4)) || line < since) continue;
      LoggedWarning warning{line.substr(0, since.size()),
                            printable(trim(replace_all(line.substr(since.size()), "\r", "")))};
      std::erase_if(found, [&](const LoggedWarning& earlier) { return earlier.text == warning.text; });
      found.push_back(std::move(warning));
      if (found.size() > most) found.erase(found.begin());
    }
  }
  return found;
}

}  // namespace shopwire
