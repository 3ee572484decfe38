#pragma once

#include "config/config.hpp"

namespace shopwire::app {

/// Finds out, without changing anything, whether this user's jobs could use the files and ports that they need.
class AccessCheck {
 public:
  /// Looks at the state folder, the error log and the lock files, which all families share.
  explicit AccessCheck(const Config& config);

  void output(const std::string& name);
  /// A port that does not exist is no fault: the adapter may just not be plugged in.
  void port(const std::string& name);
  /// Fails with all that stands in the way.
  void finish() const;

 private:
  void folder(std::string_view what, const Path& path);
  void file(const Path& path, bool is_replaced);

  Strings faults_;
};

}  // namespace shopwire::app
