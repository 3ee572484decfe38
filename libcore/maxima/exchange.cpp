#include "maxima/exchange.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "maxima/resend_timer.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::size_t remembered_requests = 32;
constexpr Duration duplicate_lifetime = 30ms;

bool changes_scale(Command command) { return command != Command::read && command != Command::password; }

/// Any scale may answer what was sent to a group or to a whole subnet.
bool is_group(std::uint32_t address) { return is_multicast(address) || (address & 0xFF) == 0xFF; }

}  // namespace

/// All that goes on with one address.
struct Exchange::Lane {
  /// An earlier request, whose answer may still come a second time.
  struct Past {
    Destination to;
    Command command;
    Place place;
    bool resent;
    Instant quiet_at;
    std::optional<std::uint8_t> terminal{};  ///< The scale that answered.
  };

  Endpoint endpoint;
  std::optional<Dialect> dialect;
  ResendTimer timer;
  Duration round_trip{};
  std::deque<Past> past;
  std::deque<Conversation*> waiting;  ///< The first is the one being served.

  std::optional<Step> step;
  std::optional<Reply> suspect;  ///< Taken as the answer unless a better one comes soon.
  int sends = 0;
  int garbled = 0;
  bool heard_noise = false;
  Instant last_sent;
  Instant due;
  Instant deadline;

  Destination to() const { return waiting.front()->to; }

  /// Whether the scale that sent this has just answered the same for another destination, and never for this one.
  bool may_be_anothers(const Reply& reply) const {
    bool alike = false;
    for (const Past& each : past) {
      if (each.terminal != reply.terminal) continue;
      if (each.to == to()) return false;
      alike = alike || (each.command == step->request.command && each.place == step->request.place);
    }
    return alike;
  }
};

Exchange::Exchange(Network network, Datagrams& link, Clock& clock, Trace& trace)
    : network_(std::move(network)), link_(link), clock_(clock), trace_(trace) {}

Exchange::~Exchange() = default;

Exchange::Lane& Exchange::lane_of(Destination to) {
  const Endpoint endpoint = network_.endpoint_of(to);
  auto& lane = lanes_[endpoint.address];
  if (!lane) {
    lane = std::make_unique<Lane>();
    lane->endpoint = endpoint;
    lane->dialect = network_.dialect;
  }
  return *lane;
}

Charset Exchange::charset(Destination to) {
  return network_.charset_for(lane_of(to).dialect.value_or(Dialect::library));
}

void Exchange::require_writable(Destination to) {
  if (lane_of(to).dialect == Dialect::manual && !(network_.dialect && network_.allow_assumed)) {
    fail(Exit::usage,
         strf("{} speaks the manual's dialect, in which the bytes that change a scale are assumed", to.str()),
         "To try them, set DIALECT=manual and pass --allow-assumed");
  }
}

template <typename Work>
void Exchange::guarded(Lane& lane, Work work) {
  try {
    work();
  } catch (const Error& error) {
    if (!concerns_one_device(error)) throw;
    lane.waiting.front()->failure = error;
    lane.waiting.pop_front();
    lane.step.reset();
  }
}

void Exchange::run(std::span<Conversation> conversations) {
  for (auto& [address, lane] : lanes_) {
    lane->waiting.clear();
    lane->step.reset();
  }
  for (Conversation& conversation : conversations) lane_of(conversation.to).waiting.push_back(&conversation);
  for (;;) {
    std::optional<Instant> due;
    for (auto& entry : lanes_) {
      Lane& lane = *entry.second;
      if (lane.step && lane.due <= clock_.now()) guarded(lane, [&] { on_time(lane); });
      while (!lane.step && !lane.waiting.empty()) guarded(lane, [&] { advance(lane); });
      if (lane.step) due = std::min(due.value_or(lane.due), lane.due);
    }
    if (!due) return;
    if (const auto datagram = link_.receive(*due)) on_datagram(*datagram);
  }
}

