#include "maxima/exchange.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "maxima/lane.hpp"

namespace shopwire::maxima {

Exchange::Exchange(Network network, Datagrams& link, Clock& clock, Trace& trace)
    : network_(std::move(network)), link_(link), clock_(clock), trace_(trace) {}

Exchange::~Exchange() = default;

Exchange::Lane& Exchange::lane_of(Destination to) {
  const Endpoint endpoint = network_.endpoint_of(to);
  auto& lane = lanes_[endpoint.address];
  if (!lane) lane = std::make_unique<Lane>(*this, endpoint);
  return *lane;
}

Charset Exchange::charset(Destination to) {
  return network_.charset_for(lane_of(to).dialect.value_or(Dialect::library));
}

void Exchange::require_writable(Destination to) {
  if (lane_of(to).dialect == Dialect::manual && !(network_.dialect && network_.allow_assumed)) {
    fail(Exit::usage, strf("{} speaks the manual's dialect, in which the bytes that change a scale are assumed", to),
         strf("To try them, {}pass --allow-assumed", network_.dialect ? "" : "set DIALECT=manual and "));
  }
}

template <typename Work>
void Exchange::guarded(Lane& lane, Work work) {
  try {
    work();
  } catch (const Error& error) {
    if (!concerns_one_device(error)) throw;
    lane.abandon();
    lane.waiting.front()->failure = error;
    lane.waiting.pop_front();
  }
}

void Exchange::run(std::span<Conversation> conversations) {
  for (auto& [address, lane] : lanes_) {
    lane->abandon();
    lane->waiting.clear();
  }
  for (Conversation& conversation : conversations) lane_of(conversation.to).waiting.push_back(&conversation);
  for (;;) {
    std::optional<Instant> due;
    const Instant now = clock_.now();
    for (auto& entry : lanes_) {
      Lane& lane = *entry.second;
      if (!lane.waiting.empty() && lane.due().value_or(now) <= now) advance(lane);
      if (const auto next = lane.due()) due = std::min(due.value_or(*next), *next);
    }
    if (!due) return;
    if (const auto datagram = link_.receive(*due)) on_datagram(*datagram);
  }
}

std::optional<Step> Exchange::password_step(Destination to) {
  if (!network_.password || std::ranges::find(admitted_, to) != admitted_.end()) return {};
  const auto then = [this, to](const Reply& reply) {
    if (reply.refused()) fail(Exit::refused, strf("{} refused the password", to), "Check PASSWORD in PARGAT.INI");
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
    fail(Exit::refused, strf("{} refuses everything, so it wants its password, perhaps after a restart", to),
         "Check PASSWORD, and run the job again");
  }
}

std::optional<Place> Exchange::known_place(Destination to) {
  const auto& places = lane_of(to).known_places;
  const auto found = places.find(to.byte());
  return found == places.end() ? std::nullopt : std::optional(found->second);
}

Duration Exchange::last_round_trip(Destination to) { return lane_of(to).round_trip; }

/// Goes on until the lane must wait for a reply, or has no conversation left.
void Exchange::advance(Lane& lane) {
  for (bool waits = false; !waits && !lane.waiting.empty();) {
    guarded(lane, [&] {
      do {
        while (lane.finish_oldest() || start_next_step(lane)) {
        }
        lane.act();
      } while (lane.finish_oldest());
      waits = !lane.is_idle();
      if (!waits) lane.waiting.pop_front();
    });
  }
}

bool Exchange::start_next_step(Lane& lane) {
  Conversation& conversation = *lane.waiting.front();
  if (!lane.has_room()) return false;
  if (conversation.steps.empty() && conversation.refill && (lane.is_idle() || conversation.refills_ahead))
    conversation.refill(conversation);
  if (conversation.steps.empty()) return false;
  const Command command = conversation.steps.front().request.command;
  if (changes_scale(command)) require_writable(conversation.to);
  if (auto password = password_step(conversation.to); password && command != Command::password)
    conversation.steps.push_front(std::move(*password));
  if (!lane.has_room_for(conversation.steps.front())) return false;
  Step step = std::move(conversation.steps.front());
  conversation.steps.pop_front();
  if (!step.wanted || step.wanted()) lane.start(std::move(step));
  return true;
}

void Exchange::transmit(Lane& lane, const Request& request, int earlier_sends) {
  const bool try_manual = !changes_scale(request.command) && earlier_sends % 2 == 1;
  const Bytes bytes =
      encode_request(lane.dialect.value_or(try_manual ? Dialect::manual : Dialect::library), lane.to(), request);
  if (request.command == Command::password) sent_password_ = request.place;
  if (trace_.active()) trace_.frame(Direction::sent, bytes, password_in(bytes, sent_password_));
  link_.send(lane.endpoint, bytes);
}

void Exchange::discard(Duration duration) {
  for (const Instant end = clock_.now() + duration; clock_.now() < end;) link_.receive(end);
}

bool Exchange::is_from_a_table_address(const Datagram& datagram) const {
  const auto serves = [&](const Route& route) { return route.address == datagram.from.address; };
  return lanes_.contains(datagram.from.address) && std::ranges::any_of(network_.routes, serves);
}

void Exchange::on_datagram(const Datagram& datagram) {
  auto reply = parse_reply(datagram.bytes);
  if (reply && reply->place && is_plu(*reply->place) && reply->data.size() == network_.plu_length)
    reply->data.resize(whole_plu);
  if (!reply && parse_request(datagram.bytes)) return;  // Our own multicast echo, or another PC at work.
  if (trace_.active()) trace_.frame(Direction::received, datagram.bytes, password_in(datagram.bytes, sent_password_));
  for (auto& entry : lanes_) {
    Lane& lane = *entry.second;
    const bool own = entry.first == datagram.from.address;
    const bool addressed = own || (is_group(entry.first) && !is_from_a_table_address(datagram));
    if (!addressed || lane.is_idle()) continue;
    if (own && (!reply || (!reply->place && !reply->refused()))) lane.hear_noise();
    bool taken = reply.has_value();
    if (reply) guarded(lane, [&] { taken = lane.take(*reply); });
    if (taken) return advance(lane);
  }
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
  Error error(Exit::refused, strf("{} refused {}", to, what),
              "Check that the scale has it, and whether it wants a PASSWORD");
  error.detail = static_cast<int>(when);
  throw Error(std::move(error));
}

}  // namespace shopwire::maxima
