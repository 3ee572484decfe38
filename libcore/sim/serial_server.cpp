#include "sim/serial_server.hpp"

#include <algorithm>

namespace shopwire::sim {
namespace {

constexpr Duration tick_interval = 10ms;
/// A device forgets a frame whose bytes have stopped coming.
constexpr Duration frame_timeout = 250ms;
constexpr std::size_t longest_request = 1024;
constexpr std::size_t longest_outbox = 10'000;

}  // namespace

SerialServer::SerialServer(std::function<std::unique_ptr<Stream>()> plug_in, SerialDevice& device, Trace& trace,
                           const Faults& faults, const WireOptions& wire)
    : plug_in_(std::move(plug_in)),
      stream_(plug_in_()),
      device_(device),
      trace_(trace),
      faults_(faults),
      wire_(wire),
      dice_(~faults.seed) {}

void SerialServer::serve_until(Instant deadline) {
  Clock& clock = real_clock();
  deadline = std::min(deadline, clock.now() + tick_interval);
  const std::string bytes = stream_->read(outbox_.empty() ? deadline : std::min(deadline, outbox_.front().due));
  const Instant now = clock.now();
  if (!bytes.empty() && now >= deaf_until_ &&
      (!wire_.only_baud || stream_->peer_baud().value_or(*wire_.only_baud) == *wire_.only_baud)) {
    if (wire_.echo) stream_->write(bytes);
    if (now - last_heard_ > frame_timeout || inbox_.size() > longest_request) inbox_.clear();
    last_heard_ = now;
    inbox_ += bytes;
    while (const std::size_t length = inbox_.empty() ? 0 : device_.split(inbox_)) {
      on_frame(inbox_.substr(0, length), now);
      inbox_.erase(0, length);
    }
  }
  post(device_.tick(now), now);
  for (; !outbox_.empty() && outbox_.front().due <= clock.now(); outbox_.pop_front()) {
    deaf_until_ = clock.now() + wire_.deaf;
    stream_->write(outbox_.front().bytes);
  }
}

void SerialServer::damage(std::string& frame) {
  if (!frame.empty() && dice_.chance(faults_.corrupt))
    frame[dice_.below(frame.size())] ^= static_cast<char>(1 << dice_.between(0, 7));
}

void SerialServer::on_frame(std::string frame, Instant now) {
  trace_.frame(Direction::sent, bytes_of(frame));
  line_free_ = std::max(line_free_, now) + wire_time(frame.size());
  if (dice_.chance(faults_.unplug)) {
    stream_.reset();
    stream_ = plug_in_();
  }
  if (dice_.chance(faults_.restart)) return device_.restart();
  if (dice_.chance(faults_.loss)) return;
  damage(frame);
  post(device_.answer(frame, now), line_free_ + faults_.delay);
}

void SerialServer::post(const Strings& frames, Instant start) {
  for (std::string frame : frames) {
    if (dice_.chance(faults_.foreign)) enqueue(device_.stray_frame(), start);
    if (dice_.chance(faults_.loss)) continue;
    damage(frame);
    if (wire_.strays) frame.insert(0, 1, '\xFF').push_back(0);
    if (dice_.chance(faults_.reorder)) start += faults_.lateness * dice_.between(1, 100) / 100;
    enqueue(frame, start);
    if (dice_.chance(faults_.duplicate)) enqueue(frame, start);
  }
}

void SerialServer::enqueue(std::string_view bytes, Instant start) {
  if (bytes.empty() || outbox_.size() > longest_outbox) return;
  trace_.frame(Direction::received, bytes_of(bytes));
  const std::size_t piece_size = wire_.drip ? 1 : wire_.pace ? 8 : bytes.size();
  line_free_ = std::max(line_free_, start);
  for (std::size_t at = 0; at < bytes.size(); at += piece_size) {
    const std::string_view piece = bytes.substr(at, piece_size);
    line_free_ += std::max<Duration>(wire_time(piece.size()), wire_.drip ? 1ms : 0ms);
    outbox_.push_back({line_free_, std::string(piece)});
  }
}

ReplayDevice::ReplayDevice(Replay& replay) : replay_(replay), stream_(replay.opening()) {
  if (!replay.finished()) stream_.clear();  // It was stale, and the driver dropped it.
}

std::size_t ReplayDevice::split(std::string_view bytes) const {
  const std::size_t wanted = replay_.finished() ? bytes.size() : replay_.expected_size();
  return bytes.size() >= wanted ? wanted : 0;
}

Strings ReplayDevice::answer(std::string_view frame, Instant /*now*/) {
  Strings replies;
  for (const Bytes& reply : replay_.answer(bytes_of(frame))) replies.emplace_back(chars_of(reply));
  return replies;
}

Strings ReplayDevice::tick(Instant now) {
  if (stream_.empty() || now < next_) return {};
  next_ = now + 100ms;
  return {std::string(chars_of(stream_[streamed_++ % stream_.size()]))};
}

}  // namespace shopwire::sim
