#pragma once

#include <deque>
#include <functional>

#include "link/stream.hpp"
#include "link/trace.hpp"

namespace shopwire {

/// The length of the first frame, or piece of noise, in `bytes`; 0 while more must arrive to tell.
using Splitter = std::function<std::size_t(std::string_view bytes)>;

/// What a line gives when a driver or a device is switched on or off: a break, or a start bit with nothing after it. No
/// family's frame begins with such a byte.
constexpr bool is_stray(char byte) { return byte == 0 || static_cast<unsigned char>(byte) >= 0xC0; }

/// A serial line as frames: cut by a family's Splitter, traced, and without an RS-485 adapter's echo.
class Line {
 public:
  Line(std::unique_ptr<Stream> stream, const LineSettings& settings, Clock& clock, Trace& trace);

  /// Opens a port, and drops what was waiting in it.
  static Line open(const PortOptions& options, Trace& trace);

  void send(std::string_view frame);

  /// The next frame. `timeout` runs from when our last byte has left, and grows by the wire time of what arrives.
  /// When it is over, an unfinished frame is returned as it is; silence gives nothing.
  std::optional<std::string> receive(const Splitter& split, Duration timeout);
  /// As receive(), but a few stray bytes before the frame are skipped. If nothing follows them, they are the result.
  std::optional<std::string> receive_past_strays(const Splitter& split, Duration timeout);
  /// As receive(), but an unfinished frame stays for the next call.
  std::optional<std::string> receive_whole(const Splitter& split, Instant deadline);

  /// Drops all that has arrived, and then goes on until the line has been quiet for `quiet`, or `limit` is over.
  /// Returns whether there was anything but stray bytes.
  bool discard(Duration quiet = {}, Duration limit = 300ms);
  /// A pause that is too long to be inside a frame.
  Duration frame_gap() const { return 20ms + settings_.wire_time(3); }
  /// How many bytes wait for the end of their frame.
  std::size_t unfinished() const { return buffer_.size(); }
  /// How old the frames that are waiting may be.
  Duration lag() const { return clock_.now() - seen_empty_; }

  /// For a user of the opened port that needs no frames. The line is of no use afterwards.
  std::unique_ptr<Stream> take_stream() { return std::move(stream_); }
  /// Lets go of the port. Nothing but reopen() may follow.
  void close() { stream_.reset(); }
  void reopen(const PortOptions& options);
  bool configure(const LineSettings& settings);
  void drain() { stream_->drain(); }
  const LineSettings& settings() const { return settings_; }
  Clock& clock() const { return clock_; }

 private:
  /// Returns how many bytes came.
  std::size_t fill(Instant deadline);
  void remove_echo();
  std::optional<std::string> next_frame(const Splitter& split);
  std::string take(std::size_t count);

  std::unique_ptr<Stream> stream_;
  LineSettings settings_;
  Clock& clock_;
  Trace& trace_;
  std::string buffer_;
  std::string held_;                ///< May be the beginning of an echo.
  std::deque<std::string> echoes_;  ///< Sent, and perhaps still to come back.
  bool echoing_ = false;
  Instant sent_by_;
  Instant seen_empty_;
};

}  // namespace shopwire
