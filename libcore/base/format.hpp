#pragma once

#include <fmt/core.h>

#include <string>

namespace shopwire {

/// fmt's implementation is compiled once, in format.cpp, so that no tool needs its shared library.
std::string format_packed(fmt::string_view pattern, fmt::format_args arguments);

template <typename... Args>
std::string strf(fmt::format_string<const Args&...> pattern, const Args&... arguments) {
  return format_packed(pattern, fmt::make_format_args(arguments...));
}

}  // namespace shopwire
