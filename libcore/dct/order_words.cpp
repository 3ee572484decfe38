#include "dct/order_words.hpp"

#include <array>

#include "base/format.hpp"
#include "base/usage.hpp"
#include "dct/files.hpp"
#include "dct/routine.hpp"

namespace shopwire::dct {
namespace {

using Words = const Strings&;

constexpr std::size_t longest_body = 246;
constexpr std::string_view any_file = "0123456789ae";

std::string text_of(std::span<const std::string> words, std::size_t longest = longest_body) {
  return require_text("the text", join(words, " "), longest);
}

std::string padded(std::string_view what, std::string_view text, int min, int max) {
  return strf("{:0{}}", require_int(what, text, min, max), std::to_string(max).size());
}

std::string file_and_records(std::string_view files, Words words) {
  std::string body = {require_file(words[0], files)};
  for (const std::string& record : std::span(words).subspan(1))
    body += require_text("the record", record, longest_body) + rs;
  return body;
}

std::string set_clock(Words words) { return words.empty() ? "" : DateTime::require(join(words, " ")).compact(); }

std::string polling(Words words) {
  constexpr std::string_view letters = "ABC";
  const char mode =
      letters[require_choice("the queue mode", words[0], {"interactive-buffered", "buffered", "interactive"})];
  return mode + (words.size() > 1 ? padded("the records in a poll", words[1], 1, 99) : "") + rs;
}

std::string allocate(Words words) {
  const char file = require_file(words[0], any_file);
  const auto size = static_cast<std::size_t>(
      require_int("the size", words[1], 1, file == '9' ? 999'999 : static_cast<int>(largest_file)));
  return strf("{}{}{}", file,
              allocation_text(size, words.size() > 2 && require_choice("the type", words[2], {"text", "numeric"}) == 1,
                              file == '9'),
              rs);
}

/// The text, then any of: tone, silent, stay, at=ROW,COLUMN. "file=F:N" in place of the text shows a stored record.
std::string answer(bool tone, Words words) {
  std::string source = '#' + require_text("the text", words[0], 80);
  if (source.find('@') != std::string::npos)
    fail(Exit::usage, "the text has @, which the terminal takes for a cursor position");
  if (const Strings parts = split(words[0], ':'); words[0].starts_with("file=") && parts.size() == 2) {
    // Two digits are the 7525's form. prepare_order() adds the enhanced one, which has four.
    const int number = require_int("the record", parts[1], 0, 9999);
    source = strf("${}{:0{}}", require_file(parts[0].substr(5), "2345678"), number, number < 100 ? 2 : 4);
  }
  bool stay = false;
  std::string position;
  for (const std::string& word : std::span(words).subspan(1)) {
    if (const Strings parts = split(word, ','); word.starts_with("at=") && parts.size() == 2) {
      position = strf("@{:02}{:02}", require_int("the row", parts[0].substr(3), 1, 2),
                      require_int("the column", parts[1], 1, 40));
      continue;
    }
    const std::size_t choice =
        require_choice("a word after the text", word, {"silent", "tone", "stay", "at=ROW,COLUMN"});
    tone = choice < 2 ? choice == 1 : tone;
    stay = stay || choice == 2;
  }
  return strf("{}{}{}{}", (tone ? 1 : 0) + (stay ? 2 : 0), source, position, rs);
}

std::string run_keys(Words words) {
  const std::string keys = text_of(words, 254);
  if (keys.find_first_of(":;") != 0) fail(Exit::usage, "key commands begin with : or ;");
  return keys + rs;
}

std::string outputs(Words words) {
  std::string body;
  for (const std::string& word : words) {
    const Strings parts = split(word, ':');
    if (parts.size() < 2 || parts.size() > 3)
      fail(Exit::usage, strf("{} is not like 0:set, 1:clear or 2:toggle:5", quote(word)));
    if (parts.size() == 3 && lower(parts[1]) != "toggle" && parse_integer(parts[2]) != 0)
      fail(Exit::usage, strf("{} has seconds, but only a toggle can be timed", quote(word)));
    body += strf("{}{}{}", require_int("the output", parts[0], 0, 7),
                 require_choice("its value", parts[1], {"clear", "set", "toggle"}),
                 padded("the seconds", parts.size() > 2 ? parts[2] : "0", 0, 99));
  }
  return body + rs;
}

std::string start_function(Words words) {
  const auto id = from_hex(words[0].size() == 1 ? '0' + words[0] : words[0]);
  if (!id || id->size() != 1)
    fail(Exit::usage, strf("the function is {}, but must be two hex digits, such as 1D", quote(words[0])));
  return to_hex(*id) + rs;
}

std::string set_variables(Words words) {
  std::string body;
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) fail(Exit::usage, strf("{} is not like 5=TEXT", quote(word)));
    const std::string value = require_text("the value", word.substr(equals + 1), longest_body);
    body += strf("{}{:03}{}{}", padded("the variable", word.substr(0, equals), 0, 998), value.size(), value, rs);
  }
  return body;
}

std::string routine_block(Words words) {
  const auto data = from_hex(join(std::span(words).subspan(1), " "));
  if (!data) fail(Exit::usage, "the block's data must be pairs of hex digits");
  return word_bytes(require_int("the block", words[0], 0, 65535)) + std::string(chars_of(*data));
}

std::string raw(Words words) {
  std::string body = parse_raw_text(words[0]);
  if (body.empty()) fail(Exit::usage, "the body is empty");
  return body;
}

std::string reset(Words words) {
  return std::to_string(words.empty() ? 0 : require_choice("the reset", words[0], {"warm", "cool"}));
}

std::string plain_text(Words words) { return text_of(words); }
std::string held_text(Words words) { return dc2 + text_of(words); }
std::string tone(Words words) { return padded("the length", words[0], 1, 9) + rs; }
std::string one_file(Words words) { return file_and_records(any_file, words) + rs; }
std::string added(Words words) { return file_and_records(loadable_files, words); }
std::string deleted(Words words) { return file_and_records(validation_files, words); }
std::string erased(Words words) { return (words[0] == "all" ? "0" : file_and_records("0234567", words)) + rs; }
std::string service(Words words) {
  return std::to_string(require_choice("the state", words[0], {"out", "in", "off", "on"}) % 2);
}
std::string unsolicited(Words words) { return strf("{}X", require_choice("the state", words[0], {"off", "on"})); }
std::string accept(Words words) { return answer(false, words); }
std::string reject(Words words) { return answer(true, words); }
std::string only_rs(Words /*words*/) { return {rs}; }
std::string turnaround(Words words) { return padded("the turnaround", words[0], 1, 99) + rs; }
std::string variable(Words words) { return padded("the variable", words[0], 0, 998) + rs; }
std::string set_variable(Words words) {
  return padded("the variable", words[0], 0, 998) + text_of(std::span(words).subspan(1));
}
std::string release(Words words) {
  return words[0] == "first" ? "XXXXX" : "000" + padded("the sequence number", words[0], 0, 99);
}
std::string routine_size(Words words) { return word_bytes(require_int("the size", words[0], 1, 65535)); }
std::string last_block(Words words) { return word_bytes(require_int("the block", words[0], 0, 65535)); }
std::string mode(Words words) {
  return strf("{}{}", require_choice("the mode", words[0], {"7525", "enhanced", "compat"}) % 2, rs);
}
std::string memory_address(Words words) { return word_bytes(require_int("the paragraph", words[0], 0, 65535)); }
std::string short_text(Words words) { return text_of(words, 8) + rs; }

constexpr auto all_words = std::to_array<OrderWord>({
    {"reset", "[warm|cool]", Command::reset, reset},
    {"status", "", Command::status},
    {"display", "TEXT...", Command::display, plain_text},
    {"display-hold", "TEXT...", Command::display, held_text, "show the text until something else is shown"},
    {"version", "", Command::version},
    {"set-clock", "[TIME...]", Command::set_clock, set_clock},
    {"tone", "N", Command::tone, tone},
    {"features", "", Command::features},
    {"clock", "", Command::clock},
    {"polling", "MODE [RECORDS]", Command::polling, polling},
    {"file-status", "F", Command::file_status, one_file},
    {"allocate", "F BYTES [numeric]", Command::allocate, allocate},
    {"add", "F RECORD...", Command::add_records, added},
    {"delete", "F RECORD...", Command::delete_records, deleted},
    {"erase", "F|all", Command::erase_file, erased},
    {"read", "F", Command::read_file, one_file},
    {"service", "in|out", Command::service, service},
    {"unsolicited", "on|off", Command::service, unsolicited, "send without being polled; Ethernet models only"},
    {"accept", "TEXT|file=F:N [HOW...]", Command::accept, accept},
    {"reject", "TEXT|file=F:N [HOW...]", Command::reject, reject},
    {"run", "KEYS...", Command::run_keys, run_keys},
    {"output", "N:VALUE[:SECONDS]...", Command::outputs, outputs},
    {"memory", "", Command::memory, only_rs},
    {"function", "HH", Command::function, start_function},
    {"turnaround", "MS", Command::turnaround, turnaround},
    {"set-variable", "N TEXT...", Command::set_variable, set_variable},
    {"set-variables", "N=TEXT...", Command::set_variables, set_variables},
    {"configuration", "", Command::configuration},
    {"release", "SEQUENCE|first", Command::release, release},
    {"link-test", "TEXT...", Command::link_test, plain_text},
    {"cfr-status", "", Command::routine_status},
    {"cfr-allocate", "PARAGRAPHS", Command::routine_allocate, routine_size},
    {"cfr-block", "N HEX...", Command::routine_block, routine_block},
    {"cfr-finish", "N", Command::routine_finish, last_block},
    {"mode", "7525|enhanced", Command::mode, mode},
    {"variable", "N", Command::variable, variable},
    {"peek", "PARAGRAPH", Command::peek, memory_address},
    {"v", "TEXT", Command::v, short_text},
    {"raw", "BODY", Command::unknown, raw, "any command, with <RS> and \\xHH; the service state is left to you"},
});

}  // namespace

std::string OrderWord::help() const {
  const CommandInfo& row = info(command);
  return strf("{}{}{}", row.bytes, row.bytes.empty() ? "" : ": ", own_help.empty() ? row.help : own_help);
}

std::span<const OrderWord> order_words() { return all_words; }

}  // namespace shopwire::dct
