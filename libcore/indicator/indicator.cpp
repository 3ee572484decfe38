#include "indicator/indicator.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::indicator {
namespace {

/// A streamed record that has waited longer than this is no longer the weight on the scale.
constexpr Duration stale_after = 500ms;
constexpr std::size_t longest_record = 32;
constexpr Duration pause_between_requests = 50ms;

/// Replaces `reading` by the last of the records that have arrived since.
void skip_to_newest(Line& line, Reading& reading, Instant deadline) {
  while (line.clock().now() < deadline) {
    const auto frame = line.receive_whole(split_direct, {});
    if (!frame) return;
    reading = parse_direct(*frame).value_or(reading);
  }
}

}  // namespace

std::string Indicator::name(int address) const { return networked() ? strf("scale {}", address) : "the indicator"; }

void Indicator::fail_silent(int address) const {
  fail(Exit::silent, strf("{} sent nothing within {:g} s", name(address), to_seconds(settings_.timeout)),
       strf("Check its cable, that it is set to {}, and that --mode is the one it is in", line_.settings()));
}

void Indicator::fail_garbled(int address) const {
  if (is_clean_text(last_frame_)) {
    fail(Exit::garbled,
         strf("what {} sent stayed garbled: {} is no BASE or repeater record", name(address),
              quote(printable(last_frame_))),
         "It is clean text, so the line's settings are right. Set the scale to send one of those records, if it can");
  }
  fail(Exit::garbled, strf("what {} sent stayed garbled", name(address)),
       strf("Check that it is set to {}; --trace FILE shows the bytes", line_.settings()));
}

Indicator::Answer Indicator::interpret(std::string_view frame, Command command, int address) const {
  using Kind = Answer::Kind;
  if (is_filler(frame)) return {};
  std::optional<Reading> reading;
  std::string answer(1, frame.back());
  if (networked()) {
    const auto reply = parse_network(frame);
    if (!reply) return {Kind::garbled};
    if (reply->address != address || reply->command != static_cast<char>(command)) return {};
    answer = reply->answer;
    reading = parse_record(answer);
    if (reading) reading->address = address;
  } else {
    reading = parse_direct(frame);
  }
  // Without a check, a byte of a damaged record must not pass for an answer.
  const bool alone = networked() || command != Command::read || is_filler(frame.substr(0, frame.size() - 1));
  if (alone && answer == std::string(1, nak)) return {Kind::refused};
  if (command == Command::read) return reading ? Answer{Kind::record, *reading} : Answer{Kind::garbled};
  if (answer == std::string(1, ack)) return {Kind::accepted};
  return {reading || settings_.mode == Mode::continuous ? Kind::silence : Kind::garbled};
}

Indicator::Answer Indicator::ask(Command command, int address, Duration wait) {
  line_.discard();
  line_.send(encode_request(command, networked() ? std::optional(address) : std::nullopt,
                            settings_.send_cr && (command != Command::read || !settings_.read_without_cr)));
  return await_answer(command, address, wait);
}

Indicator::Answer Indicator::outwait(Answer answer, int unanswered, Command command, int address, Instant deadline) {
  const Duration longest = settings_.timeout / (settings_.retries + 1) * 3 / 2;
  for (; unanswered > 0 && answer.kind > Answer::Kind::garbled; --unanswered) {
    const Answer next = await_answer(command, address, std::min(longest, deadline - line_.clock().now()));
    if (next.kind == Answer::Kind::silence) break;
    if (next.kind == Answer::Kind::record) answer = next;
  }
  return answer;
}

Indicator::Answer Indicator::await_answer(Command command, int address, Duration wait) {
  using Kind = Answer::Kind;
  const Splitter split = networked() ? split_network : split_direct;
  Clock& clock = line_.clock();
  Answer answer;
  Instant deadline = clock.now() + wait;
  while (const auto frame = line_.receive(split, deadline - clock.now())) {
    const Answer next = interpret(*frame, command, address);
    if (!is_filler(*frame)) last_frame_ = *frame;
    if (next.kind != Kind::silence) answer = next;
    if (answer.kind != Kind::silence && answer.kind != Kind::garbled) break;
    // Noise, or the tail of an older record, may come just before the real answer.
    if (answer.kind == Kind::garbled && command != Command::tare)
      deadline = std::min(deadline, clock.now() + 5 * line_.frame_gap());
    if (clock.now() >= deadline) break;
  }
  // Of two replies that came together, the second is the newer.
  for (int extra = 0; answer.kind == Kind::record && extra < 1000; ++extra) {
    const auto frame = line_.receive_whole(split, {});
    if (!frame) break;
    if (const Answer next = interpret(*frame, command, address); next.kind == Kind::record) answer = next;
  }
  return answer;
}

