#include "link/line.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace shopwire {
namespace {

/// No family's frame is this long, so a device that babbles cannot fill the memory or stretch a deadline for ever.
constexpr std::size_t longest_frame = 600;
constexpr std::size_t most_echoes = 4;

}  // namespace

std::vector<LineSettings> at_usual_speeds(std::span<const LineSettings> forms) {
  std::vector<LineSettings> all;
  for (const int baud : usual_speeds) {
    for (const LineSettings& form : forms) all.push_back({baud, form.data_bits, form.parity});
  }
  return all;
}

Line::Line(std::unique_ptr<Stream> stream, const LineSettings& settings, Clock& clock, Trace& trace)
    : stream_(std::move(stream)), settings_(settings), clock_(clock), trace_(trace), seen_empty_(clock.now()) {}

Line Line::open(const PortOptions& options, Trace& trace) {
  Clock& clock = real_clock();
  const Instant start = clock.now();
  for (;;) {
    try {
      Line line(options.remote() ? open_remote_port(options) : open_local_port(options), options.line, clock, trace);
      if (options.keep_input) return line;
      // Flushing reaches only this machine's buffer. An adapter or a device server hands over its own a little later.
      const Instant settled = clock.now() + options.settle.value_or(options.remote() ? 200ms : 40ms);
      while (clock.now() < settled) line.discard(settled - clock.now(), settled - clock.now());
      line.discard();
      return line;
    } catch (const Error& error) {
      // A device server that has another client, perhaps of another machine, accepts and then hangs up.
      if (error.kind != Failure::hung_up && error.kind != Failure::server_busy) throw;
      const Duration patience =
          error.kind == Failure::server_busy ? options.lock_wait : std::min<Duration>(options.lock_wait, 1s);
      if (clock.now() - start >= patience) throw;
      clock.sleep(100ms);
    }
  }
}

void Line::reopen(const PortOptions& options) {
  stream_ = open(options, trace_).take_stream();
  buffer_.clear();
  held_.clear();
  echoes_.clear();
}

void Line::send(std::string_view frame) {
  trace_.frame(Direction::sent, bytes_of(frame));
  stream_->write(frame);
  sent_by_ = std::max(sent_by_, clock_.now()) + settings_.wire_time(frame.size());
  // A device may send the same one or two bytes by itself, so those count as echo only once a longer frame has come
  // back.
  if (frame.size() > 2 || echoing_) echoes_.emplace_back(frame);
  if (echoes_.size() > most_echoes) echoes_.pop_front();
}

void Line::remove_echo() {
  for (; !echoes_.empty() && !held_.empty(); echoes_.pop_front()) {
    const std::string& echo = echoes_.front();
    for (; !held_.empty() && is_stray(held_[0]) && held_[0] != echo[0]; held_.erase(0, 1)) buffer_ += held_[0];
    if (held_.size() < echo.size() && echo.starts_with(held_)) return;
    if (!held_.starts_with(echo)) continue;
    echoing_ = true;
    trace_.frame(Direction::received, bytes_of(echo));
    held_.erase(0, echo.size());
  }
  buffer_ += std::exchange(held_, {});
}

std::size_t Line::fill(Instant deadline) {
  Instant now = clock_.now();
  std::string bytes = stream_->read(now);
  // The waits are short, so an old seen_empty_ means that this process was suspended.
  for (; bytes.empty(); now = clock_.now()) {
    seen_empty_ = now;
    if (now >= deadline) return 0;
    bytes = stream_->read(std::min(deadline, now + stop_check_interval));
  }
  sent_by_ =
      std::min(sent_by_, clock_.now() + (echoes_.empty() ? Duration{} : settings_.wire_time(echoes_.back().size())));
  held_ += bytes;
  remove_echo();
  return bytes.size();
}

std::string Line::take(std::size_t count) {
  std::string frame = buffer_.substr(0, count);
  buffer_.erase(0, count);
  trace_.frame(Direction::received, bytes_of(frame));
  return frame;
}

std::optional<std::string> Line::next_frame(const Splitter& split) {
  if (buffer_.empty()) return {};
  const std::size_t length = split(buffer_);
  if (length == 0 && buffer_.size() < longest_frame) return {};
  return take(length == 0 ? longest_frame : length);
}

std::optional<std::string> Line::receive_past_strays(const Splitter& split, Duration timeout) {
  constexpr std::size_t most_strays = 8;
  const Splitter one_by_one = [&](std::string_view bytes) { return is_stray(bytes[0]) ? 1 : split(bytes); };
  const Instant end = std::max(clock_.now(), sent_by_) + timeout;
  std::string strays;
  for (auto bytes = receive(one_by_one, timeout); bytes; bytes = receive(one_by_one, end - clock_.now())) {
    if (!is_stray(bytes->front())) return bytes;
    strays += *bytes;
    if (strays.size() > most_strays) break;
  }
  return strays.empty() ? std::nullopt : std::optional(strays);
}

std::optional<std::string> Line::receive_whole(const Splitter& split, Instant deadline) {
  for (bool late = false;; late = clock_.now() >= deadline) {
    if (auto frame = next_frame(split)) return frame;
    if (late || fill(deadline) == 0) return {};
  }
}

std::optional<std::string> Line::receive(const Splitter& split, Duration timeout) {
  const Instant start = std::max(clock_.now(), sent_by_);
  const auto deadline = [&] { return start + timeout + settings_.wire_time(std::min(buffer_.size(), longest_frame)); };
  do {
    if (auto frame = receive_whole(split, deadline())) return frame;
  } while (clock_.now() < deadline());
  buffer_ += std::exchange(held_, {});
  if (buffer_.empty()) return {};
  return take(buffer_.size());
}

bool Line::discard(Duration quiet, Duration limit) {
  const Instant end = clock_.now() + limit;
  bool any = false;
  do {
    any = any || !std::ranges::all_of(buffer_, is_stray);
    if (!buffer_.empty()) take(buffer_.size());
  } while (fill(std::min(clock_.now() + quiet, end)) > 0 && clock_.now() < end);
  any = any || !std::ranges::all_of(buffer_, is_stray);
  if (!buffer_.empty()) take(buffer_.size());
  return any;
}

bool Line::configure(const LineSettings& settings) {
  if (!stream_->configure(settings)) return false;
  settings_ = settings;
  return true;
}

}  // namespace shopwire
