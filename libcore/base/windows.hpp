#pragma once

// What the *_windows.cpp sources share. No other file includes this one.

#include <windows.h>

#include <string>
#include <string_view>

namespace shopwire {

std::wstring widen(std::string_view utf8);
std::string narrow(std::wstring_view wide);

/// The system's words for an error, without their full stop.
std::string system_message(DWORD error);

}  // namespace shopwire
