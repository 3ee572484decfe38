#include "base/format.hpp"
#include "dct/frame.hpp"
#include "sim/dct/terminal.hpp"

// The simulated terminal's commands that set or report something other than its files and programs.

namespace shopwire::sim {
namespace {

bool has_digits(std::string_view text, std::size_t count) { return text.size() == count && all_digits(text); }

}  // namespace

DctTerminal::Result DctTerminal::set_switch(bool& setting, std::string_view text) {
  if (text != "0" && text != "1") return Result::format;
  setting = text == "1";
  return Result::ok;
}

DctTerminal::Result DctTerminal::set_clock(std::string_view text) {
  const auto wanted = DateTime::from_compact(text);
  if (!wanted || in_service_) return wanted ? Result::wrong_state : Result::format;
  drift_ = wanted->epoch() - utc();
  clock_set_ = true;
  return Result::ok;
}

DctTerminal::Result DctTerminal::set_polling(std::string_view text) {
  if (in_service_ || needs_download()) return in_service_ ? Result::invalid : Result::wrong_state;
  if (text.find_first_of("ABC") != 0 ||
      (text.size() != 1 && (text.size() != 3 || !all_digits(text.substr(1)) || text.substr(1) == "00")))
    return Result::format;
  queue_mode_ = text[0];
  records_per_poll_ = static_cast<std::size_t>(parse_integer(text.substr(1)).value_or(99));
  return Result::ok;
}

DctTerminal::Result DctTerminal::set_service(std::string_view text) {
  if (text == "1" && needs_download()) return Result::wrong_state;
  if (text == "0" && options_.quirks.stays_in_service) return Result::ok;
  if (text == "0" && in_service_) entry_under_way_ = 0;
  if (text == "1") entry_under_way_.reset();
  return set_switch(in_service_, text);
}

DctTerminal::Result DctTerminal::set_outputs(std::string_view text) {
  for (std::size_t at = 0; at < text.size(); at += 4) {
    if (text.size() % 4 != 0 || !all_digits(text) || text[at] > '7' || text[at + 1] > '2') return Result::format;
  }
  note("output", text);
  return Result::ok;
}

DctTerminal::Result DctTerminal::release(std::string_view text) {
  if (text != "XXXXX" && !has_digits(text, 5)) return Result::format;
  const std::size_t size = files_.contains('9') ? files_['9'].data.find(dct::rs) + 1 : 0;
  if (size == 0 || (text != "XXXXX" && !files_['9'].data.substr(0, size - 1).ends_with(text.substr(3))))
    return Result::not_found;
  files_['9'].data.erase(0, size);
  return Result::ok;
}

DctTerminal::Result DctTerminal::setting_command(char letter, std::string_view text) {
  if ((letter == '2' || letter == 'L') && text.size() > options_.quirks.longest_text) return Result::format;
  switch (letter) {
    case '0': reset(text == "1"); return Result::ok;
    case '2':
      if (question_) return Result::wrong_state;
      note("display", text);
      return Result::ok;
    case '4': return set_clock(text);
    case '5': return in_service_ ? Result::wrong_state : if_valid(has_digits(text, 1) && text != "0");
    case '8': return set_polling(text);
    case 'A': return set_service(text);
    case 'E': return set_outputs(text);
    case 'H': return if_valid(has_digits(text, 2) && text != "00");
    case 'I':
      if (text.size() < 3 || !all_digits(text.substr(0, 3))) return Result::format;
      variables_[std::stoi(std::string(text.substr(0, 3)))] = text.substr(3);
      return Result::ok;
    case 'K': return release(text);
    case 'P': return set_switch(enhanced_, text);
    default: return query_command(letter, text);
  }
}

DctTerminal::Result DctTerminal::query_command(char letter, std::string_view text) {
  if (options_.quirks.short_replies && std::string_view("36JR").find(letter) != std::string_view::npos) {
    reply_ = "\x01";
    return Result::ok;
  }
  switch (letter) {
    case '3': reply_ = enhanced_ ? "7526 V4.00" : "0400"; return Result::ok;
    case '6': reply_ = enhanced_ ? "15101" : "5410"; return Result::ok;
    case '7':
      reply_ = clock_set_ ? time().compact() : "000000000000";
      return needs_download() ? Result::wrong_state : Result::ok;
    case 'F': reply_ = strf("{:06}000000", free_memory()); return Result::ok;
    case 'J': reply_ = strf("J940011{}{:05}01", enhanced_ ? 1 : 0, options_.memory / 16); return Result::ok;
    case 'L': reply_ = 'L' + std::string(text); return Result::ok;
    case 'R': reply_ = std::string(16, '\0'); return Result::ok;
    case 'Q':
      if (has_digits(text, 3)) reply_ = 'Q' + variables_[std::stoi(std::string(text))];
      return if_valid(has_digits(text, 3));
    default: return if_valid(text.size() == 5 || text.size() == 8);
  }
}

}  // namespace shopwire::sim
