#include "maxima/lane.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::size_t remembered_requests = 32;
constexpr Duration duplicate_lifetime = 30ms;
constexpr Duration longest_pause = 1s;

bool is_alike(const Request& a, const Request& b) { return a.command == b.command && a.place == b.place; }

}  // namespace

bool Exchange::Lane::has_room() const {
  return flights_.empty() ||
         (flights_.size() < window_.size() && flights_.back().step.overlaps && dialect && timer_.has_measured());
}

bool Exchange::Lane::has_room_for(const Step& step) const {
  const auto is_same_place = [&](const Flight& flight) { return flight.step.request.place == step.request.place; };
  return flights_.empty() || (has_room() && step.overlaps && std::ranges::none_of(flights_, is_same_place));
}

void Exchange::Lane::start(Step step) {
  // A reply does not say which request or section it is for. If we have just sent the same request, we first wait for
  // late replies to it. Otherwise we would take one of them for the new answer.
  Instant not_before = now();
  for (const Past& past : past_) {
    if (is_alike(past.request, step.request) && (past.resent || past.to != to()))
      not_before = std::max(not_before, past.quiet_at);
  }
  flights_.push_back({std::move(step), to(), not_before});
}

Exchange::Lane::Flight* Exchange::Lane::oldest_open() {
  const auto found = std::ranges::find_if(flights_, [](const Flight& flight) { return !flight.answer; });
  return found == flights_.end() ? nullptr : &*found;
}

std::optional<Instant> Exchange::Lane::due() const {
  if (flights_.empty()) return {};
  return flights_.front().answer ? now() : flights_.front().due;
}

bool Exchange::Lane::finish_oldest() {
  if (flights_.empty()) return false;
  const bool wanted = !flights_.front().step.wanted || flights_.front().step.wanted();
  if (wanted && !flights_.front().answer) return false;
  const Flight flight = std::move(flights_.front());
  flights_.pop_front();
  if (!flight.answer) remember(flight);
  if (wanted && flight.answer && flight.step.then) flight.step.then(*flight.answer);
  return true;
}

void Exchange::Lane::abandon() {
  for (const Flight& flight : std::exchange(flights_, {})) {
    if (!flight.answer) remember(flight);
  }
}

void Exchange::Lane::act() {
  if (Flight* oldest = oldest_open(); oldest != nullptr && !oldest->to_send && oldest->due <= now()) on_time(*oldest);
  std::size_t open = 0;
  for (Flight& flight : flights_) {
    if (flight.answer) continue;
    if (++open > window_.size() || (flight.to_send && flight.due > now())) return;
    if (flight.to_send) send(flight);
  }
}

void Exchange::Lane::send(Flight& flight) {
  // A request that was refused is checked in the dialect in which it was refused.
  exchange_.transmit(*this, flight.step.request, flight.was_doubted ? 0 : flight.sends);
  flight.to_send = false;
  flight.last_sent = now();
  if (flight.sends++ == 0) {
    flight.first_sent = flight.last_sent;
    flight.deadline = flight.last_sent + patience_for(flight);
  }
  restart_timer(flight, flight.last_sent);
}

void Exchange::Lane::restart_timer(Flight& flight, Instant from) {
  const bool quickly = flight.step.resend == Resend::quickly && network().adaptive_resend;
  Duration wait = quickly ? std::min(timer_.wait(flights_.size() > 1), network().timeout) : network().timeout;
  if (flight.sends == 2 && flights_.size() == 1 && timer_.suspects_pause())
    wait = std::max(wait, std::min(longest_pause, network().timeout / 4));
  flight.due = flight.step.resend == Resend::never ? flight.deadline : std::min(from + wait, flight.deadline);
}

void Exchange::Lane::on_time(Flight& flight) {
  if (const auto reply = std::exchange(flight.suspect, {})) {
    // A stray refusal would end a list early, and another section's answer would hide a lost write. So we ask again.
    if (flight.step.resend != Resend::quickly || std::exchange(flight.was_doubted, true)) return accept(flight, *reply);
    flight.to_send = true;
    flight.deadline = now() + patience_for(flight);
    return;
  }
  if (now() >= flight.deadline) give_up(flight);
  const auto is_out = [](const Flight& each) { return !each.answer && !each.to_send; };
  if (flights_.size() > 1 && window_.size() > 1) window_.lost();
  if (std::ranges::count_if(flights_, is_out) == 1) timer_.expired();
  for (Flight& each : flights_) {
    if (!is_out(each)) continue;
    each.to_send = true;
    each.due = now();
  }
}

