#include "store/partial_file.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire {
namespace {

/// Twins do not count, since a download that broke off cannot tell them from repeats.
bool has_all_lines(std::string_view whole, std::string_view part) {
  Strings have = split(whole, '\n');
  std::sort(have.begin(), have.end());
  const Strings wanted = split(part, '\n');
  return std::all_of(wanted.begin(), wanted.end(),
                     [&](const std::string& line) { return std::binary_search(have.begin(), have.end(), line); });
}

}  // namespace

PartialFile::PartialFile(const Path& output, std::string_view device, Framing framing) : framing_(std::move(framing)) {
  if (names_a_file(output)) path_ = to_path(strf("{}.{}.partial", show(output), safe_name(device)));
}

std::optional<std::string> PartialFile::stored_lines() const {
  if (path_.empty() || !file_info(path_)) return {};
  std::string text = read_file(path_, 4 * max_file_size);
  return text.starts_with(framing_.header) ? text.substr(framing_.header.size()) : text;
}

void PartialFile::keep(std::string_view lines, Error& failure) const {
  if (path_.empty() || lines.empty()) return;
  try {
    const auto earlier = stored_lines();
    const bool covers_earlier = !earlier || has_all_lines(lines, *earlier);
    if (covers_earlier || !has_all_lines(*earlier, lines)) {
      // The earlier file may be of records that the device has lost since.
      const bool goes_on = earlier && !covers_earlier;
      write_file(path_, framing_.header + (goes_on ? *earlier : "") + std::string(lines));
    }
    failure.cause += strf("; what came so far is kept in {}, and nothing was erased", show(path_));
  } catch (const Error& error) {
    failure.cause += "; what came so far could not be kept: " + error.cause;
  }
}

void PartialFile::remove_if_within(std::string_view lines) const noexcept {
  try {
    if (const auto earlier = stored_lines(); earlier && has_all_lines(lines, *earlier)) remove_file(path_);
  } catch (const std::exception&) {
    return;  // The file only repeats what the output has.
  }
}

}  // namespace shopwire
