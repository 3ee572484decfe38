#pragma once

#include "close/close_copies.hpp"

// Closing a section's day.

namespace shopwire::sales {

struct CloseOptions {
  Path folder;
  Path state_folder;
  CloseStyle style;
  /// Finish a close that was begun, and unblock the section, but begin no new close.
  bool only_finish = false;
  CloseCopies* copies = nullptr;
  /// Close the day even if what was read makes no sense, and keep its bytes.
  bool force = false;
};

/// Reads the section's day while it sells. Then it blocks the section, reads what is new, saves the day as a subfolder,
/// erases the tickets, makes the grand total, and unblocks.
/// Whenever it is killed or fails, running it again leaves each ticket and each total in exactly one close.
void close_day(maxima::Exchange& exchange, maxima::Destination section, const CloseOptions& options,
               Reporter& reporter);

/// Reads the first tickets and the vendors' totals, and fails as a close would if they make no sense. It changes
/// nothing.
void rehearse_close(maxima::Exchange& exchange, maxima::Destination section, bool force, Reporter& reporter);

/// The folder in which the section's unfinished close was to leave its copies; empty if there is none.
Path copies_of_unfinished_close(const maxima::Network& network, maxima::Destination section,
                                const CloseOptions& options);

/// Whether an unfinished close may have left the section blocked.
bool may_need_release(const maxima::Network& network, maxima::Destination section, const CloseOptions& options);

/// For a job that fails before it gets to close_day(): unblocks such a section. If that fails too, `failure` says so.
void release_unfinished_close(maxima::Exchange& exchange, maxima::Destination section, const CloseOptions& options,
                              Error& failure);

}  // namespace shopwire::sales
