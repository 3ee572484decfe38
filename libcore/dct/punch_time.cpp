#include "dct/punch_time.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::dct {
namespace {

using std::chrono::seconds;

constexpr seconds one_day = 24h;
/// A terminal counts as empty while it waits for an answer, and queues that transaction when it gives up.
constexpr seconds unseen_wait = 15min;

seconds within_day(seconds time) { return (time % one_day + one_day) % one_day; }

std::optional<seconds> time_of_day(std::string_view stamp) {
  const auto time = DateTime::from_compact(strf("000101{}", stamp));
  return time ? std::optional(within_day(time->epoch())) : std::nullopt;
}

/// The moments at which a clock with that offset shows the stamp.
struct Moments {
  seconds stamp;
  seconds offset;

  Second last_until(Second end) const { return end - within_day(end.time_since_epoch() + offset - stamp); }
  Second first_from(Second start) const { return last_until(start + one_day - 1s); }
};

/// A clock is read only to the second, and a little late. One that is off by whole half hours is off by just that.
seconds rounded_error(seconds error) {
  const seconds nearest = std::chrono::round<std::chrono::duration<std::int64_t, std::ratio<1800>>>(error);
  return std::chrono::abs(error - nearest) <= 2s ? nearest : error;
}

class Dating {
 public:
  Dating(const QueueHistory& history, Second now, Duration tolerance, bool clock_is_known)
      : history_(history),
        now_(now),
        tolerance_(std::chrono::ceil<seconds>(tolerance)),
        end_(now + std::max<seconds>(tolerance_, 2s)),
        clock_is_known_(clock_is_known && !history.clock_offsets.empty()),
        offset_(history.clock_offsets.empty() ? zone_offset(now) : history.clock_offsets.back()) {
    if (history.empty_at) start_ = *history.empty_at - unseen_wait;
  }

  std::vector<PunchTime> date(std::span<const std::string> stamps) const {
    std::vector<PunchTime> punches(stamps.size(), {now_});
    std::vector<bool> fits(stamps.size());
    std::optional<Second> start = start_;
    // The clock has been read again since then, and may have drifted.
    if (history_.last_punch) start = std::max(start, std::optional(*history_.last_punch - tolerance_));
    for (std::size_t i = 0; i < stamps.size(); ++i) {
      const auto moments = moments_of(stamps[i], offset_);
      fits[i] = moments && (!start || moments->first_from(*start) <= end_);
      if (fits[i] && start) punches[i].earliest = start = moments->first_from(*start);
    }
    // A spare terminal may have come with old punches.
    const auto is_stamp = [](const std::string& stamp) { return time_of_day(stamp).has_value(); };
    const bool has_strangers =
        !is_watched() && std::ranges::count(fits, true) < std::ranges::count_if(stamps, is_stamp);
    Second end = end_;
    for (std::size_t i = stamps.size(); i-- > 0;) {
      if (fits[i]) {
        punches[i].time = end = moments_of(stamps[i], offset_).value().last_until(end);
        judge(stamps[i], punches[i]);
        if (has_strangers && punches[i].doubt.empty()) punches[i].doubt = "another stamp in its queue fits no time";
      } else {
        guess(stamps[i], punches[i]);
      }
    }
    return punches;
  }

 private:
  static std::optional<Moments> moments_of(std::string_view stamp, QueueHistory::Offset offset) {
    const auto time = time_of_day(stamp);
    return time && offset ? std::optional(Moments{*time, *offset}) : std::nullopt;
  }

  bool is_watched() const { return history_.empty_at && now_ - *history_.empty_at <= unseen_wait; }

  /// When the stamp was made, if that was before the clock changed.
  std::optional<Second> by_earlier_clock(std::string_view stamp) const {
    for (std::size_t i = history_.clock_offsets.size(); i > 1; --i) {
      const auto moments = moments_of(stamp, history_.clock_offsets[i - 2]);
      if (moments && start_ && moments->last_until(end_) >= *start_) return moments->last_until(end_);
    }
    return {};
  }

  /// A clock that is right is taken at its word, and any other is corrected.
  void settle(Second& time, std::string_view stamp) const {
    const seconds shown = time_of_day(stamp).value();
    const seconds error = within_day(shown - time.time_since_epoch() - zone_offset(time) + 12h) - 12h;
    const seconds real = std::chrono::abs(error) <= tolerance_ ? 0s : rounded_error(error);
    time += error - real;
  }

  void judge(std::string_view stamp, PunchTime& punch) const {
    Strings doubts;
    punch.fits_one_day = punch.earliest == punch.time;
    if (!punch.earliest) {
      doubts.emplace_back("it may be older, since the terminal was never seen empty");
    } else if (!punch.fits_one_day) {
      doubts.push_back(strf("it may be of any day from {}", iso_with_offset(*punch.earliest).substr(0, 10)));
    }
    if (history_.clock_offsets.size() > 1 && (!is_watched() || by_earlier_clock(stamp)))
      doubts.emplace_back("the clock has changed, before or after it");
    const seconds ahead = offset_.value_or(0s) - zone_offset(punch.time);
    settle(punch.time, stamp);
    if (std::chrono::abs(ahead) > tolerance_) doubts.push_back("the clock was " + drift_text(rounded_error(ahead)));
    if (!clock_is_known_) doubts.emplace_back("the clock could not be read");
    punch.doubt = join(doubts, "; ");
  }

  /// For a stamp that fits no time by the clock as it is now.
  void guess(std::string_view stamp, PunchTime& punch) const {
    if (!time_of_day(stamp)) {
      punch.fits_one_day = history_.empty_at && now_ - *history_.empty_at <= tolerance_;
      if (!punch.fits_one_day) punch.doubt = "it has no time stamp, so this is when it was collected";
    } else if (const auto earlier = by_earlier_clock(stamp)) {
      punch.time = *earlier;
      settle(punch.time, stamp);
      punch.doubt = "the clock has changed since";
    } else if (!offset_) {
      punch.doubt = "the clock is not set, so this is when it was collected";
    } else {
      if (!is_watched()) punch.time = moments_of(stamp, offset_).value().last_until(end_);
      punch.doubt = "its stamp fits no time since the terminal was last seen empty";
    }
  }

  const QueueHistory& history_;
  Second now_;
  seconds tolerance_;
  std::optional<Second> start_;
  Second end_;
  bool clock_is_known_;
  QueueHistory::Offset offset_;
};

}  // namespace

seconds zone_offset(Second time) { return DateTime::local(time).epoch() - time.time_since_epoch(); }

std::string iso_with_offset(Second time) {
  const auto minutes = zone_offset(time) / 1min;
  return strf("{}{}{:02}:{:02}", DateTime::local(time).iso(), minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
              std::abs(minutes) % 60);
}

std::vector<PunchTime> date_punches(std::span<const std::string> stamps, const QueueHistory& history, Second now,
                                    Duration tolerance, bool clock_is_known) {
  return Dating(history, now, tolerance, clock_is_known).date(stamps);
}

std::optional<seconds> stamp_ahead(std::string_view stamp, Second now) {
  const auto shown = time_of_day(stamp);
  return shown ? std::optional(within_day(*shown - DateTime::local(now).epoch() + 12h) - 12h) : std::nullopt;
}

}  // namespace shopwire::dct
