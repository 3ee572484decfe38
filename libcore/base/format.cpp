#define FMT_HEADER_ONLY
// Each executable is smaller without the code for locales and for types that are never printed.
#define FMT_STATIC_THOUSANDS_SEPARATOR ','
#define FMT_USE_FLOAT 0
#define FMT_USE_LONG_DOUBLE 0
#include "base/format.hpp"

#include <fmt/format.h>

namespace shopwire {

std::string format_packed(fmt::string_view pattern, fmt::format_args arguments) {
  return fmt::vformat(pattern, arguments);
}

}  // namespace shopwire