std::optional<Step> Exchange::password_step(Destination to) {
  if (!network_.password || std::ranges::find(admitted_, to) != admitted_.end()) return {};
  const auto then = [this, to](const Reply& reply) {
    if (reply.refused()) fail(Exit::refused, strf("{} refused the password", to.str()), "Check PASSWORD in PARGAT.INI");
    admitted_.push_back(to);
  };
  return Step{Request::password(*network_.password), then};
}

void Exchange::admit(Destination to) {
  if (const auto step = password_step(to)) step->then(ask(to, *step));
}

void Exchange::confirm_end(Destination to) {
  if (!network_.password && !network_.ticket_version) return;
  if (ask(to, {{Command::read, Place::of(record_type("rel").file, 0)}}).refused()) {
    fail(Exit::refused, strf("{} refuses everything, so it wants its password, perhaps after a restart", to.str()),
         "Check PASSWORD, and run the job again");
  }
}

Duration Exchange::last_round_trip(Destination to) { return lane_of(to).round_trip; }

void Exchange::advance(Lane& lane) {
  Conversation& conversation = *lane.waiting.front();
  if (conversation.steps.empty() && conversation.refill) conversation.refill(conversation);
  if (conversation.steps.empty()) return lane.waiting.pop_front();
  const Destination to = conversation.to;
  const Command command = conversation.steps.front().request.command;
  if (changes_scale(command)) require_writable(to);
  if (auto password = password_step(to); password && command != Command::password)
    conversation.steps.push_front(std::move(*password));
  lane.step = std::move(conversation.steps.front());
  conversation.steps.pop_front();
  begin_step(lane);
}

void Exchange::begin_step(Lane& lane) {
  const Request& request = lane.step->request;
  lane.sends = 0;
  lane.garbled = 0;
  lane.heard_noise = false;
  lane.suspect.reset();
  // A reply does not say which request or section it is for. If we have just sent the same request, we first wait for
  // late replies to it. Otherwise we would take one of them for the new answer.
  lane.due = clock_.now();
  bool hold = false;
  for (const Lane::Past& past : lane.past) {
    const bool alike = past.command == request.command && past.place == request.place;
    if (!alike || past.quiet_at <= lane.due || (!past.resent && past.to == lane.to())) continue;
    lane.due = past.quiet_at;
    hold = true;
  }
  if (!hold) transmit(lane);
}

void Exchange::transmit(Lane& lane) {
  const Step& step = *lane.step;
  const bool try_manual = !changes_scale(step.request.command) && lane.sends % 2 == 1;
  const Bytes bytes =
      encode_request(lane.dialect.value_or(try_manual ? Dialect::manual : Dialect::library), lane.to(), step.request);
  if (step.request.command == Command::password) sent_password_ = step.request.place;
  if (trace_.active()) trace_.frame(Direction::sent, bytes, password_in(bytes, sent_password_));
  link_.send(lane.endpoint, bytes);
  lane.last_sent = clock_.now();
  if (lane.sends++ == 0) lane.deadline = lane.last_sent + network_.patience();
  const bool quickly = step.resend == Resend::quickly && network_.adaptive_resend;
  const Duration wait = quickly ? std::min(lane.timer.wait(), network_.timeout) : network_.timeout;
  lane.due = step.resend == Resend::never ? lane.deadline : std::min(lane.last_sent + wait, lane.deadline);
}

void Exchange::discard(Duration duration) {
  for (const Instant end = clock_.now() + duration; clock_.now() < end;) link_.receive(end);
}

void Exchange::on_time(Lane& lane) {
  if (const auto reply = std::exchange(lane.suspect, {})) return accept(lane, *reply);
  if (lane.sends > 0 && clock_.now() >= lane.deadline) return give_up(lane);
  if (lane.sends > 0) lane.timer.expired();
  transmit(lane);
}

