#include "formula/exchange.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"

namespace shopwire::formula {
namespace {

constexpr Duration longest_deletion = 60s;
/// More than any device's memory holds, so one that never ends is stopped.
constexpr std::size_t most_frames = 250'000;
constexpr std::size_t most_bytes = std::size_t{8} << 20;
constexpr int most_waiting = 8;
/// Noise does not damage a frame in the same way so many times in a row.
constexpr int times_to_believe_damage = 3;

/// From the STX that this device's address follows, if there is just one and the bytes end as a frame does.
std::string frame_in_noise(const std::string& noise, int address) {
  const std::string beginning{'\x02', static_cast<char>(address)};
  const std::size_t start = noise.find(beginning);
  const bool one_frame = start != std::string::npos && start == noise.rfind(beginning) && noise.ends_with('\r');
  return one_frame ? noise.substr(start) : "";
}

bool is_unfinished_frame(std::string_view bytes, int address) {
  return std::string{'\x02', static_cast<char>(address)}.starts_with(bytes.substr(0, 2)) && !bytes.ends_with('\r');
}

bool is_one_of(std::string_view body, Command first, Command second) {
  const CommandInfo* known = find_command(body);
  return known != nullptr && (known->command == first || known->command == second);
}

/// `times_stuck` is how often in a row the device has fallen silent, and then sent its last frame again when asked.
bool is_endless(const Transfer& transfer, std::size_t bytes, int times_stuck) {
  constexpr int most_times_stuck = 20;
  return transfer.frames.size() > most_frames || bytes > most_bytes || times_stuck > most_times_stuck;
}

/// How long to wait for the next frame. While a device deletes, the waits of all tries together cover the deletion.
Duration patience_for(bool deleting, Duration timeout, int retries) {
  return deleting ? std::max(timeout, longest_deletion / (3 * retries + 1)) : timeout;
}

/// A stray byte or two with nothing after them are no answer. More may be one at another speed. After `noise`, a byte
/// that looks stray may be a pair of digits.
std::optional<std::string> next_piece(Line& line, const Splitter& split, Duration wait, std::string_view noise = {}) {
  if (!noise.empty()) return line.receive(split, wait);
  constexpr std::size_t most_strays = 2;
  auto bytes = line.receive_past_strays(split, wait);
  return bytes && bytes->size() <= most_strays && std::ranges::all_of(*bytes, is_stray) ? std::nullopt : bytes;
}

bool is_download(std::string_view body) { return is_one_of(body, Command::download, Command::current_records); }

}  // namespace

void Exchange::send_command(int address, std::string_view command) {
  const CommandInfo* known = find_command(command);
  if (!is_satellite(address) && !settings_.allow_assumed && known != nullptr &&
      known->receiver == Receiver::satellite) {
    fail_with(ResultCode::address, Exit::usage,
              strf("{} is a satellite's command, and {} would take it for another", command[0], device_name(address)),
              "Satellites have the addresses 100 to 199");
  }
  clock().sleep(std::max(is_satellite(address) ? Duration{} : settings_.tx_sleep, deafness_[address].pause));
  line_.discard();
  last_command_ = command_text(command);
  downloading_ = is_download(command);
  line_.send(encode_frame({address, last_command_}, settings_.check));
}

void Exchange::send_byte(int address, char byte) {
  const Duration pause = std::max(is_satellite(address) ? Duration{} : settings_.ack_sleep, deafness_[address].pause);
  if (pause > Duration{}) clock().sleep(pause);
  line_.send({&byte, 1});
}

/// Noise loses an acknowledgement now and then, so only two misses close together count.
void Exchange::Deafness::note(bool missed_ack) {
  constexpr int weight_of_a_miss = 3;
  constexpr Duration first_pause = 20ms;
  constexpr Duration longest_pause = 450ms;
  evidence = missed_ack ? evidence + weight_of_a_miss : std::max(evidence - 1, 0);
  if (evidence < 2 * weight_of_a_miss - 1) return;
  evidence = 0;
  pause = std::clamp(3 * pause, first_pause, longest_pause);
}

std::optional<Frame> Exchange::read_frame(std::string bytes, int address, std::optional<int> also_from) const {
  if (!also_from || bytes.size() < 2 || (byte_at(bytes, 1) != address && byte_at(bytes, 1) != also_from))
    return parse_frame(bytes, settings_.check);
  // The manual's reply to L has the new address with the old one's sum.
  for (const int sender : {address, *also_from}) {
    bytes[1] = static_cast<char>(sender);
    if (auto frame = parse_frame(bytes, settings_.check)) return Frame{address, std::move(frame->text)};
  }
  return {};
}

Exchange::Heard Exchange::hear(int address, Duration timeout, bool after_command, std::optional<int> also_from) {
  std::optional<Heard> unannounced;
  using Kind = Heard::Kind;
  const Splitter split = [&](std::string_view bytes) { return split_frames(bytes, settings_.check); };
  Kind best = Kind::silence;
  std::string noise;
  Instant deadline = clock().now() + timeout;
  const Instant limit = clock().now() + 3 * timeout + line_.settings().wire_time(4 * longest_text);
  for (Duration wait = timeout; const auto bytes = next_piece(line_, split, wait, noise);
       wait = deadline - clock().now()) {
    auto frame = read_frame(*bytes, address, also_from);
    cut_by_timeout_ |= clock().now() >= deadline && is_unfinished_frame(*bytes, address);
    const bool stands_alone = best == Kind::silence;
    // A record may even hold what looks like a frame's end, and then arrives in pieces.
    if (!frame && !noise.empty()) frame = parse_frame(frame_in_noise(noise + *bytes, address), settings_.check);
    // An adapter may echo our own command. Line removes echoes, but not one that follows a stray byte.
    const bool is_answer = frame && frame->address == address && frame->text != last_command_;
    if (is_answer && !(after_command && stands_alone)) return {Kind::frame, frame->text};
    if (is_answer) unannounced = Heard{Kind::frame, frame->text, true};
    if (frame) {
      deadline = clock().now() + timeout;
    } else if (*bytes == std::string{ack} && stands_alone) {
      best = Kind::bare_ack;
      deadline = clock().now() + timeout;
    } else {
      // A NAK counts only if it stands alone. After noise, the real frame may still follow at once.
      best = *bytes == std::string{nak} && stands_alone ? Kind::refusal : Kind::noise;
      noise += *bytes;
      deadline = clock().now() + line_.frame_gap();
    }
    if (clock().now() >= limit) break;
  }
  return unannounced && best == Kind::silence ? *unannounced : Heard{best, frame_in_noise(noise, address)};
}

void Exchange::give_up(int address, Heard::Kind kind) const {
  const std::string who = device_name(address);
  if (kind == Heard::Kind::refusal)
    fail_with(ResultCode::no_service, Exit::refused, who + " refused the command",
              "If it refuses every command, 'shopwire doctor' tries the other values of CHECK");
  if (kind == Heard::Kind::noise && cut_by_timeout_) {
    fail(Failure::too_slow, Exit::garbled,
         strf("the answers of {} stayed garbled: a frame had begun, and not ended within {:g} s", who,
              to_seconds(settings_.timeout)),
         "A device may pause between its characters, so raise TIMEOUT in [formula]; 'shopwire doctor' measures it");
  }
  if (kind == Heard::Kind::noise)
    fail(Exit::garbled, strf("the answers of {} stayed garbled", who),
         "Check the line's settings with formula-find, and CHECK in [formula]");
  fail(Exit::silent, who + " did not answer",
       is_satellite(address) ? "Check its power and cable; formula-find lists those that answer"
                             : "Check that it is in its cradle; formula-find lists those that answer");
}

Exchange::Heard Exchange::open(int address, std::string_view command, Repeat repeat, Heard::Kind enough,
                               std::optional<int> also_from) {
  using Kind = Heard::Kind;
  Kind worst = Kind::silence;
  bool any_unanswered = false;
  cut_by_timeout_ = false;
  for (int attempt = 0; attempt <= settings_.retries; ++attempt) {
    send_command(address, command);
    Heard heard = hear(address, settings_.timeout, true, also_from);
    heard.doubtful = heard.doubtful || attempt > 0;
    if (heard.kind == Kind::frame && settings_.on_answer) settings_.on_answer(address);
    if (heard.kind >= enough && heard.kind != Kind::refusal) {
      // This may be the late answer to an earlier try. Then the answer to the last try is still to come, and must be
      // dropped, or we would take it for the answer to the next command.
      if (any_unanswered) line_.discard(settings_.timeout, settings_.timeout);
      return heard;
    }
    any_unanswered = any_unanswered || heard.kind <= Kind::bare_ack;
    if (repeat == Repeat::never && heard.kind != Kind::refusal) {
      if (any_unanswered) line_.discard(settings_.timeout, settings_.timeout);
      fail(Exit::unknown_outcome,
           strf("the answer of {} to command {} was lost", device_name(address), quote(command.substr(0, 1))));
    }
    worst = repeat == Repeat::never || heard.kind != Kind::silence ? heard.kind : worst;
  }
  give_up(address, worst);
}

std::string Exchange::send(int address, std::string_view body) {
  const CommandInfo* known = find_command(body);
  if (known == nullptr || known->answer == Answer::optional) return tell(address, body);
  if (known->answer == Answer::receipt_if_any) {
    Heard heard{Heard::Kind::noise};
    for (int tries = 0; tries <= settings_.retries && heard.kind == Heard::Kind::noise; ++tries)
      heard = open(address, body, known->repeat, Heard::Kind::bare_ack);
    if (heard.kind == Heard::Kind::noise) give_up(address, heard.kind);
    if (heard.kind == Heard::Kind::frame && heard.text != Status::accepted)
      fail_answer(address, known->what, heard.text);
    return word(Status::accepted);
  }
  if (known->answer != Answer::receipt) return ask(address, body, known->repeat);
  demand(address, body, known->what, known->repeat);
  return word(Status::accepted);
}

std::string Exchange::ask(int address, std::string_view command, Repeat repeat, std::optional<int> also_from) {
  return decompress(open(address, command, repeat, Heard::Kind::frame, also_from).text, settings_.order);
}

void Exchange::demand(int address, std::string_view command, std::string_view what, Repeat repeat) {
  if (const std::string answer = ask(address, command, repeat); answer != Status::accepted)
    fail_answer(address, what, answer);
}

std::string Exchange::tell(int address, std::string_view command) {
  const Heard heard = open(address, command, Repeat::never, Heard::Kind::bare_ack);
  if (heard.kind == Heard::Kind::noise)
    fail(Exit::unknown_outcome, strf("the answer of {} was garbled", device_name(address)));
  return decompress(heard.text, settings_.order);
}

bool Exchange::offer(int address, std::string_view command) {
  try {
    for (int tries = 0; tries <= settings_.retries; ++tries) {
      if (open(address, command, Repeat::safe, Heard::Kind::bare_ack).kind != Heard::Kind::noise) return true;
    }
  } catch (const Error& error) {
    if (error.code != Exit::refused && error.code != Exit::silent) throw;
    return error.code == Exit::refused;
  }
  give_up(address, Heard::Kind::noise);
}

Exchange::Heard Exchange::first_of_download(int address, Heard heard) {
  const auto is_status = [](const std::string& text) {
    return text == Status::accepted || text == Status::running || text == Status::deleted || text == Status::cleared ||
           (is_complaint(text) && text != Status::no_file);
  };
  for (int stale = 0; stale < 4 && heard.kind == Heard::Kind::frame && is_status(heard.text); ++stale) {
    // If another frame follows by itself, this word answered an earlier command. If the device repeats the word after
    // our NAK, it is a record.
    const Heard word = std::exchange(heard, hear(address, settings_.timeout));
    if (heard.kind != Heard::Kind::silence) continue;
    send_byte(address, nak);
    heard = hear(address, settings_.timeout);
    if (heard.kind == Heard::Kind::silence && is_complaint(word.text)) fail_answer(address, "the download", word.text);
    break;
  }
  return heard;
}

Exchange::Heard Exchange::insist_on_frame(int address, Heard heard, bool may_be_over, Transfer& transfer) {
  using Kind = Heard::Kind;
  std::string damaged;
  int times_alike = 0;
  // A device that has begun to send is known to be there, and starting again takes long, so it gets more tries.
  for (int tries_left = 3 * settings_.retries; heard.kind != Kind::frame; --tries_left) {
    if (may_be_over && heard.kind == Kind::silence) break;
    transfer.troubled = true;
    times_alike = std::exchange(damaged, heard.text) == heard.text ? times_alike + 1 : 1;
    if (!damaged.empty() && times_alike == times_to_believe_damage && downloading_) {
      transfer.damaged.insert(damaged);
      return {Kind::frame, damaged};
    }
    if (tries_left == 0) give_up(address, heard.kind == Kind::refusal ? Kind::noise : heard.kind);
    const bool was_silent = heard.kind < Kind::refusal;
    send_byte(address, nak);
    heard = hear(address, settings_.timeout);
    // If the frame was only late, a copy follows it. Acknowledging both would put us a frame ahead of the device.
    if (was_silent && heard.kind == Kind::frame) line_.discard(line_.frame_gap(), settings_.timeout);
  }
  return heard;
}

void Exchange::receive_all(int address, std::string_view command, const std::function<bool(std::string_view)>& is_last,
                           Transfer& transfer, Repeat repeat) {
  const auto ending = [&](const Strings& frames) { return is_last(frames.back()) ? Ending::surely : Ending::no; };
  receive_records(address, command, ending, transfer, repeat);
  if (!transfer.damaged.empty()) give_up(address, Heard::Kind::noise);
}

/// Keeps that frame, and any that wait behind it. Such a one is a copy, or it is the next because we are an
/// acknowledgement ahead. Keeping it and acknowledging once is safe in both cases.
Ending Exchange::take_frames(int address, Heard heard, const EndingJudge& ending, Transfer& transfer,
                             std::size_t& bytes) {
  using Kind = Heard::Kind;
  Ending end = Ending::no;
  for (int waiting = 0; heard.kind == Kind::frame; ++waiting) {
    bytes += heard.text.size();
    transfer.frames.push_back(std::move(heard.text));
    end = ending(transfer.frames);
    heard = end != Ending::no || waiting == most_waiting ? Heard{} : hear(address, {});
    if (heard.kind != Kind::silence) transfer.troubled = true;
  }
  return end;
}

Exchange::Heard Exchange::begin_transfer(int address, std::string_view command, Transfer& transfer, Repeat repeat) {
  Heard heard = open(address, command, repeat, Heard::Kind::bare_ack);
  transfer.troubled = heard.doubtful;
  if (!is_download(command)) return heard;
  // A device that missed our acknowledgement of an erase is still confirming that, and has not taken this command.
  const auto confirms_erase = [&] {
    return heard.doubtful && (heard.text == Status::deleted || heard.text == Status::cleared);
  };
  for (int tries = 0; tries < settings_.retries && confirms_erase(); ++tries)
    heard = open(address, command, repeat, Heard::Kind::bare_ack);
  return first_of_download(address, heard);
}

void Exchange::receive_records(int address, std::string_view command, const EndingJudge& ending, Transfer& transfer,
                               Repeat repeat) {
  using Kind = Heard::Kind;
  Instant asked = clock().now();
  Heard heard = begin_transfer(address, command, transfer, repeat);
  const bool deleting = is_one_of(command, Command::erase, Command::erase_current);
  const Duration patience = patience_for(deleting, settings_.timeout, settings_.retries);
  const Instant waiting_ends = clock().now() + longest_deletion;
  Duration slowest{};
  std::size_t bytes = 0;
  int times_stuck = 0;
  for (Ending end = Ending::no;;) {
    slowest = std::max(slowest, clock().now() - asked);
    const bool was_silent = heard.kind == Kind::silence;
    heard = insist_on_frame(address, std::move(heard), end != Ending::no, transfer);
    if (heard.kind != Kind::frame) return;
    const bool is_stuck = was_silent && !transfer.frames.empty() && heard.text == transfer.frames.back();
    if (!transfer.frames.empty()) deafness_[address].note(is_stuck);
    times_stuck = is_stuck ? times_stuck + 1 : 0;
    // The device has gone on after an end mark. That was a record, unless our acknowledgement was lost.
    if (end != Ending::no) transfer.troubled = true;
    end = take_frames(address, std::move(heard), ending, transfer, bytes);
    if (transfer.on_frame) transfer.on_frame(transfer.frames);
    if (settings_.on_answer) settings_.on_answer(address);
    if (line_.discard()) transfer.troubled = true;
    send_byte(address, ack);
    if (end == Ending::surely) return;
    if (is_endless(transfer, bytes, times_stuck) || (deleting && clock().now() > waiting_ends))
      fail(Failure::endless, Exit::garbled, strf("{} sends frames without end", device_name(address)));
    asked = clock().now();
    heard = hear(address, end == Ending::probably ? std::min(patience, 2 * (slowest + line_.frame_gap())) : patience);
  }
}

Strings Exchange::peek(int address, std::string_view command, const std::function<bool(std::string_view)>& is_heading) {
  Strings frames{open(address, command, Repeat::safe, Heard::Kind::frame).text};
  const bool is_over = frames[0] == Status::no_file || frames[0] == Status::end_of_transfer;
  if (!is_over && !(is_heading && is_heading(frames[0]))) return frames;
  send_byte(address, ack);
  if (Heard next = is_over ? Heard{} : hear(address, settings_.timeout); next.kind == Heard::Kind::frame)
    frames.push_back(std::move(next.text));
  return frames;
}

std::optional<Frame> Exchange::listen(Duration timeout) {
  const auto bytes = next_piece(
      line_, [&](std::string_view waiting) { return split_frames(waiting, settings_.check); }, timeout);
  if (!bytes || *bytes == std::string{ack}) return {};
  auto frame = parse_frame(*bytes, settings_.check);
  if (!frame) last_noise_ = *bytes;
  if (!frame)
    fail(Exit::garbled,
         strf("a record came garbled, and immediate mode cannot ask for it again: {}", to_hex(bytes_of(*bytes))));
  if (settings_.on_answer) settings_.on_answer(frame->address);
  return frame;
}

}  // namespace shopwire::formula
