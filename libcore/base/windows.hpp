#pragma once

// What the *_windows.cpp sources share. No other file includes this one.

#include <windows.h>

#include "base/os.hpp"

namespace shopwire {

std::wstring widen(std::string_view utf8);
std::string narrow(std::wstring_view wide);

/// The system's words for an error, without their full stop.
std::string system_message(DWORD error);

[[noreturn]] void fail_to_write(const Path& path, DWORD error = GetLastError());
[[noreturn]] void fail_to_read(const Path& path, DWORD error = GetLastError());

bool write_all(HANDLE handle, std::string_view data, bool at_end);
/// Fewer bytes only at the end of the file, and nothing after an error.
std::optional<std::string> read_up_to(HANDLE handle, std::size_t count);

}  // namespace shopwire
