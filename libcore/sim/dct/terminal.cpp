#include "sim/dct/terminal.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/bytes.hpp"
#include "base/format.hpp"
#include "dct/command_table.hpp"
#include "dct/frame.hpp"
#include "dct/replies.hpp"

// The terminal's states, its queue, and the commands that are not about files or programs.

namespace shopwire::sim {

using namespace dct;

DctTerminal::DctTerminal(char address, const DctOptions& options, Dice& dice)
    : address_(address),
      options_(options),
      dice_(dice),
      scripted_inputs_(options.inputs.begin(), options.inputs.end()),
      queue_mode_(options.queue_mode),
      enhanced_(options.enhanced),
      in_service_(options.loaded && !options.out_of_service),
      clock_set_(options.loaded),
      drift_(options.drift + DateTime::local(options.clock()).epoch() - utc()) {
  if (!options.loaded) return;
  std::string programs = std::string("140") + rs + ";0" + rs;
  for (int record = 2; record < badge_record; ++record) programs += std::string(":9") + rs;
  programs += std::string(":11000") + rs;
  std::string messages;
  for (int number = 0; number <= 10; ++number) messages += strf("MESSAGE {}{}", number, rs);
  files_ = {{'0', {400, false, programs}}, {'2', {1000}}, {'3', {1000}}, {'4', {1000}}, {'8', {200, false, messages}}};
  files_['9'] = {free_memory() - std::min<std::size_t>(free_memory() / 4, 8192)};
}

void DctTerminal::note(std::string_view what, std::string_view text) const {
  options_.ledger(strf("{} {} {}", what, address_, shown_text(text)));
}

std::string DctTerminal::encode(std::string_view text) const {
  std::string frame = encode_reply(text);
  if (!options_.quirks.sums_escapes) return frame;
  const std::string wire = escape(text);
  const ByteView bytes = bytes_of(wire);
  return frame.replace(frame.size() - 3, 2, strf("{:02X}", std::accumulate(bytes.begin(), bytes.end(), 0U) % 256));
}

/// Before the command with this body, an operator may complete what was begun while the terminal was in service.
void DctTerminal::finish_entry(std::string_view body, Instant now) {
  using Entry = DctQuirks::Entry;
  const Entry when = options_.quirks.entry_under_way;
  if (!entry_under_way_ || needs_download()) return;
  if ((when == Entry::after_next_status && *entry_under_way_ > 0) ||
      (when == Entry::just_before_wipe && Traits::of(body).wipes_transactions)) {
    submit(badge_record, "0000009999", now);
    entry_under_way_.reset();
  } else if (command_of(body) == Command::status) {
    ++*entry_under_way_;
  }
}

bool DctTerminal::needs_download() const {
  return !files_.contains('9') || !files_.contains('0') || !files_.contains('8') || files_.at('0').data.empty() ||
         files_.at('8').data.empty();
}

void DctTerminal::reset(bool cool) {
  first_status_ = true;
  on_ack_ = {};
  pending_program_.clear();
  if (question_ && queue_mode_ == 'A') question_->expires = {};
  if (!cool || options_.quirks.cool_reset_is_warm) return;
  files_.clear();
  question_.reset();
  in_service_ = enhanced_ = false;
  routine_state_ = 0;
  routine_paragraphs_ = 0;
}

void DctTerminal::lose_power(bool keeps_files) {
  drift_ = DateTime{}.epoch() - utc();
  if (!keeps_files) {
    for (const std::string& record : split(contents('9'), rs)) {
      if (!record.empty()) note("discarded", record);
    }
    sequence_ = 0;
  }
  reset(!keeps_files);
}

void DctTerminal::tick(Instant now) {
  if (!question_ || now < question_->expires) return;
  if (queue_mode_ == 'A' && files_.contains('9')) files_['9'].data += question_->buffered_form;
  if (queue_mode_ != 'A') note("discarded", question_->record);
  question_.reset();
}

std::string DctTerminal::poll(Instant now) {
  tick(now);
  on_ack_ = {};
  finish_entry("", now);
  if (now < restarting_until_) return {};
  if (needs_download()) return {dc1};
  if (!in_service_ && options_.quirks.ignores_polls_out_of_service) return {};
  if (question_ && !question_->polled) {
    on_ack_ = [this] {
      if (question_) question_->polled = true;
    };
    return encode(question_->record);
  }
  const std::string& queue = files_['9'].data;
  std::size_t size = 0;
  for (std::size_t records = 0; size < queue.size() && records < records_per_poll_; ++records) {
    const std::size_t next = queue.find(rs, size) + 1;
    if (size > 0 && encode_reply(queue.substr(0, next)).size() > frame_size_) break;
    size = next;
  }
  if (size == 0) return {nak};
  if (!options_.quirks.keeps_acknowledged) on_ack_ = [this, size] { files_['9'].data.erase(0, size); };
  return encode(queue.substr(0, size));
}

void DctTerminal::acknowledged() {
  if (const auto action = std::exchange(on_ack_, {})) action();
}

std::string DctTerminal::status() {
  const bool waiting = (question_ && !question_->polled) || (files_.contains('9') && !files_['9'].data.empty());
  const auto flag = [](bool value) { return value ? '1' : '0'; };
  const bool failed_since = std::exchange(failed_since_status_, false);
  return strf("{}{}{}{}{}{:2}{}{}{}9{}", flag(std::exchange(first_status_, false)),
              last_result_ != Result::ok ? '1'
              : last_was_broadcast_      ? '2'
                                         : '0',
              flag(needs_download()), flag(!in_service_), flag(failed_since || !enhanced_), last_command_,
              busy_ > 0 && busy_-- > 0 ? '7' : static_cast<char>(last_result_), last_file_, queue_mode_,
              flag(waiting && !options_.quirks.hides_queue));
}

std::string DctTerminal::command(std::string_view body, bool broadcast, Instant now) {
  const std::string name = command_name(body);
  const auto known = words("0 1 2 3 4 5 6 7 8 9A 9B 9C 9D 9E 9F A B C D E F G H I IM J9 K L MA MB MC MD P Q R V");
  const bool ethernet_only = body == "A0X" || body == "A1X";
  on_ack_ = {};
  if (now < restarting_until_) return {};
  finish_entry(body, now);
  if (name != "9F") dump_offset_ = 0;
  if (std::ranges::find(known, name) == known.end() || (ethernet_only && !options_.ethernet)) return {nak};
  if (name == "1") return encode_reply(status());
  if (ethernet_only) return body == "A0X" ? "" : std::string{needs_download() ? dc1 : dc3};
  reply_.reset();
  last_file_ = '0';
  const bool is_refused = std::ranges::count(options_.refused_commands, name) > 0;
  last_result_ = is_refused ? Result::invalid : execute(name, body.substr(name.size()), now);
  last_command_ = name;
  last_was_broadcast_ = broadcast;
  failed_since_status_ = failed_since_status_ || last_result_ != Result::ok;
  if (is_refused) return {ack};
  if (name == "0") {
    restarting_until_ = now + options_.quirks.reset_time;
    return {};
  }
  if (reply_) return encode(*reply_);
  const bool wanted_data = name == "9A" || name == "9F" || name == "F" || name == "Q" || name == "MB";
  return {wanted_data || (name == "IM" && last_result_ != Result::ok) ? nak : ack};
}

DctTerminal::Result DctTerminal::execute(const std::string& name, std::string_view text, Instant now) {
  const char letter = name[0];
  if (letter == 'M') return routine_command(name[1], text);
  if (name == "IM") return set_variables(text);
  if (letter == 'D') {
    pending_program_ += text;
    if (pending_program_.size() <= 255 && !text.ends_with(rs)) return Result::ok;
    const std::string program = std::exchange(pending_program_, {});
    return program.size() > 255 ? Result::format
                                : run(std::string_view(program).substr(0, program.size() - 1), 0, {}, now);
  }
  if (letter == '9' && name[1] != 'C' && name[1] != 'D') {
    if (!text.ends_with(rs)) return Result::format;
    text.remove_suffix(1);
  }
  if (letter == '9') return text.empty() ? Result::format : file_command(name[1], text[0], text.substr(1));
  if (std::string_view("58BCEFGHPQV").find(letter) != std::string_view::npos) {
    if (!text.ends_with(rs)) return Result::format;
    text.remove_suffix(1);
  }
  if (letter == 'B' || letter == 'C') return answer_question(name, text);
  if (letter != 'G') return setting_command(letter, text);
  const auto id = from_hex(text);
  if (!id || id->size() != 1) return Result::format;
  return start_program(id->front(), {}, now) ? Result::ok : Result::wrong_state;
}

DctTerminal::Result DctTerminal::answer_question(const std::string& name, std::string_view text) {
  if (text.size() < 2 || text[0] < '0' || text[0] > '3' || (text[1] != '#' && text[1] != '$')) return Result::format;
  const std::size_t digits = std::min(text.find('@'), text.size()) - 2;
  if (text[1] == '$' && digits != (enhanced_ ? 5 : 3)) return Result::format;
  if (!question_ || !question_->polled) return Result::wrong_state;
  question_.reset();
  note("answer", name + std::string(text));
  return Result::ok;
}

DctTerminal::Result DctTerminal::set_variables(std::string_view text) {
  if (!text.ends_with(rs)) return Result::format;
  for (const std::string& entry : split(text.substr(0, text.size() - 1), rs)) {
    if (entry.size() < 6 || !all_digits(entry.substr(0, 6)) ||
        parse_integer(entry.substr(3, 3)) != static_cast<std::int64_t>(entry.size() - 6))
      return Result::format;
    variables_[std::stoi(entry.substr(0, 3))] = entry.substr(6);
  }
  return Result::ok;
}

}  // namespace shopwire::sim
