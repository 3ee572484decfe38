#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>

namespace shopwire {

/// fmt's implementation is compiled once, in format.cpp, so that no tool needs its shared library.
std::string format_packed(fmt::string_view pattern, fmt::format_args arguments);

template <typename... Args>
std::string strf(fmt::format_string<const Args&...> pattern, const Args&... arguments) {
#if FMT_VERSION >= 100000
  return format_packed(pattern.get(), fmt::make_format_args(arguments...));
#else
  return format_packed(pattern, fmt::make_format_args(arguments...));
#endif
}

}  // namespace shopwire

/// A type that declares `Printable` stands in a pattern for what its str() gives.
template <typename T>
struct fmt::formatter<T, char, typename T::Printable> {
  constexpr auto parse(format_parse_context& context) { return context.begin(); }
  auto format(const T& value, format_context& context) const {
    const std::string text = value.str();
    return std::copy(text.begin(), text.end(), context.out());
  }
};