void Exchange::Lane::give_up(const Flight& flight) const {
  const std::string who = strf("{} at {}", flight.to, endpoint);
  if (flight.garbled_sizes.size() == 1 && *flight.garbled_sizes.begin() < flight.step.least_size) {
    const std::size_t size = *flight.garbled_sizes.begin();
    fail(Exit::garbled,
         strf("the answers of {} stayed garbled: each has {} bytes, and {} are needed", who, size,
              flight.step.least_size),
         is_plu(flight.step.request.place) && size >= shortest_plu
             ? strf("If its PLUs are that short, set PLU_LENGTH={}", size)
             : "'shopwire doctor' lists the records that are too short");
  }
  if (flight.garbled > 0 || flight.heard_noise)
    fail(Exit::garbled, strf("the answers of {} stayed garbled", who), "Run it again with --trace FILE to see them");
  const std::string send_error = exchange_.link_.last_send_error();
  std::string advice = "Check that the scale is on and connected; wmprobe lists those that answer";
  if (!dialect && changes_scale(flight.step.request.command)) advice += ", and whether one needs DIALECT=manual";
  if (terminals_.empty()) advice += ". A scale may also stay silent until it gets the right PASSWORD";
  if (!flight.step.advice_on_silence.empty()) advice += ". " + flight.step.advice_on_silence;
  if (network().slip) {
    advice += ". Check SLIP_BAUD too";
  } else if (is_multicast(endpoint.address) && network().local.address == 0) {
    advice += ". If this computer has several network adapters, set IP_LOCAL to its address on the scales' network";
  }
  fail(Exit::silent,
       strf("{} did not answer within {:g} s{}", who, to_seconds(patience_for(flight)),
            send_error.empty() ? "" : " (" + send_error + ")"),
       advice);
}

void Exchange::Lane::hear_noise() {
  if (Flight* oldest = oldest_open(); oldest != nullptr && oldest->sends > 0) oldest->heard_noise = true;
}

/// The scale is working through what we have sent, so the oldest request's time begins anew. This cannot go on for
/// ever, since each copy is answered only once.
void Exchange::Lane::on_progress() {
  Flight* oldest = oldest_open();
  if (oldest == nullptr || oldest->sends == 0) return;
  oldest->deadline = now() + patience_for(*oldest);
  if (!oldest->to_send && !oldest->suspect) restart_timer(*oldest, now());
}

/// Counts the reply as the late answer to a repeat of an earlier request, if such a repeat is still unanswered.
bool Exchange::Lane::take_as_late(const Reply& reply, bool only_of_others) {
  for (Past& past : past_) {
    if (past.owed == 0 || past.expires < now() || past.terminal != reply.terminal || !answers(reply, past.request))
      continue;
    if (only_of_others && past.to == to()) continue;
    --past.owed;
    timer_.was_slow(past.latency);
    on_progress();
    return true;
  }
  return false;
}

/// Whether it comes from the scale of another section, while this section has a scale of its own.
bool Exchange::Lane::is_anothers(const Reply& reply, const Flight& flight) const {
  const auto own = terminals_.find(flight.to.byte());
  if (own == terminals_.end() || own->second == reply.terminal) return false;
  return std::ranges::any_of(terminals_, [&](const auto& other) {
    return other.second == reply.terminal && Destination::from_byte(other.first).type == flight.to.type;
  });
}

/// Whether the scale that sent this has answered for another destination, and none has for this one.
bool Exchange::Lane::may_be_anothers(const Reply& reply, const Flight& flight) const {
  const auto sent_it = [&](const auto& other) { return other.second == reply.terminal; };
  const bool is_the_one_asked = flight.to == Destination{Destination::Type::terminal, reply.terminal};
  return !is_the_one_asked && !terminals_.contains(flight.to.byte()) && std::ranges::any_of(terminals_, sent_it);
}

