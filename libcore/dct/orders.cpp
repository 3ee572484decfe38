#include "cli/dct/command_table.hpp"

#include "dct/files.hpp"
#include "dct/routine.hpp"

namespace shopwire::cli {
namespace {

using namespace dct;

using Words = const Strings&;

constexpr std::size_t longest_body = 246;
constexpr std::string_view any_file = "0123456789ae";

std::string text_of(std::span<const std::string> words, std::size_t longest = longest_body) {
  return require_text("the text", join(words, " "), longest);
}

std::string padded(std::string_view what, std::string_view text, int min, int max) {
  return strf("{:0{}}", require_int(what, text, min, max), std::to_string(max).size());
}

std::string records_for(std::string_view command, std::string_view files, Words words) {
  std::string body = std::string(command) + require_file(words[0], files);
  for (const std::string& record : std::span(words).subspan(1))
    body += require_text("the record", record, longest_body) + rs;
  return body;
}

std::string set_clock(Words words) { return words.empty() ? "4" : '4' + DateTime::require(join(words, " ")).compact(); }

std::string polling(Words words) {
  constexpr std::string_view letters = "ABC";
  const char mode =
      letters[require_choice("the queue mode", words[0], {"interactive-buffered", "buffered", "interactive"})];
  return std::string{'8', mode} + (words.size() > 1 ? padded("the records in a poll", words[1], 1, 99) : "") + rs;
}

std::string allocate(Words words) {
  const char file = require_file(words[0], any_file);
  const auto size = static_cast<std::size_t>(
      require_int("the size", words[1], 1, file == '9' ? 999'999 : static_cast<int>(largest_file)));
  return strf("9B{}{}{}", file,
              allocation_text(size, words.size() > 2 && require_choice("the type", words[2], {"text", "numeric"}) == 1,
                              file == '9'),
              rs);
}

/// The text, then any of: tone, silent, stay, at=ROW,COLUMN. "file=F:N" in place of the text shows a stored record.
std::string answer(char letter, Words words) {
  std::string source = '#' + require_text("the text", words[0], 80);
  if (source.find('@') != std::string::npos)
    fail(Exit::usage, "the text has @, which the terminal takes for a cursor position");
  if (const Strings parts = split(words[0], ':'); words[0].starts_with("file=") && parts.size() == 2) {
    // Two digits are the 7525's form, four the enhanced one; a terminal takes either.
    const int number = require_int("the record", parts[1], 0, 9999);
    source = strf("${}{:0{}}", require_file(parts[0].substr(5), "2345678"), number, number < 100 ? 2 : 4);
  }
  bool tone = letter == 'C';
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
  return strf("{}{}{}{}{}", letter, (tone ? 1 : 0) + (stay ? 2 : 0), source, position, rs);
}

std::string run_keys(Words words) {
  const std::string keys = text_of(words, 254);
  if (keys.find_first_of(":;") != 0) fail(Exit::usage, "key commands begin with : or ;");
  return 'D' + keys + rs;
}

std::string outputs(Words words) {
  std::string body = "E";
  for (const std::string& word : words) {
    const Strings parts = split(word, ':');
    if (parts.size() < 2 || parts.size() > 3)
      fail(Exit::usage, strf("{} is not like 0:set, 1:clear or 2:toggle:5", cite(word)));
    body += strf("{}{}{}", require_int("the output", parts[0], 0, 7),
                 require_choice("its value", parts[1], {"clear", "set", "toggle"}),
                 padded("the seconds", parts.size() > 2 ? parts[2] : "0", 0, 99));
  }
  return body + rs;
}

std::string start_function(Words words) {
  const auto id = from_hex(words[0].size() == 1 ? '0' + words[0] : words[0]);
  if (!id || id->size() != 1)
    fail(Exit::usage, strf("the function is {}, but must be two hex digits, such as 1D", cite(words[0])));
  return 'G' + to_hex(*id) + rs;
}

std::string set_variables(Words words) {
  std::string body = "IM";
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) fail(Exit::usage, strf("{} is not like 5=TEXT", cite(word)));
    const std::string value = require_text("the value", word.substr(equals + 1), longest_body);
    body += strf("{}{:03}{}{}", padded("the variable", word.substr(0, equals), 0, 998), value.size(), value, rs);
  }
  return body;
}

std::string routine_block(Words words) {
  const auto data = from_hex(join(std::span(words).subspan(1), " "));
  if (!data) fail(Exit::usage, "the block's data must be pairs of hex digits");
  return "MC" + word_bytes(require_int("the block", words[0], 0, 65535)) + std::string(chars_of(*data));
}

std::string raw(Words words) {
  std::string body = parse_raw_text(words[0]);
  if (body.empty()) fail(Exit::usage, "the body is empty");
  return body;
}

}  // namespace

std::vector<DctCommand> dct_commands() {
  return {
      {"reset", "[warm|cool]", "0: cool wipes the files, after saving the transactions",
       [](Words w) {
         return strf("0{}", w.empty() ? 0 : require_choice("the reset", w[0], {"warm", "cool"}));
       }},
      {"status", "", "1: the state, and the last command's result", [](Words) { return std::string("1"); }},
      {"display", "TEXT...", "2: show it for a while", [](Words w) { return '2' + text_of(w); }},
      {"display-hold", "TEXT...", "2: show it until something else is",
       [](Words w) {
         return std::string{'2', dc2} + text_of(w);
       }},
      {"version", "", "3: the microcode, as it comes", [](Words) { return std::string("3"); }},
      {"set-clock", "[TIME...]", "4: as 2026-12-20T10:30:00; the default is now", set_clock},
      {"tone", "N", "5: for N half seconds, 1-9", [](Words w) { return '5' + padded("the length", w[0], 1, 9) + rs; }},
      {"features", "", "6: display, memory and ports", [](Words) { return std::string("6"); }},
      {"clock", "", "7: the terminal's time", [](Words) { return std::string("7"); }},
      {"polling", "MODE [RECORDS]", "8: buffered, interactive or interactive-buffered", polling},
      {"file-status", "F", "9A: its size and free space", [](Words w) { return records_for("9A", any_file, w) + rs; }},
      {"allocate", "F BYTES [numeric]", "9B: after saving the transactions", allocate},
      {"add", "F RECORD...", "9C: add records to a file", [](Words w) { return records_for("9C", loadable_files, w); }},
      {"delete", "F RECORD...", "9D: delete records from a list, 2-7",
       [](Words w) { return records_for("9D", validation_files, w); }},
      {"erase", "F|all", "9E: empty a list, or all six",
       [](Words w) { return (w[0] == "all" ? "9E0" : records_for("9E", "0234567", w)) + rs; }},
      {"read", "F", "9F: a file's records", [](Words w) { return records_for("9F", any_file, w) + rs; }},
      {"service", "in|out", "A1, A0",
       [](Words w) {
         return strf("A{}", require_choice("the state", w[0], {"out", "in", "off", "on"}) % 2);
       }},
      {"unsolicited", "on|off", "A1X, A0X: Ethernet models only",
       [](Words w) {
         return strf("A{}X", require_choice("the state", w[0], {"off", "on"}));
       }},
      {"accept", "TEXT|file=F:N [HOW...]", "B: HOW is tone, silent, stay or at=ROW,COLUMN",
       [](Words w) { return answer('B', w); }},
      {"reject", "TEXT|file=F:N [HOW...]", "C: the same, with a tone unless silent",
       [](Words w) { return answer('C', w); }},
      {"run", "KEYS...", "D: key commands, such as :6Dept:20500", run_keys},
      {"output", "N:VALUE[:SECONDS]...", "E: digital output 0-7; set, clear or toggle", outputs},
      {"memory", "", "F: free bytes",
       [](Words) {
         return std::string{'F', rs};
       }},
      {"function", "HH", "G: start the stored program with this hex ID", start_function},
      {"turnaround", "MS", "H: 1-99", [](Words w) { return 'H' + padded("the turnaround", w[0], 1, 99) + rs; }},
      {"set-variable", "N TEXT...", "I: a user variable",
       [](Words w) { return 'I' + padded("the variable", w[0], 0, 998) + text_of(std::span(w).subspan(1)); }},
      {"set-variables", "N=TEXT...", "IM: several at once", set_variables},
      {"configuration", "", "J9: as it comes", [](Words) { return std::string("J9"); }},
      {"release", "SEQUENCE|first", "K: drop a transaction without saving it",
       [](Words w) {
         return w[0] == "first" ? std::string("KXXXXX") : "K000" + padded("the sequence number", w[0], 0, 99);
       }},
      {"link-test", "TEXT...", "L: the terminal must send it back", [](Words w) { return 'L' + text_of(w); }},
      {"cfr-status", "", "MA: the custom routine", [](Words) { return std::string("MA"); }},
      {"cfr-allocate", "PARAGRAPHS", "MB: needs --allow-assumed, as do the next two",
       [](Words w) { return "MB" + word_bytes(require_int("the size", w[0], 1, 65535)); }},
      {"cfr-block", "N HEX...", "MC", routine_block},
      {"cfr-finish", "N", "MD", [](Words w) { return "MD" + word_bytes(require_int("the block", w[0], 0, 65535)); }},
      {"mode", "7525|enhanced", "P",
       [](Words w) {
         return strf("P{}{}", require_choice("the mode", w[0], {"7525", "enhanced", "compat"}) % 2, rs);
       }},
      {"variable", "N", "Q: read a user variable",
       [](Words w) { return 'Q' + padded("the variable", w[0], 0, 998) + rs; }},
      {"peek", "PARAGRAPH", "R: shown in hex",
       [](Words w) { return 'R' + word_bytes(require_int("the paragraph", w[0], 0, 65535)); }},
      {"v", "TEXT", "V: its meaning is unknown, so the text is passed through",
       [](Words w) { return 'V' + text_of(w, 8) + rs; }},
      {"raw", "BODY", "any command, with <RS> and \\xHH; the service state is left to you", raw},
      {"script", "FILE", "a command from each line, over one open port; # begins a comment", nullptr},
  };
}

}  // namespace shopwire::cli
