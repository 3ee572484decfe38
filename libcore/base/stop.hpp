#pragma once

namespace shopwire {

/// Asks the running job to end. Safe in a signal handler.
void request_stop();

/// Throws an Error with Exit::interrupted after request_stop(), unless an Uninterruptible exists.
void check_stop();

/// Holds stop requests back while a job puts a device back as it found it.
class Uninterruptible {
 public:
  Uninterruptible();
  ~Uninterruptible();
  Uninterruptible(const Uninterruptible&) = delete;
  Uninterruptible& operator=(const Uninterruptible&) = delete;
};

}  // namespace shopwire
