#pragma once

// What the *_posix.cpp sources share. No other file includes this one.

#include "base/os.hpp"

namespace shopwire {

/// These two report errno.
[[noreturn]] void fail_to_write(const Path& path);
[[noreturn]] void fail_to_read(const Path& path);

bool write_all(int descriptor, std::string_view data);
/// Fewer bytes only at the end of the file, and nothing after an error.
std::optional<std::string> read_up_to(int descriptor, std::size_t count);

}  // namespace shopwire
