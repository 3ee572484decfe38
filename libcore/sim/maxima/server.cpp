#include "sim/maxima/server.hpp"

#include <algorithm>
#include "base/error.hpp"
#include "maxima/frame.hpp"

namespace shopwire::sim {

DatagramServer::DatagramServer(Datagrams& socket, Trace& trace, Handlers handlers, const Faults& faults, bool own_port)
    : socket_(socket),
      trace_(trace),
      handlers_(std::move(handlers)),
      faults_(faults),
      own_port_(own_port),
      dice_(~faults.seed) {}

void DatagramServer::serve_until(Instant deadline) {
  if (const auto datagram = socket_.receive(outbox_.empty() ? deadline : std::min(deadline, outbox_.begin()->first)))
    on_request(*datagram);
  for (; !outbox_.empty() && outbox_.begin()->first <= real_clock().now(); outbox_.erase(outbox_.begin())) {
    const Datagram& reply = outbox_.begin()->second;
    trace_.frame(Direction::received, reply.bytes, maxima::password_in(reply.bytes, {}));
    socket_.send(reply.from, reply.bytes);
  }
}

void DatagramServer::on_request(const Datagram& datagram) {
  if (const std::string_view text = chars_of(datagram.bytes); text.starts_with(control_prefix) && handlers_.control) {
    std::string result;
    const auto failure = failure_of([&] { result = handlers_.control(text.substr(control_prefix.size())); });
    return socket_.send(datagram.from, bytes_of(failure ? '-' + failure->cause : '+' + result));
  }
  if (real_clock().now() < unplugged_until_) return;
  if (dice_.chance(faults_.unplug)) unplugged_until_ = real_clock().now() + 10 * faults_.lateness;
  if (dice_.chance(faults_.restart) && handlers_.restart) return handlers_.restart();
  const auto ready = dice_.chance(faults_.loss) ? std::nullopt : take_on(datagram.bytes);
  if (!ready) return;
  trace_.frame(Direction::sent, datagram.bytes, maxima::password_in(datagram.bytes, {}));
  const Endpoint to{datagram.from.address, own_port_ ? socket_.local().port : datagram.from.port};
  for (Bytes& reply : handlers_.answer(datagram.bytes)) post(to, std::move(reply), *ready);
}

std::optional<Instant> DatagramServer::take_on(ByteView request) {
  const Instant now = real_clock().now();
  while (!done_at_.empty() && done_at_.front() <= now) done_at_.pop_front();
  if (workload_.room > 0 && done_at_.size() >= workload_.room) return {};
  const auto parsed = workload_.slow_every > 0 ? maxima::parse_request(request) : std::nullopt;
  const bool is_slow =
      parsed && parsed->request.command == maxima::Command::write &&
      (workload_.slow_by_register ? parsed->request.place.reg + 1 : ++writes_) % workload_.slow_every == 0;
  return done_at_.emplace_back((done_at_.empty() ? now : done_at_.back()) +
                               (is_slow ? workload_.slow : workload_.each));
}

void DatagramServer::post(const Endpoint& to, Bytes reply, Instant ready) {
  const Instant due = ready + faults_.delay;
  const auto late = [&] { return due + faults_.lateness * dice_.between(1, 100) / 100; };
  if (auto other = maxima::parse_reply(reply); dice_.chance(faults_.foreign) && other && other->place) {
    other->command = maxima::reply_command(other->dialect, maxima::Command::read);
    other->place->segment ^= 0x40;
    std::ranges::fill(other->data, 0x11);
    outbox_.insert({due, {to, maxima::encode_reply(*other)}});
  }
  if (dice_.chance(faults_.loss)) return;
  // UDP's own checksum discards flipped bits, so what can reach a driver is a datagram cut short.
  if (dice_.chance(faults_.corrupt) && reply.size() > 4) reply.resize(4 + dice_.below(reply.size() - 4));
  outbox_.insert({dice_.chance(faults_.reorder) ? late() : due, {to, reply}});
  if (dice_.chance(faults_.duplicate)) outbox_.insert({dice_.chance(0.5) ? late() : due, {to, reply}});
}

}  // namespace shopwire::sim
