#include "base/garbled.hpp"

#include <algorithm>
#include <map>

namespace shopwire {
namespace {

constexpr std::u32string_view small_letters = U"àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßœ";
constexpr std::u32string_view capital_letters = U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝŸŒ";
/// So many words are enough to judge a file.
constexpr std::size_t most_words = 2000;

bool is_among(char32_t point, std::u32string_view set) { return set.find(point) != std::u32string_view::npos; }
bool is_small(char32_t point) { return (point >= 'a' && point <= 'z') || is_among(point, small_letters); }
bool is_capital(char32_t point) { return (point >= 'A' && point <= 'Z') || is_among(point, capital_letters); }
bool is_letter(char32_t point) { return is_small(point) || is_capital(point); }

enum class Fit { neutral, natural, odd };

Fit fit_of_letter(char32_t before, char32_t point, char32_t after) {
  if (point == U'œ') return is_among(after, U"ui") ? Fit::natural : Fit::odd;
  const bool ends_word = !is_letter(after);
  if (is_capital(before) && ends_word && is_among(point, U"ÔÂÎÛëãê")) return Fit::odd;
  // A program that knows only ASCII makes JAMóN of jamón, and that is no sign of the rare JAMÛN.
  if (is_capital(point) && !is_small(before) && !ends_word && is_among(point, U"ÛÒÌÙÎÏË")) return Fit::neutral;
  if (is_capital(point)) return is_small(before) ? Fit::odd : Fit::natural;
  return is_capital(before) && is_capital(after) && point != U'ß' ? Fit::odd : Fit::natural;
}

/// An apostrophe stands before a word that begins with a vowel, as in l’oli, or before an ending such as ’s. Elsewhere
/// between small letters it is likely to be Mac Roman's í.
bool suits_apostrophe(char32_t before, std::u32string_view rest) {
  if (rest.empty() || !is_small(rest[0])) return true;
  if (rest.size() == 1) return is_among(rest[0], U"sdlmt") || (rest[0] == 'n' && is_among(before, U"aeiouk"));
  if (rest == U"as" || rest == U"os") return false;
  return rest.size() == 2 || !is_among(rest[0], U"bcdfgjklmnpqrstvwxz");
}

/// How well the character at `at`, which is not ASCII, suits its place in the word.
Fit fit_of(std::u32string_view word, std::size_t at) {
  const char32_t point = word[at];
  const char32_t before = at > 0 ? word[at - 1] : U' ';
  const char32_t after = at + 1 < word.size() ? word[at + 1] : U' ';
  if (is_letter(point)) return fit_of_letter(before, point, after);
  if (!is_letter(before) && !is_letter(after)) return point == U'€' ? Fit::natural : Fit::neutral;
  if (point == U'º' && is_among(before, U"Nn")) return Fit::natural;
  if (is_among(point, U"—•") && is_small(before) && !is_letter(after)) return Fit::odd;
  if (is_among(point, U"’‘") && is_letter(before) && std::ranges::count(word, point) == 1 &&
      !suits_apostrophe(before, word.substr(at + 1)))
    return Fit::odd;
  if (is_among(point, U"’‘´·ªº°\u00A0\u00AD")) return Fit::neutral;
  const bool inside = is_letter(before) && is_letter(after);
  if (is_among(point, U"–—…")) {
    // A dash joins whole words. What is left of a word on either side of a garbled accent is mostly short.
    constexpr std::size_t shortest_word = 4;
    return inside && is_small(after) && std::min(at, word.size() - at - 1) < shortest_word ? Fit::odd : Fit::neutral;
  }
  // People also type ¡ for the closing sign.
  if (is_among(point, U"«»“”„®™©€£²³×•µ¡")) return inside ? Fit::odd : Fit::neutral;
  return is_among(point, U"¿ŠŽ") && !is_letter(before) ? Fit::neutral : Fit::odd;
}

struct Score {
  std::size_t natural = 0;
  std::size_t odd = 0;

  std::int64_t merit() const { return static_cast<std::int64_t>(natural) - static_cast<std::int64_t>(odd); }

  void add(std::string_view word) {
    const std::u32string points = code_points(word);
    for (std::size_t at = 0; at < points.size(); ++at) {
      const Fit fit = points[at] < 0x80 ? Fit::neutral : fit_of(points, at);
      natural += fit == Fit::natural ? 1 : 0;
      odd += fit == Fit::odd ? 1 : 0;
    }
  }
};

/// The runs of letters that have more than ASCII.
std::vector<std::string_view> accented_words(std::string_view text) {
  const auto is_high = [](char c) { return (c & 0x80) != 0; };
  const auto in_word = [&](char c) { return is_high(c) || is_letter(static_cast<char32_t>(c)); };
  std::vector<std::string_view> found;
  for (std::size_t at = 0; at < text.size() && found.size() < most_words; ++at) {
    if (!is_high(text[at])) continue;
    std::size_t start = at;
    while (start > 0 && in_word(text[start - 1])) --start;
    while (at < text.size() && in_word(text[at])) ++at;
    found.push_back(text.substr(start, at - start));
  }
  return found;
}

}  // namespace

std::optional<Garbling> find_garbling(std::string_view text, Charset used) {
  return find_garbling(text, used, {Charset::windows1252, Charset::cp850, Charset::macintosh});
}

std::optional<Garbling> find_garbling(std::string_view text, Charset used, std::initializer_list<Charset> others) {
  const std::vector<Garbling> all = find_garblings(text, used, others);
  return all.empty() ? std::nullopt : std::optional(all.front());
}

std::vector<Garbling> find_garblings(std::string_view text, Charset used, std::initializer_list<Charset> others) {
  if (used == Charset::utf8) used = Charset::windows1252;
  std::vector<std::string_view> all = accented_words(text);
  std::erase_if(all,
                [&](std::string_view word) { return !missing_characters(word, used).empty() || is_spoiled(word); });
  Score now;
  std::string_view example;
  for (const std::string_view word : all) {
    now.add(word);
    if (example.empty() && now.odd > 0) example = word;
  }
  if (now.odd == 0 || now.odd < now.natural) return {};
  std::multimap<std::int64_t, Garbling, std::greater<>> by_merit;
  for (const Charset other : others) {
    const auto reread = [&](std::string_view word) { return decode_text(encode_lossy(word, used), other); };
    Score score;
    for (const std::string_view word : all) score.add(reread(word));
    if (score.merit() > 0) by_merit.emplace(score.merit(), Garbling{std::string(example), reread(example), other});
  }
  std::vector<Garbling> found;
  for (const auto& entry : by_merit) found.push_back(entry.second);
  return found;
}

bool is_spoiled(std::string_view text) {
  if (is_ascii(text)) return false;
  // UTF-8 that was read as Windows-1252 has one of these pairs for each accented letter, quote or euro sign.
  constexpr std::u32string_view second_halves = U"€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ";
  const std::u32string points = code_points(text);
  for (std::size_t at = 0; at + 1 < points.size(); ++at) {
    const char32_t next = points[at + 1];
    // Portuguese words can end with a capital Ã, so a space or a closing quote after one shows nothing.
    const bool ends_word = at > 0 && is_capital(points[at - 1]) && is_among(next, U"\u00A0»”’®");
    const bool is_second = (next >= 0x80 && next <= 0xBF) || is_among(next, second_halves);
    if ((is_among(points[at], U"ÃÂ") && is_second && !ends_word) || (points[at] == U'â' && is_among(next, U"€‚")))
      return true;
  }
  return points.find(U'\uFFFD') != std::u32string::npos || points.find(U"ï¿½") != std::u32string::npos;
}

}  // namespace shopwire
