#include "store/partial_file.hpp"

#include "base/format.hpp"

namespace shopwire {

PartialFile::PartialFile(const OutputName& output, std::string_view device, Framing framing)
    : framing_(std::move(framing)) {
  // The name is the same on every day, so that tomorrow's download finds it.
  const Path name = output.undated();
  if (names_a_file(name)) path_ = to_path(strf("{}.{}.partial", show(name), safe_name(device)));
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

std::string PartialFile::pending() const {
  if (path_.empty() || !path_exists(path_)) return {};
  return strf("a download broke off, and what came is in {}, which may be the only copy", show(real_path(path_)));
}

void PartialFile::remove_if_within(std::string_view lines) const noexcept {
  try {
    if (const auto earlier = stored_lines(); earlier && has_all_lines(lines, *earlier)) remove_file(path_);
  } catch (const std::exception&) {
    return;  // The file only repeats what the output has.
  }
}

}  // namespace shopwire
