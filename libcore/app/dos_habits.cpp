#include "app/dos_habits.hpp"

#include <algorithm>

#include "base/files.hpp"
#include "base/format.hpp"

namespace shopwire::app {
namespace {

/// Each part may have other capitals, as on Windows.
std::optional<Path> find_folder(std::span<const std::string> parts) {
  Path folder;
  for (const std::string& part : parts) {
    const auto found = part.empty() ? std::nullopt : find_any_case(folder / to_path(part));
    std::error_code ignored;
    if (!found || !std::filesystem::is_directory(*found, ignored)) return {};
    folder = *found;
  }
  return folder;
}

}  // namespace

bool drop_carriage_return(Strings& words) {
  if (words.empty() || !words.back().ends_with('\r') || path_exists(to_path(words.back()))) return false;
  words.back().pop_back();
  if (words.back().empty()) words.pop_back();
  return true;
}

void mend_backslashes(Strings& arguments, Reporter& reporter) {
  if (Path::preferred_separator == '\\') return;
  for (std::string& argument : arguments) {
    const Strings parts = split(argument, '\\');
    if (parts.size() < 2 || path_exists(to_path(argument))) continue;
    const std::size_t dot = parts.back().rfind('.');
    if (const auto folder = find_folder(std::span(parts).first(parts.size() - 1))) {
      argument = show(*folder / to_path(parts.back()));
    } else if ((dot != std::string::npos && parts.back().size() - dot == 4) ||
               (parts[0].size() == 2 && parts[0][1] == ':')) {
      reporter.doubt(strf("{} has a backslash, but there is no such folder, so it is taken as one name", argument));
    }
  }
}

}  // namespace shopwire::app
