#include "dct/exchange.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"

namespace shopwire::dct {
namespace {

constexpr Duration longest_busy = 60s;
constexpr Duration status_lifetime = 200ms;
/// The longest turnaround that a terminal can be set to, and a little more.
constexpr Duration second_answer_within = 120ms;

Heard::Kind kind_of(std::string_view bytes) {
  if (bytes.size() != 1) return Heard::Kind::noise;
  return bytes[0] == ack   ? Heard::Kind::accepted
         : bytes[0] == nak ? Heard::Kind::refused
         : bytes[0] == dc1 ? Heard::Kind::wants_download
         : bytes[0] == dc3 ? Heard::Kind::no_download
                           : Heard::Kind::noise;
}

bool may_answer_with_records(Command command) {
  return command == Command::read_file || command == Command::link_test || command == Command::variable ||
         command == Command::peek || command == Command::routine_allocate || command == Command::routine_status ||
         command == Command::unknown;
}

}  // namespace

std::string terminal_name(char address) { return strf("terminal {}", address); }

void for_each_terminal(std::string_view addresses, const std::function<void(char)>& work) {
  for_each_device(std::vector<int>(addresses.begin(), addresses.end()),
                  [&](int address) { work(static_cast<char>(address)); });
}

void Exchange::give_up(char address, Heard::Kind kind) {
  const std::string who = terminal_name(address);
  if (kind == Heard::Kind::silence)
    fail(Exit::silent, who + " did not answer", "Check its power, address and cable; dct-find lists those that answer");
  if (kind == Heard::Kind::refused) fail(Exit::refused, who + " refused the command", "Its microcode may not have it");
  fail(Exit::garbled, strf("the answers of {} stayed garbled", who),
       "Check the line's settings, and that no two terminals share an address");
}

Heard Exchange::transact(const std::string& frame, bool expects_data, Duration timeout) {
  last_status_.reset();
  if (line_.discard()) doubtful_until_ = clock().now() + settings_.timeout;
  line_.send(frame);
  const auto bytes = line_.receive_past_strays(split_frames, timeout);
  // Our own sending may have left a stray byte.
  if (!bytes || (bytes->size() == 1 && is_stray(bytes->front()))) {
    doubtful_until_ = clock().now() + 2 * settings_.timeout;
    // If two terminals in a row are silent, a late answer could come from either. We note that as `broadcast`.
    silent_ = silent_ == 0 || silent_ == frame[1] ? frame[1] : broadcast;
    return {};
  }
  Heard heard{kind_of(*bytes)};
  if (auto text = parse_reply(*bytes)) heard = {Heard::Kind::data, std::move(*text)};
  if (heard.kind == Heard::Kind::noise && unchecked_reply(*bytes).value_or("").ends_with(rs)) heard.damaged = *bytes;
  // One flipped bit turns STX into ACK, so where data is due, an ACK counts only if nothing follows it.
  if ((heard.kind == Heard::Kind::noise || (heard.kind == Heard::Kind::accepted && expects_data)) &&
      line_.discard(line_.frame_gap(), settings_.timeout))
    heard = {Heard::Kind::noise};
  if (heard.kind != Heard::Kind::noise && !has_answered(frame[1])) known_ += frame[1];
  if (heard.kind != Heard::Kind::noise && settings_.on_answer) settings_.on_answer(frame[1]);
  return heard;
}

Heard Exchange::poll(char address) {
  const bool after_anothers_silence = clock().now() < doubtful_until_ && silent_ != 0 && silent_ != address;
  Heard heard = poll_once(address);
  if (heard.kind == Heard::Kind::noise && after_anothers_silence) heard = poll_once(address);
  const std::string damaged = heard.damaged;
  if (damaged.empty()) return heard;
  heard = poll_once(address);
  if (heard.damaged != damaged) return heard;
  // A status with a right checksum shows that the line and its settings are not to blame.
  status(address);
  return poll_once(address, damaged);
}

Heard Exchange::poll_once(char address, std::string_view tolerated) {
  Heard heard = transact(encode_poll(address), true, settings_.timeout);
  if (!tolerated.empty() && heard.damaged == tolerated)
    heard = {Heard::Kind::data, unchecked_reply(tolerated).value(), heard.damaged};
  // A late copy of a status is no block, and acknowledging it would release the real one.
  if (heard.kind == Heard::Kind::data && !heard.text.ends_with(rs) && Status::parse(heard.text)) {
    line_.discard(line_.frame_gap(), settings_.timeout);
    heard = {Heard::Kind::noise};
  }
  // Replies carry no address. One that follows a silence may be a late one to an earlier poll, and one that equals the
  // last may be a stray copy; if so, the real answer is still to come.
  if (heard.kind == Heard::Kind::data) {
    const bool copy = std::exchange(last_block_, heard.text) == heard.text;
    const bool doubtful = clock().now() < std::exchange(doubtful_until_, {});
    const bool may_be_anothers = doubtful && silent_ != 0 && silent_ != address;
    silent_ = 0;
    if (line_.discard(doubtful || copy ? std::min(second_answer_within, settings_.timeout) : Duration{},
                      settings_.timeout) ||
        may_be_anothers) {
      line_.discard(line_.frame_gap(), settings_.timeout);
      heard = {Heard::Kind::noise};
    }
  }
  if (heard.kind == Heard::Kind::noise) line_.send({&nak, 1});
  return heard;
}

bool Exchange::release() {
  const bool alone = !line_.discard();
  if (!alone) line_.discard(line_.frame_gap(), settings_.timeout);
  line_.send({alone ? &ack : &nak, 1});
  return alone;
}

Heard Exchange::attempt(char address, std::string_view body) {
  if (!has_answered(address)) take_break();
  const bool expects_data = Traits::of(body).answer == Traits::Answer::data;
  Heard heard = transact(encode_command(address, body), expects_data && command_of(body) != Command::unsolicited_on,
                         settings_.timeout);
  // This is a late answer to a poll, and acknowledging it would release transactions that nobody has saved.
  if (heard.kind == Heard::Kind::data && heard.text.ends_with(rs) && !may_answer_with_records(command_of(body)))
    heard = {Heard::Kind::noise};
  if (heard.kind == Heard::Kind::data) line_.send({&ack, 1});
  if (heard.kind == Heard::Kind::noise && expects_data) line_.send({&nak, 1});
  return heard;
}

Heard Exchange::peek(char address, std::string_view body) {
  Heard heard = transact(encode_command(address, body), true, settings_.timeout);
  if (heard.kind != Heard::Kind::data && heard.kind != Heard::Kind::noise) return heard;
  line_.send({&nak, 1});
  line_.discard(std::min(second_answer_within, settings_.timeout), settings_.timeout);  // It may send it again.
  return heard;
}

bool Exchange::seems_present(char address) {
  const Heard heard = transact(encode_command(address, body_of(Command::status)), true,
                               std::min(second_answer_within, settings_.timeout));
  if (heard.kind == Heard::Kind::data) line_.send({Status::parse(heard.text) ? &ack : &nak, 1});
  return heard.kind != Heard::Kind::silence;
}

void Exchange::expect_stray_answer() {
  doubtful_until_ = clock().now() + settings_.timeout;
  silent_ = broadcast;
}

int Exchange::tries_for(char address) const { return 1 + settings_.retries * (has_answered(address) ? 2 : 1); }

std::string Exchange::query(char address, std::string_view body) {
  const Command command = command_of(body);
  Heard::Kind worst = Heard::Kind::silence;
  for (int tries = tries_for(address); tries > 0; --tries) {
    Heard heard = attempt(address, body);
    if (command == Command::unsolicited_on &&
        (heard.kind == Heard::Kind::wants_download || heard.kind == Heard::Kind::no_download))
      return {heard.kind == Heard::Kind::wants_download ? dc1 : dc3};
    if (heard.kind == Heard::Kind::data && (command != Command::status || Status::parse(heard.text)))
      return std::move(heard.text);
    if (heard.kind == Heard::Kind::accepted && command != Command::status) confirm(address, body);
    if (heard.kind != Heard::Kind::silence) worst = heard.kind;
  }
  give_up(address, worst);
}

Status Exchange::status(char address) {
  Status status = Status::parse(query(address, body_of(Command::status))).value();
  last_status_ = LastStatus{address, status, clock().now()};
  if (settings_.on_status) settings_.on_status(address, status);
  return status;
}

Status Exchange::recent_status(char address) {
  const bool is_recent =
      last_status_ && last_status_->address == address && clock().now() - last_status_->time < status_lifetime;
  return is_recent ? last_status_->status : status(address);
}

Status Exchange::settled_status(char address) {
  const Instant deadline = clock().now() + longest_busy;
  for (;; clock().sleep(50ms)) {
    Status now = status(address);
    if (!now.busy()) return now;
    if (clock().now() >= deadline)
      fail(Exit::no_result, strf("{} is still busy with command {} after {:g} s", terminal_name(address), now.command(),
                                 to_seconds(longest_busy)));
  }
}

void Exchange::deliver(char address, std::string_view body, const std::function<bool()>& arrived) {
  // After a lost answer, only the status tells whether the command arrived, and a break could change the status.
  if (settings_.at_break && !has_answered(address)) status(address);
  const std::string name = command_name(body);
  const auto fail_unknown = [&](const std::string& why) {
    fail(Exit::unknown_outcome,
         strf("command {} was sent to {}, its answer was lost, and {}", name, terminal_name(address), why),
         "Look at the terminal before repeating it");
  };
  Heard::Kind worst = Heard::Kind::silence;
  for (int tries = tries_for(address); tries > 0; --tries) {
    const Heard::Kind kind = attempt(address, body).kind;
    if (kind == Heard::Kind::accepted) return;
    if (kind != Heard::Kind::silence) worst = kind;
    if (kind == Heard::Kind::refused || (Traits::of(body).repeatable && !arrived)) continue;
    bool has_it = false;
    const auto look = [&] { has_it = arrived ? arrived() : settled_status(address).command() == name; };
    if (const auto error = failure_of(look, concerns_one_device)) fail_unknown(error->cause);
    if (has_it && arrived) return;
    if (has_it) fail_unknown("the status may be that of an earlier one");
  }
  give_up(address, worst);
}

void Exchange::confirm(char address, std::string_view body) {
  const Status now = settled_status(address);
  if (now.failed())
    fail(Exit::refused,
         strf("{} did not carry out command {}: {}", terminal_name(address), command_name(body), now.meaning()));
}

void Exchange::execute(char address, std::string_view body, const std::function<bool()>& arrived) {
  deliver(address, body, arrived);
  if (command_of(body) != Command::set_variables) confirm(address, body);
}

void Exchange::execute_once(char address, std::string_view body) {
  // A NAK says that the frame was not taken, so that is no lost answer.
  Heard::Kind kind = Heard::Kind::refused;
  for (int tries = tries_for(address); tries > 0 && kind == Heard::Kind::refused; --tries)
    kind = attempt(address, body).kind;
  if (kind != Heard::Kind::accepted) give_up(address, kind);
  confirm(address, body);
}

void Exchange::send_only(char address, std::string_view body) {
  last_status_.reset();
  line_.discard();
  line_.send(encode_command(address, body));
  line_.drain();
}

}  // namespace shopwire::dct