bool Exchange::Lane::take(const Reply& reply) {
  const auto is_it = [&](const Flight& flight) {
    return flight.sends > 0 && !flight.answer && answers(reply, flight.step.request);
  };
  const auto flight = std::ranges::find_if(flights_, is_it);
  const bool nameless =
      names_no_request(reply) && (flight == flights_.end() || reply.place != flight->step.request.place);
  if (flight == flights_.end()) return !nameless && take_as_late(reply, false);
  if (!nameless && take_as_late(reply, true)) return true;
  if (is_anothers(reply, *flight)) return false;
  ++flight->replies;
  if (nameless) window_.close();
  const bool is_first_refusal = reply.refused() && flight->step.doubts_refusal && !flight->was_doubted;
  if (nameless || is_first_refusal || may_be_anothers(reply, *flight)) {
    doubt(*flight, reply);
  } else {
    accept(*flight, reply);
  }
  return true;
}

void Exchange::Lane::doubt(Flight& flight, const Reply& reply) {
  if (std::exchange(flight.suspect, reply)) return;
  // A request that cannot be checked by asking again gets all of TIMEOUT for its real answer.
  const bool waits_long = reply.refused() && flight.step.resend != Resend::quickly;
  const Instant soon = now() + duplicate_lifetime + 4 * round_trip;
  flight.due = std::min(flight.deadline, waits_long ? std::max(soon, flight.last_sent + network().timeout) : soon);
  flight.to_send = false;
}

void Exchange::Lane::accept(Flight& flight, const Reply& reply) {
  flight.suspect.reset();
  // A scale may refuse a dialect that it does not speak, so only an answer settles which one it does.
  if (!reply.refused() && !dialect) dialect = reply.dialect;
  if (!reply.refused() && flight.step.sound && !flight.step.sound(reply.data)) {
    flight.garbled_sizes.insert(reply.data.size());
    if (++flight.garbled >= network().retries) give_up(flight);
    flight.to_send = true;
    flight.due = now();
    return;
  }
  flight.answer = reply;
  if (!reply.refused()) terminals_[flight.to.byte()] = reply.terminal;
  const Request& request = flight.step.request;
  if (!reply.refused() && request.command == Command::read && request.place.file != ticket_file)
    known_places[flight.to.byte()] = request.place;
  if (network().on_answer) network().on_answer(flight.to, reply);
  if (!names_no_request(reply)) round_trip = now() - flight.last_sent;
  if (flight.sends == 1 && !names_no_request(reply)) timer_.measured(round_trip);
  const bool is_prompt = now() - flight.last_sent <= timer_.wait();
  if (flight.sends > flight.replies && is_prompt) timer_.was_lost();
  if (flight.sends - flight.replies > (is_prompt ? 1 : 0)) timer_.was_late(now() - flight.first_sent);
  window_.answered();
  remember(flight);
  on_progress();
}

void Exchange::Lane::remember(const Flight& flight) {
  if (flight.sends == 0) return;
  const bool resent = flight.sends > 1 || !flight.answer;
  const Instant quiet_at = !flight.answer ? flight.last_sent + network().timeout
                           : resent       ? now() + std::min(network().timeout, 4 * timer_.wait())
                                          : now() + duplicate_lifetime;
  std::optional<std::uint8_t> terminal = flight.answer ? std::optional(flight.answer->terminal) : std::nullopt;
  if (const auto known = terminals_.find(flight.to.byte()); !terminal && known != terminals_.end())
    terminal = known->second;
  const Request& request = flight.step.request;
  past_.push_back({flight.to,
                   {request.command, request.place},
                   resent,
                   quiet_at,
                   terminal,
                   std::max(flight.sends - flight.replies, 0),
                   flight.last_sent + network().patience(),
                   flight.answer ? now() - flight.first_sent : Duration{}});
  // Another section's request is remembered for as long as a reply to it is owed.
  const auto is_settled = [&](const Past& past) {
    return past.to == flight.to || past.owed == 0 || past.expires < now();
  };
  for (const auto kept = static_cast<std::ptrdiff_t>(remembered_requests + 2 * window_.size());
       std::ssize(past_) > kept;) {
    const auto oldest = std::find_if(past_.begin(), past_.end() - kept, is_settled);
    if (oldest == past_.end() - kept) break;
    past_.erase(oldest);
  }
}

}  // namespace shopwire::maxima
