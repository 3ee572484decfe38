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
  /// A warning about input that is cut, skipped, changed or doubted, though no option asks for that. It comes before
  /// anything is sent, so a strict reporter throws a usage error in its place.
  virtual void doubt(std::string_view message) { warn(message); }
  virtual bool is_strict() const { return false; }
};

inline Reporter& no_reporter() {
  static Reporter silent;
  return silent;
}

}  // namespace shopwire
