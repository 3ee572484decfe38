#pragma once

#include "app/job.hpp"
#include "link/turns.hpp"

// How a job that borrows a line finds the poller's settings and state, wherever it was started.
//
// The poller writes a note in its state folder, and the name of that folder in a file beside the port's locks.

namespace shopwire::app {

class PollerNote {
 public:
  /// `more` is for the jobs of the poller's family. If the note cannot be written, they use their own settings.
  PollerNote(const Job& job, const PortOptions& port, State more);
  ~PollerNote();
  PollerNote(const PollerNote&) = delete;
  PollerNote& operator=(const PollerNote&) = delete;

  /// For a port whose poller is running.
  static std::optional<Lender> read(const Job& job, const PortOptions& port);

 private:
  Path signpost_;
};

}  // namespace shopwire::app
