#include "formula/intel_hex.hpp"

#include <array>
#include <numeric>

#include "base/format.hpp"
#include "formula/send.hpp"

namespace shopwire::formula {

Strings check_intel_hex(const TextFile& file) {
  constexpr std::size_t framing = 5;
  constexpr std::uint8_t end_type = 1;
  constexpr std::array<int, 6> size_of_type{-1, 0, 2, 4, 2, 4};
  Strings lines;
  bool ended = false;
  file.each_line([&](std::string_view line, int /*number*/) {
    line = trim(line);
    if (line.empty()) return;
    if (ended) fail(Exit::usage, "there is more after the end record");
    const Bytes bytes = from_hex(line.substr(1)).value_or(Bytes{});
    if (line[0] != ':' || bytes.size() < framing || line.size() != 1 + 2 * bytes.size())
      fail(Exit::usage, "it is not an Intel HEX record");
    if (bytes[0] != bytes.size() - framing)
      fail(Exit::usage, strf("the record says {} bytes, but has {}", bytes[0], bytes.size() - framing));
    if (std::accumulate(bytes.begin(), bytes.end(), 0) % 256 != 0) fail(Exit::usage, "the checksum is wrong");
    const std::uint8_t type = bytes[3];
    if (type >= size_of_type.size() || (type > 0 && bytes[0] != size_of_type.at(type)))
      fail(Exit::usage, strf("there is no record of type {} with {} bytes", type, bytes[0]));
    require_plain("the record", line, longest_record_for(1));
    ended = type == end_type;
    lines.push_back(upper(line));
  });
  if (!ended) fail(Exit::usage, strf("{} has no end record, so it may be cut short", file.name));
  return lines;
}

}  // namespace shopwire::formula
