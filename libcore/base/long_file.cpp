#include "base/long_file.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

constexpr std::size_t piece_size = std::size_t{256} << 10;

/// How much of `bytes` is whole lines. A CR at the very end may be the first half of a line end.
std::size_t whole_lines(std::string_view bytes) {
  std::size_t end = bytes.rfind('\n');
  if (end == std::string_view::npos) end = bytes.substr(0, bytes.find_last_not_of('\r') + 1).rfind('\r');
  return end == std::string_view::npos ? 0 : end + 1;
}

}  // namespace

void each_line_of(const Path& file, Charset legacy, const std::function<void(const FileLine&)>& visit) {
  std::optional<File> opened;
  if (file != "-") opened.emplace(file, File::Mode::read);
  const auto next_piece = [&] { return opened ? opened->read(piece_size) : read_standard_input(piece_size); };
  FileLine line;
  const auto take = [&](std::string bytes) {
    const std::string text = decode_file(std::move(bytes), legacy);
    for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(std::min(line.text.size() + 1, rest.size()))) {
      line.text = rest.substr(0, rest.find('\n'));
      line.has_end = line.text.size() < rest.size();
      ++line.number;
      visit(line);
    }
  };
  try {
    std::string bytes = next_piece();
    const bool whole = is_utf16(bytes);
    for (std::string piece = next_piece(); !piece.empty(); piece = next_piece()) {
      check_stop();
      const std::size_t done = whole ? 0 : whole_lines(bytes);
      take(bytes.substr(0, done));
      bytes.erase(0, done);
      if (const std::size_t limit = whole ? max_file_size : max_line_length; bytes.size() > limit)
        fail(Exit::usage,
             strf("the {} is larger than the limit of {} bytes", whole ? "UTF-16 file" : "next line", limit));
      bytes += piece;
    }
    take(std::move(bytes));
  } catch (const Error& error) {
    const std::string name = opened ? show(file) : "standard input";
    fail_at(line.number == 0 ? name : strf("{}, line {}", name, line.number), error);
  }
}

}  // namespace shopwire
