#pragma once

#include <cstddef>
#include <string_view>

namespace shopwire {

/// How the library speaks to the user, since it never prints by itself. This base class stays silent.
class Reporter {
 public:
  virtual ~Reporter() = default;
  virtual void warn(std::string_view /*message*/) {}
  virtual void note(std::string_view /*message*/) {}
  /// `total` is 0 when it is not known.
  virtual void progress(std::size_t /*done*/, std::size_t /*total*/) {}
};

inline Reporter& no_reporter() {
  static Reporter silent;
  return silent;
}

}  // namespace shopwire
