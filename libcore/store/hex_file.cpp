#include "store/hex_file.hpp"

#include "base/format.hpp"
#include "store/marks.hpp"

namespace shopwire {

Path hex_file(const Path& output) { return to_path(show(output) + ".hex"); }

std::string hex_line(WallTime time, std::string_view record_name, ByteView bytes, std::string_view line_end) {
  return strf("{} {}: {}{}", DateTime::local(time).iso(), record_name, to_hex(bytes), line_end);
}

bool append_to_hex_file(const Path& output, std::string_view lines) {
  if (!names_a_file(output)) return false;
  File file(hex_file(output), File::Mode::append);
  file.write(lines);
  file.sync();
  FileMarks{true, {}}.write(hex_file(output));
  return true;
}

}  // namespace shopwire