std::optional<Reading> Indicator::request_record(int address, Instant deadline) {
  using Kind = Answer::Kind;
  const Duration share = settings_.timeout / (settings_.retries + 1);
  int garbled = 0;
  int unanswered = 0;
  do {
    const Answer answer = outwait(ask(Command::read, address, std::min(share, deadline - line_.clock().now())),
                                  unanswered, Command::read, address, deadline);
    unanswered += answer.kind == Kind::silence ? 1 : 0;
    if (answer.kind == Kind::record) return answer.reading;
    if (answer.kind == Kind::refused)
      fail(Exit::refused, strf("{} refused the request for its weight", name(address)),
           "Check its mode, and SEND_CR in [indicator]");
    garbled += answer.kind == Kind::garbled ? 1 : 0;
  } while (garbled <= settings_.retries && line_.clock().now() < deadline);
  if (garbled > 0) fail_garbled(address);
  return {};
}

/// A few bytes that nothing follows, as at power-on, are not the beginning of the next record.
std::optional<std::string> Indicator::next_unasked(Instant deadline) {
  constexpr std::size_t most_strays = 3;
  Clock& clock = line_.clock();
  do {
    auto frame = line_.receive_whole(split_direct, std::min(deadline, clock.now() + stale_after / 2));
    if (frame) waiting_bytes_ = 0;
    if (frame && frame->size() > most_strays) return frame;
    if (std::exchange(waiting_bytes_, line_.unfinished()) != line_.unfinished()) waiting_since_ = clock.now();
    if (waiting_bytes_ > 0 && waiting_bytes_ <= most_strays && clock.now() - waiting_since_ >= stale_after)
      line_.receive(split_direct, {});
  } while (clock.now() < deadline);
  return {};
}

std::optional<Reading> Indicator::listen(Instant deadline) {
  bool garbled = false;
  while (const auto frame = next_unasked(deadline)) {
    if (settings_.mode == Mode::continuous && line_.lag() > stale_after) {
      line_.discard(line_.frame_gap());
      joined_stream_ = false;
    } else {
      // The first frame may be the tail of a record that began before we listened.
      const bool first = !std::exchange(joined_stream_, true) && settings_.mode == Mode::continuous;
      if (!is_filler(*frame)) last_frame_ = *frame;
      if (const auto reading = parse_direct(*frame)) return reading;
      garbled = garbled || (!first && !is_filler(*frame));
      if (garbled && settings_.mode == Mode::automatic) break;  // That weighing is lost, and the next is another's.
    }
    if (line_.clock().now() >= deadline) break;
  }
  const bool never_ends = line_.unfinished() > longest_record;
  if (never_ends) last_frame_ = line_.receive(split_direct, {}).value_or("");
  if (garbled || never_ends) fail_garbled(1);
  return {};
}

std::optional<Reading> Indicator::next_record(int address, Instant deadline) {
  const auto reading =
      settings_.mode == Mode::request || networked() ? request_record(address, deadline) : listen(deadline);
  if (reading && settings_.on_answer) settings_.on_answer(address);
  return reading;
}

Reading Indicator::weigh(int address, bool must_be_stable) {
  Clock& clock = line_.clock();
  const Instant deadline = clock.now() + settings_.timeout;
  const auto usable = [&](const Reading& reading) { return reading.weight && (reading.stable || !must_be_stable); };
  std::optional<Reading> last;
  do {
    std::optional<Reading> reading;
    try {
      reading = next_record(address, deadline);
    } catch (const Error& error) {
      // The deadline may fall in the middle of a record.
      if (!last || error.code != Exit::garbled || clock.now() < deadline) throw;
    }
    if (!reading) break;
    if (settings_.mode == Mode::continuous) skip_to_newest(line_, *reading, deadline);
    if (usable(*reading)) return *reading;
    last = reading;
    if (must_be_stable && settings_.at_break) settings_.at_break();
    if (must_be_stable && (settings_.mode == Mode::request || networked())) clock.sleep(pause_between_requests);
  } while (must_be_stable && clock.now() < deadline);
  if (!last) fail_silent(address);
  if (!last->weight) fail(Exit::no_result, strf("{} shows no weight: it is under or over its range", name(address)));
  fail(Exit::no_result,
       strf("the weight on {} was not stable within {:g} s", name(address), to_seconds(settings_.timeout)));
}

void Indicator::command(Command command, int address) {
  using Kind = Answer::Kind;
  const bool once = command == Command::tare;
  const int attempts = once ? 1 : settings_.retries + 1;
  const auto fail_unknown = [&](const std::string& why) {
    fail(Exit::unknown_outcome, strf("the tare was sent, and whether {} took it is unknown: {}", name(address), why),
         "A second tare would add to it; look with indicator-read first");
  };
  const Instant deadline = line_.clock().now() + settings_.timeout;
  bool garbled = false;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    Kind kind = Kind::silence;
    try {
      kind = outwait(ask(command, address, settings_.timeout / attempts), attempt, command, address, deadline).kind;
    } catch (const Error& error) {
      if (once && error.code != Exit::port) fail_unknown(error.cause);
      if (once) fail_at("the tare may have been sent", error);
      throw;
    }
    if (kind == Kind::accepted) return;
    if (kind == Kind::refused)
      fail(Exit::refused, strf("{} refused the command", name(address)),
           "The load may be moving, or outside the range that the command allows");
    garbled = garbled || kind == Kind::garbled;
  }
  if (once) fail_unknown(garbled ? "its answer was garbled" : "it did not answer");
  if (garbled) fail_garbled(address);
  fail_silent(address);
}

}  // namespace shopwire::indicator
