#pragma once

#include "base/clock.hpp"
#include "base/reporter.hpp"

// Waiting for a port or a file that another program holds.

namespace shopwire {

/// As keep_trying(). If that takes more than a moment, the user is told that `what` is in use.
bool wait_for_holder(std::string_view what, Duration wait, const std::function<bool()>& attempt);

/// For as long as it lives, this thread's waits are told to that reporter. Without one, they are told to nobody.
class WaitNotices {
 public:
  explicit WaitNotices(Reporter& reporter);
  ~WaitNotices();
  WaitNotices(const WaitNotices&) = delete;
  WaitNotices& operator=(const WaitNotices&) = delete;

 private:
  Reporter* earlier_;
};

}  // namespace shopwire
