#include "base/format.hpp"
#include "dct/frame.hpp"
#include "sim/dct/terminal.hpp"

// The key commands whose operands are known, and the transactions that they make.

namespace shopwire::sim {

using namespace dct;

namespace {

/// `record` is of File 0, or 0 for a program that the host has sent.
std::string function_id(int record, bool enhanced, bool interactive) {
  if (enhanced) return strf("{}{:02X}", interactive ? 'I' : 'B', record == 0 ? 0xFC : record);
  // In 7525 mode the IDs count from 0, and the badge and the fast clock change places.
  const int id = record == 0 ? 31 : record == DctTerminal::badge_record ? 30 : record == 30 ? 29 : record - 1;
  return strf("{:02}", id + (interactive ? 50 : 0));
}

}  // namespace

bool DctTerminal::start_program(int record, Strings inputs, Instant now) {
  if (needs_download() || record < 1) return false;
  const Strings programs = split(files_['0'].data, rs);
  const auto index = static_cast<std::size_t>(record);
  return run(index + 1 < programs.size() ? programs[index] : ":9", record, std::move(inputs), now) == Result::ok;
}

/// What the step adds to the record; nothing if the operator's entry is refused.
std::optional<std::string> DctTerminal::run_step(std::string_view step, Strings& inputs) {
  const char code = step[1];
  const std::string_view operands = step.substr(2);
  if (step[0] == ':' && code == '6') note("display", operands);
  if (step[0] == ':' && code == '0') {
    const Strings messages = split(files_['8'].data, rs);
    const auto number = static_cast<std::size_t>(parse_integer(operands).value_or(0));
    note("display", number < messages.size() ? messages[number] : "");
  }
  if (step[0] != ':' || code < '1' || code > '4') return "";
  const auto length = static_cast<std::size_t>(parse_integer(operands.substr(0, 2)).value());
  const char list = operands[2];
  const bool must_be_listed = operands[3] == '1';
  const std::string listed = files_.contains(list) && list != '0' ? rs + files_[list].data : "";
  std::string entry;
  if (!inputs.empty()) {
    entry = inputs.front();
    inputs.erase(inputs.begin());
  } else if (!scripted_inputs_.empty()) {
    entry = scripted_inputs_.front();
    scripted_inputs_.pop_front();
  } else if (must_be_listed && listed.size() > 1) {
    const Strings members = split(listed.substr(1, listed.size() - 2), rs);
    entry = members[dice_.below(members.size())];
  } else {
    while (entry.size() < length) entry += static_cast<char>(dice_.between('0', '9'));
  }
  if (operands.size() > 4 && operands[4] == '1' && entry.size() < length) entry.insert(0, length - entry.size(), '0');
  if (length > 0 && entry.size() != length) return {};
  if (code == '2' && entry.find_first_not_of("0123456789 -.+#%/$&*") != std::string::npos) return {};
  if (list != '0' && (listed.find(rs + entry + rs) != std::string::npos) != must_be_listed) return {};
  variables_[0] = entry;
  return entry;
}

DctTerminal::Result DctTerminal::run(std::string_view program, int record, Strings inputs, Instant now) {
  if (!in_service_ || question_ || needs_download()) return Result::wrong_state;
  std::string data;
  bool automatic = true;
  bool makes_record = false;
  while (!program.empty()) {
    const std::string_view step = program.substr(0, program.find_first_of(":;", 1));
    program.remove_prefix(step.size());
    if (step.size() < 2 || step.find_first_of(":;") != 0) return Result::format;
    const bool entry = step[0] == ':' && step[1] >= '1' && step[1] <= '4';
    if (entry && (step.size() < 6 || !all_digits(step.substr(2, 4)))) return Result::format;
    if (step.starts_with(":A")) automatic = step == ":A1";
    const auto added = run_step(step, inputs);
    if (!added) {
      note("refused", step);
      return Result::ok;
    }
    if (automatic) data += *added;
    makes_record = makes_record || entry || step == ";0";
  }
  return !makes_record || !automatic || submit(record, data, now) ? Result::ok : Result::no_space;
}

bool DctTerminal::submit(int record, const std::string& data, Instant now) {
  std::string& queue = files_['9'].data;
  const auto id = [&](bool interactive) {
    return function_id(record, enhanced_, interactive && !options_.quirks.plain_interactive_ids);
  };
  const std::string number =
      options_.quirks.binary_sequence ? std::string{static_cast<char>(sequence_), '\0'} : strf("{:02}", sequence_);
  const std::string rest =
      data + (options_.stamp ? time().compact().substr(6) : "") + (options_.sequence ? number : "") + rs;
  const bool interactive = queue_mode_ == 'C' || (queue_mode_ == 'A' && queue.empty());
  if (!interactive && queue.size() + id(false).size() + rest.size() > files_['9'].size) return false;
  sequence_ = (sequence_ + 1) % 100;
  if (interactive) question_ = Question{id(true) + rest, id(false) + rest, now + options_.timer_a};
  if (!interactive) queue += id(false) + rest;
  options_.ledger(strf("{} {}", address_, shown_text(rest.substr(0, rest.size() - 1))));
  return true;
}

bool DctTerminal::ask_validation(const std::string& name, const std::string& data, Instant now) {
  if (!in_service_ || question_) return false;
  question_ = Question{strf("V01{}1{:02}{}{}", name.size() == 1 ? name : rs + name + rs, data.size(), data, rs),
                       {},
                       now + options_.timer_a};
  return true;
}

}  // namespace shopwire::sim