void Exchange::give_up(Lane& lane) {
  const Request& request = lane.step->request;
  lane.past.push_back({lane.to(), request.command, request.place, true, lane.last_sent + network_.timeout});
  const std::string who = strf("{} at {}", lane.to().str(), lane.endpoint.str());
  if (lane.garbled > 0 || lane.heard_noise) {
    fail(Exit::garbled, strf("the answers of {} stayed garbled", who), "Run it again with --trace FILE to see them");
  }
  const std::string send_error = link_.last_send_error();
  fail(Exit::silent,
       strf("{} did not answer within {:g} s{}", who, to_seconds(network_.patience()),
            send_error.empty() ? "" : " (" + send_error + ")"),
       strf("Check that the scale is on and connected; wmprobe lists those that answer{}",
            !lane.dialect && changes_scale(request.command) ? ", and whether one needs DIALECT=manual" : ""));
}

bool Exchange::is_from_a_table_address(const Datagram& datagram) const {
  const auto serves = [&](const Route& route) { return route.address == datagram.from.address; };
  return lanes_.contains(datagram.from.address) && std::ranges::any_of(network_.routes, serves);
}

void Exchange::on_datagram(const Datagram& datagram) {
  const auto reply = parse_reply(datagram.bytes);
  if (!reply && parse_request(datagram.bytes)) return;  // Our own multicast echo, or another PC at work.
  if (trace_.active()) trace_.frame(Direction::received, datagram.bytes, password_in(datagram.bytes, sent_password_));
  for (auto& entry : lanes_) {
    Lane& lane = *entry.second;
    const bool own = entry.first == datagram.from.address;
    const bool addressed = own || (is_group(entry.first) && !is_from_a_table_address(datagram));
    if (!addressed || !lane.step || lane.sends == 0) continue;
    if (reply && answers(*reply, lane.step->request)) return guarded(lane, [&] { on_reply(lane, *reply); });
    if (own && (!reply || !reply->place)) lane.heard_noise = true;
  }
}

void Exchange::on_reply(Lane& lane, const Reply& reply) {
  if (!lane.may_be_anothers(reply)) return accept(lane, reply);
  if (!std::exchange(lane.suspect, reply))
    lane.due = std::min(lane.deadline, clock_.now() + duplicate_lifetime + 4 * lane.round_trip);
}

void Exchange::accept(Lane& lane, const Reply& reply) {
  lane.suspect.reset();
  // A scale may refuse a dialect that it does not speak, so only an answer settles which one it does.
  if (!reply.refused() && !lane.dialect) lane.dialect = reply.dialect;
  if (!reply.refused() && lane.step->sound && !lane.step->sound(reply.data)) {
    return ++lane.garbled >= network_.retries ? give_up(lane) : transmit(lane);
  }
  const Step step = std::move(*lane.step);
  lane.step.reset();
  const bool resent = lane.sends > 1;
  const Duration lifetime = resent ? std::min(network_.timeout, 4 * lane.timer.wait()) : duplicate_lifetime;
  lane.round_trip = clock_.now() - lane.last_sent;
  if (!resent) lane.timer.measured(lane.round_trip);
  lane.past.push_back(
      {lane.to(), step.request.command, step.request.place, resent, clock_.now() + lifetime, reply.terminal});
  while (lane.past.size() > remembered_requests) lane.past.pop_front();
  if (step.then) step.then(reply);
}

Reply Exchange::ask(Destination to, Step step) {
  Reply result;
  step.then = [&](const Reply& reply) { result = reply; };
  Conversation conversation{to, {std::move(step)}};
  run({&conversation, 1});
  if (conversation.failure) throw Error(*conversation.failure);
  return result;
}

Reply Exchange::demand(Destination to, Step step, std::string_view what) {
  Reply reply = ask(to, std::move(step));
  if (reply.refused()) fail_refused(to, what);
  return reply;
}

void fail_refused(Destination to, std::string_view what, Refusal when) {
  Error error(Exit::refused, strf("{} refused {}", to.str(), what),
              "Check that the scale has it, and whether it wants a PASSWORD");
  error.detail = static_cast<int>(when);
  throw Error(std::move(error));
}

}  // namespace shopwire::maxima
