#pragma once

#include "link/trace.hpp"

namespace shopwire::sim {

/// Plays the device's side of a trace.
class Replay {
 public:
  explicit Replay(const std::vector<TracedRun>& runs);

  /// What the device sent before it was asked anything.
  std::vector<Bytes> opening() { return take_replies(); }
  /// The length of the request that is due; 0 at the end.
  std::size_t expected_size() const { return finished() ? 0 : frames_[next_].bytes.size(); }
  /// What the device sent after this request. A request that the trace does not have here is Exit::garbled.
  std::vector<Bytes> answer(ByteView request);
  bool finished() const { return next_ == frames_.size(); }

 private:
  std::vector<Bytes> take_replies();

  std::vector<TracedFrame> frames_;
  std::size_t next_ = 0;
};

}  // namespace shopwire::sim
