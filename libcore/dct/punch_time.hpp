#pragma once

#include <vector>

#include "base/clock.hpp"
#include "base/text.hpp"

// A time stamp has no date, and the terminal's clock may be wrong. This works out when a punch was really made.

namespace shopwire::dct {

using Second = std::chrono::sys_seconds;

/// How far this computer's local time is ahead of UTC at that moment.
std::chrono::seconds zone_offset(Second time);
/// As 2026-12-20T10:30:00+01:00.
std::string iso_with_offset(Second time);

/// What is known of the time in which the punches that wait in a terminal were made.
struct QueueHistory {
  /// How far the terminal's clock is ahead of UTC; nothing if it is not set.
  using Offset = std::optional<std::chrono::seconds>;

  std::optional<Second> empty_at;     ///< When it was last seen empty.
  std::optional<Second> last_punch;   ///< The earliest that the last punch saved since then can have been made.
  std::vector<Offset> clock_offsets;  ///< Each that was seen since then, the latest last.
};

struct PunchTime {
  Second time;                       ///< If several fit, the latest.
  std::optional<Second> earliest{};  ///< Nothing if the stamp fits no time, or nothing bounds it.
  std::string doubt{};
  bool fits_one_day = false;
};

/// `stamps` are in the order of the queue, and the later ones narrow down the earlier. A clock within `tolerance`
/// counts as right. Without `clock_is_known`, the last offset is only assumed to hold still.
std::vector<PunchTime> date_punches(std::span<const std::string> stamps, const QueueHistory& history, Second now,
                                    Duration tolerance, bool clock_is_known);

/// How far a stamp is ahead of this computer's time of day, from -12 to 12 hours. Nothing if it is no HHMMSS.
std::optional<std::chrono::seconds> stamp_ahead(std::string_view stamp, Second now);

}  // namespace shopwire::dct
