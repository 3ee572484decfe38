#pragma once

#include "base/bytes.hpp"
#include "base/files.hpp"

// "NAME.hex", beside an output. It holds the bytes of each record that the output's columns cannot show in full.

namespace shopwire {

Path hex_file(const Path& output);

/// The time, the record's name, a colon and the bytes.
std::string hex_line(WallTime time, std::string_view record_name, ByteView bytes, std::string_view line_end);

/// For a plain read, which has no journal. Standard output has no hex file, and then this returns false.
bool append_to_hex_file(const Path& output, std::string_view lines);

}  // namespace shopwire
