#include "base/text.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

constexpr std::string_view blanks = " \t";

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string shift_letters(std::string_view text, char from, char to) {
  std::string result(text);
  for (char& c : result) {
    if (c >= from && c < from + 26) c = static_cast<char>(c - from + to);
  }
  return result;
}

}  // namespace

std::string_view trim_end(std::string_view text) { return text.substr(0, text.find_last_not_of(blanks) + 1); }

std::string_view trim(std::string_view text) {
  text = trim_end(text);
  return text.empty() ? text : text.substr(text.find_first_not_of(blanks));
}

std::string lower(std::string_view text) { return shift_letters(text, 'A', 'a'); }
std::string upper(std::string_view text) { return shift_letters(text, 'a', 'A'); }

bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

Strings split(std::string_view text, char separator) {
  Strings pieces;
  for (std::size_t start = 0;;) {
    const std::size_t end = text.find(separator, start);
    pieces.emplace_back(text.substr(start, end - start));
    if (end == std::string_view::npos) return pieces;
    start = end + 1;
  }
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> found;
  for (text = trim(text); !text.empty(); text = trim(text.substr(found.back().size()))) {
    found.push_back(text.substr(0, text.find_first_of(blanks)));
  }
  return found;
}

Strings command_words(std::string_view text) {
  Strings found;
  bool in_quotes = false;
  bool in_word = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!in_quotes && blanks.find(text[i]) != std::string_view::npos) {
      in_word = false;
      continue;
    }
    if (!in_word) found.emplace_back();
    in_word = true;
    if (text[i] != '"') {
      found.back() += text[i];
    } else if (in_quotes && text.substr(i, 2) == "\"\"") {
      found.back() += text[++i];
    } else {
      in_quotes = !in_quotes;
    }
  }
  if (in_quotes) fail(Exit::usage, "a double quote is never closed");
  return found;
}

std::string command_line(std::span<const std::string> arguments) {
  Strings shown;
  for (const std::string& word : arguments) {
    const bool plain = !word.empty() && word.find_first_of(" \t\"") == std::string::npos;
    shown.push_back(plain ? word : '"' + replace_all(word, "\"", "\"\"") + '"');
  }
  return join(shown, " ");
}

std::string join(std::span<const std::string> pieces, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (i > 0) text += separator;
    text += pieces[i];
  }
  return text;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

bool has_all_lines(std::string_view whole, std::string_view part) {
  const auto lines_in = [](std::string_view text) {
    return split(replace_all(replace_all(text, "\uFEFF", ""), "\r", ""), '\n');
  };
  Strings have = lines_in(whole);
  std::ranges::sort(have);
  const Strings wanted = lines_in(part);
  return std::ranges::all_of(wanted, [&](const std::string& line) {
    return line.empty() || std::binary_search(have.begin(), have.end(), line);
  });
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return {};
  return value;
}

std::int64_t require_integer(std::string_view what, std::string_view text, std::int64_t min, std::int64_t max) {
  const auto value = parse_integer(trim(text));
  if (!value || *value < min || *value > max) {
    fail(Exit::usage, strf("{} is {}, but must be a whole number from {} to {}", what, quote(text), min, max));
  }
  return *value;
}

int require_int(std::string_view what, std::string_view text, int min, int max) {
  return static_cast<int>(require_integer(what, text, min, max));
}

std::size_t require_choice(std::string_view what, std::string_view text, const std::vector<std::string_view>& choices) {
  const std::string wanted = lower(trim(text));
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (lower(choices[i]) == wanted) return i;
  }
  fail(Exit::usage, strf("{} is {}, but must be one of: {}", what, quote(text),
                         join(Strings(choices.begin(), choices.end()), ", ")));
}

std::vector<int> require_int_list(std::string_view what, std::string_view text, int min, int max) {
  std::vector<int> numbers;
  for (const std::string& piece : split(text, ',')) {
    const std::size_t dash = piece.find('-');
    const int first = require_int(what, piece.substr(0, dash), min, max);
    const int last = dash == std::string::npos ? first : require_int(what, piece.substr(dash + 1), first, max);
    for (int number = first; number <= last; ++number) {
      if (std::ranges::find(numbers, number) == numbers.end()) numbers.push_back(number);
    }
  }
  return numbers;
}

std::string int_list_text(std::span<const int> numbers) {
  constexpr std::size_t most_runs = 12;
  Strings runs;
  for (std::size_t first = 0; first < numbers.size();) {
    std::size_t last = first;
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    runs.push_back(first == last ? strf("{}", numbers[first]) : strf("{}-{}", numbers[first], numbers[last]));
    first = last + 1;
  }
  if (runs.size() > most_runs) {
    runs[most_runs - 2] = "...";
    runs.erase(runs.begin() + most_runs - 1, runs.end() - 1);
  }
  return join(runs, ",");
}

std::string nearest(std::string_view word, std::span<const std::string> candidates) {
  const std::string wanted = lower(word.substr(0, 64));
  const auto best = std::ranges::min_element(candidates, [&](const auto& a, const auto& b) {
    return edit_distance(wanted, lower(a)) < edit_distance(wanted, lower(b));
  });
  return best == candidates.end() ? "" : *best;
}

std::string quote(std::string_view text) {
  std::size_t length = 80;
  if (text.size() <= length) return strf("'{}'", text);
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;
  return strf("'{}...'", text.substr(0, length));
}

std::string counted(std::size_t count, std::string_view noun) {
  return strf("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace shopwire
