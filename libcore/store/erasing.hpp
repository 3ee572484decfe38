#pragma once

#include <functional>
#include <optional>

#include "base/clock.hpp"
#include "base/error.hpp"
#include "base/reporter.hpp"

// The two rules that every job follows before it makes a device forget something: understand what was read, and look
// at the device before and after.

namespace shopwire {

/// A reading that makes no sense as a whole. The device then differs from our settings, or from our assumptions.
struct Misreading {
  std::string symptom;  ///< Such as "none of its 12 ticket lines is a header".
  std::string cure;     ///< Names the key that is most likely wrong.
};

/// Whether so many of a reading's records are odd that the reading is at fault, and not those records.
constexpr bool mostly(std::size_t odd, std::size_t all) { return 2 * odd > all; }

/// Call this before anything of the reading is saved or erased. A misreading is Exit::no_result. With `force` it is a
/// warning, and the caller must keep the bytes of every record.
void require_understood(const std::optional<Misreading>& misreading, std::string_view device, bool force,
                        Reporter& reporter);

/// What a device holds, compared with what was read from it and saved.
enum class Contents {
  as_read,
  gone,
  different,  ///< More records, only some of them, or those of another device.
};

/// A command that destroys something in a device, and the way to see what it has done.
struct Erasure {
  /// Reads the device. It must not wait for anything else, such as a file or the console.
  std::function<Contents()> look;
  /// Sends the command a single time. A lost answer is Exit::silent, Exit::garbled or Exit::unknown_outcome.
  std::function<void()> send_once;
  /// When the caller last saw the contents as read. If that was only a moment ago, it counts as the first look.
  std::optional<Instant> seen_at{};
  /// How often the command may be sent while it gets no answer and has no effect.
  int tries = 3;
  /// A device may acknowledge first and erase afterwards. It is given that long.
  Duration time_to_erase = 500ms;
};

enum class Erased {
  yes,
  not_sent,  ///< The device no longer held just what was read.
  unknown,   ///< The command was sent, and the device now holds something else. It may or may not have been erased.
  ignored,   ///< The device acknowledged the command, and still holds the same.
};

/// Looks, sends the command, and looks again. The command is repeated only if it got no answer and the device still
/// holds just what was read. If that happens every time, or the command is refused, its Error is thrown.
Erased erase_and_check(const Erasure& erasure, Clock& clock);

}  // namespace shopwire
