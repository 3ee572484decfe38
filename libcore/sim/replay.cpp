#include "sim/replay.hpp"

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::sim {

Replay::Replay(const std::vector<TracedRun>& runs) {
  for (const TracedRun& run : runs) frames_.insert(frames_.end(), run.frames.begin(), run.frames.end());
  if (frames_.empty()) fail(Exit::usage, "the trace has no frames");
}

std::vector<Bytes> Replay::take_replies() {
  std::vector<Bytes> replies;
  for (; !finished() && frames_[next_].direction == Direction::received; ++next_)
    replies.push_back(frames_[next_].bytes);
  return replies;
}

std::vector<Bytes> Replay::answer(ByteView request) {
  if (!finished() && frames_[next_].matches(request)) {
    ++next_;
    return take_replies();
  }
  // When a driver resends depends on the day's timing, so a repeat of the last request is no difference.
  for (std::size_t last = next_; last-- > 0;) {
    if (frames_[last].direction != Direction::sent) continue;
    if (frames_[last].matches(request)) return {};
    break;
  }
  fail(Exit::garbled, strf("frame {} of the trace is {}, but the driver sent {}", next_ + 1,
                           finished() ? "past its end" : to_hex(frames_[next_].bytes), to_hex(request)));
}

}  // namespace shopwire::sim
