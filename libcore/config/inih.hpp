#pragma once

// The one function of inih that we use. inih_library.cpp calls it; where a toolchain has no inih, the build takes
// inih_stand_in.cpp.

namespace shopwire {

/// Like fgets(): puts the next line into `line`, and returns null at the end.
using IniReader = char* (*)(char* line, int size, void* user);
/// Returns 0 for a mistake.
using IniHandler = int (*)(void* user, const char* section, const char* name, const char* value);

/// Returns 0, or the number of the first line that is neither "[section]" nor "name=value", or that `handler` refused.
/// A line may be `longest_line` bytes long, and has no comment.
int parse_ini_stream(IniReader reader, IniHandler handler, void* user, int longest_line);

}  // namespace shopwire
