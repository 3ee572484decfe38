#include "base/encoding.hpp"

#include <utf8/unchecked.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

constexpr char32_t replacement = 0xFFFD;

// Bytes 80 to 9F of Windows-1252; from A0 on it equals Unicode.
constexpr std::u32string_view windows1252_high = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
constexpr std::u32string_view cp850_high =
    U"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐"
    U"└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00AD±‗¾¶§÷¸°¨·¹³²■\u00A0";
constexpr std::u32string_view macintosh_high =
    U"ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø"
    U"¿¡¬√ƒ≈∆«»…\u00A0ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄€‹›ﬁﬂ‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\uF8FFÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ";
static_assert(windows1252_high.size() == 32 && cp850_high.size() == 128 && macintosh_high.size() == 128);

struct CharsetName {
  std::string_view name;
  Charset charset;
};

constexpr std::array<CharsetName, 9> charset_names{{{"windows-1252", Charset::windows1252},
                                                    {"cp1252", Charset::windows1252},
                                                    {"1252", Charset::windows1252},
                                                    {"cp850", Charset::cp850},
                                                    {"850", Charset::cp850},
                                                    {"utf-8", Charset::utf8},
                                                    {"utf8", Charset::utf8},
                                                    {"macintosh", Charset::macintosh},
                                                    {"macroman", Charset::macintosh}}};

struct Accent {
  char32_t mark;
  std::u32string_view plain;
  std::u32string_view accented;
};

constexpr std::array<Accent, 7> accents{{
    {0x300, U"AEIOUaeiou", U"ÀÈÌÒÙàèìòù"},
    {0x301, U"AEIOUYaeiouy", U"ÁÉÍÓÚÝáéíóúý"},
    {0x302, U"AEIOUaeiou", U"ÂÊÎÔÛâêîôû"},
    {0x303, U"ANOano", U"ÃÑÕãñõ"},
    {0x308, U"AEIOUaeiouy", U"ÄËÏÖÜäëïöüÿ"},
    {0x30A, U"Aa", U"Åå"},
    {0x327, U"Cc", U"Çç"},
}};

bool is_control(char32_t point) { return point < 0x20 || (point >= 0x7F && point < 0xA0); }

bool is_invisible(char32_t point) {
  return (point >= 0x200B && point <= 0x200F) || (point >= 0x202A && point <= 0x202E) ||
         (point >= 0x2060 && point <= 0x2069) || (point >= 0xFE00 && point <= 0xFE0F) || point == 0xFEFF;
}

struct StandIn {
  std::u32string_view characters;
  std::string_view ascii;
};

constexpr std::array<StandIn, 20> stand_ins{
    {{U"‘’‚´", "'"},       {U"“”„«»", "\""}, {U"‐‑‒–—−", "-"}, {U"\u00A0\u2009\u202F", " "},
     {U"\u00AD¡¿®™©", ""}, {U"…", "..."},    {U"·", "."},      {U"×", "x"},
     {U"€", "EUR"},        {U"ª", "a"},      {U"º°ø", "o"},    {U"Ø", "O"},
     {U"ß", "ss"},         {U"æ", "ae"},     {U"Æ", "AE"},     {U"œ", "oe"},
     {U"Œ", "OE"},         {U"½", "1/2"},    {U"¼", "1/4"},    {U"¾", "3/4"}}};

char32_t without_accent(char32_t point) {
  for (const Accent& accent : accents) {
    if (const std::size_t index = accent.accented.find(point); index != std::u32string_view::npos)
      return accent.plain[index];
  }
  return point;
}

/// Takes the first character off `text`, which is not empty. Returns nothing for a byte that begins none.
std::optional<char32_t> take_point(std::string_view& text) {
  constexpr std::size_t longest_character = 4;
  const char* next = text.data();
  const bool valid =
      byte_at(text, 0) < 0x80 || utf8::find_invalid(next, next + std::min(text.size(), longest_character)) != next;
  const auto point = valid ? std::optional<char32_t>(utf8::unchecked::next(next)) : std::nullopt;
  text.remove_prefix(valid ? static_cast<std::size_t>(next - text.data()) : 1);
  return point;
}

void append_point(std::string& text, char32_t point) { utf8::unchecked::append(point, std::back_inserter(text)); }

std::u32string_view high_half(Charset charset) {
  return charset == Charset::cp850 ? cp850_high : charset == Charset::macintosh ? macintosh_high : windows1252_high;
}

std::optional<char> legacy_byte(char32_t point, Charset charset) {
  const std::u32string_view high = high_half(charset);
  if (point < 0x80 || (point >= 0x80 + high.size() && point < 0x100)) return static_cast<char>(point);
  const std::size_t index = high.find(point);
  if (index == std::u32string_view::npos) return {};
  return static_cast<char>(0x80 + index);
}

std::string decode_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    return static_cast<char32_t>(byte_at(bytes, at + (big_endian ? 0 : 1)) << 8 |
                                 byte_at(bytes, at + (big_endian ? 1 : 0)));
  };
  if (bytes.size() % 2 != 0 && bytes.back() != '\x1A') fail(Exit::usage, "the UTF-16 text ends in half a character");
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t point = unit(at);
    if ((point & 0xFC00) == 0xD800 && at + 3 < bytes.size() && (unit(at + 2) & 0xFC00) == 0xDC00) {
      at += 2;
      point = 0x10000 + ((point & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    append_point(text, (point & 0xFFFFF800) == 0xD800 ? replacement : point);
  }
  return text;
}

/// Without a mark, UTF-16 gives itself away by the zero half of each ASCII character.
bool mostly_zero_at(std::string_view bytes, std::size_t parity) {
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 200);
  std::size_t zeros = 0;
  for (std::size_t i = 0; i < pairs; ++i) zeros += bytes[2 * i + parity] == 0 && bytes[2 * i + 1 - parity] != 0 ? 1 : 0;
  return zeros * 2 > pairs;
}

/// How many bytes at the start are ASCII, and not below `lowest`. That is most of any file, so it takes eight at once.
std::size_t ascii_length(std::string_view bytes, std::uint8_t lowest = 0) {
  constexpr std::uint64_t ones = 0x0101010101010101U;
  std::size_t length = 0;
  for (std::uint64_t word = 0; length + sizeof word <= bytes.size(); length += sizeof word) {
    std::memcpy(&word, bytes.data() + length, sizeof word);
    if (((word | (word - lowest * ones)) & 0x80 * ones) != 0) break;
  }
  while (length < bytes.size() && byte_at(bytes, length) >= lowest && byte_at(bytes, length) < 0x80) ++length;
  return length;
}

/// Moves so many bytes from the start of `rest` to the end of `text`. Returns whether any are left.
bool move_bytes(std::string_view& rest, std::size_t count, std::string& text) {
  text.append(rest.data(), count);
  rest.remove_prefix(count);
  return !rest.empty();
}

void append_legacy(std::string& text, std::string_view bytes, Charset charset) {
  const std::u32string_view high = high_half(charset);
  for (; move_bytes(bytes, ascii_length(bytes), text); bytes.remove_prefix(1)) {
    const std::uint8_t byte = byte_at(bytes, 0);
    append_point(text, byte < 0x80 + high.size() ? high[byte - 0x80] : byte);
  }
}

/// "É®" in Windows-1252 happens to be valid UTF-8, but of a letter that nobody here would have written.
bool is_likely_utf8(std::string_view bytes) {
  return is_utf8(bytes) && missing_characters(replace_all(bytes, "\uFEFF", ""), Charset::windows1252).empty();
}

/// A line that is mostly UTF-8 may still have had a character typed into it by a program that is not.
void append_line(std::string& text, std::string_view line, Charset legacy) {
  const auto run_at = [](std::string_view rest) {
    return std::string_view(rest.begin(), std::ranges::find_if(rest, [](char c) { return (c & 0x80) == 0; }));
  };
  int votes_for_utf8 = 0;
  for (std::string_view rest = line.substr(ascii_length(line)); !rest.empty(); rest.remove_prefix(ascii_length(rest))) {
    votes_for_utf8 += is_likely_utf8(run_at(rest)) ? 1 : -1;
    rest.remove_prefix(run_at(rest).size());
  }
  if (votes_for_utf8 <= 0) return append_legacy(text, line, legacy);
  for (; move_bytes(line, ascii_length(line), text); line.remove_prefix(run_at(line).size())) {
    if (is_likely_utf8(run_at(line)))
      text += run_at(line);
    else
      append_legacy(text, run_at(line), legacy);
  }
}

/// Decided line by line, because files get joined together from programs that disagree.
std::string decode_mixed(std::string_view bytes, Charset legacy) {
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 16);
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    bytes.remove_prefix(line.size());
    append_line(text, line, legacy);
  }
  return text;
}

bool compose(std::string& text, char32_t mark) {
  for (const Accent& accent : accents) {
    if (accent.mark != mark || text.empty()) continue;
    const std::size_t index = accent.plain.find(byte_at(text, text.size() - 1));
    if (index == std::u32string_view::npos) return false;
    text.pop_back();
    append_point(text, accent.accented[index]);
    return true;
  }
  return false;
}

}  // namespace

Charset require_charset(std::string_view what, std::string_view name) {
  std::vector<std::string_view> names;
  names.reserve(charset_names.size());
  for (const CharsetName& each : charset_names) names.push_back(each.name);
  return charset_names.at(require_choice(what, name, names)).charset;
}

std::string charset_name(Charset charset) {
  return std::string(std::ranges::find(charset_names, charset, &CharsetName::charset)->name);
}

std::u32string code_points(std::string_view text) {
  std::u32string points;
  points.reserve(text.size());
  while (!text.empty()) points += take_point(text).value_or(replacement);
  return points;
}

std::string to_utf8(std::u32string_view points) {
  std::string text;
  for (const char32_t point : points) append_point(text, point);
  return text;
}

std::size_t count_characters(std::string_view text) {
  std::size_t count = ascii_length(text);
  for (text.remove_prefix(count); !text.empty(); ++count) take_point(text);
  return count;
}

std::string pad_end(std::string_view text, std::size_t width) {
  return std::string(text).append(width - std::min(width, count_characters(text)), ' ');
}

std::string decode_text(std::string_view bytes, Charset charset) {
  if (charset == Charset::utf8) return to_utf8(code_points(bytes));
  std::string text;
  append_legacy(text, bytes, charset);
  return text;
}

std::string missing_characters(std::string_view text, Charset charset) {
  if (charset == Charset::utf8) return {};
  std::u32string missing;
  for (const char32_t point : code_points(text)) {
    if (!legacy_byte(point, charset) && missing.find(point) == std::u32string::npos) missing += point;
  }
  return to_utf8(missing);
}

std::string encode_text(std::string_view text, Charset charset) {
  if (const std::string missing = missing_characters(text, charset); !missing.empty()) {
    fail(Exit::usage, strf("{} has {}, which the device's character set ({}) lacks", quote(text), quote(missing),
                           charset == Charset::cp850 ? "code page 850" : "Windows-1252"));
  }
  return encode_lossy(text, charset);
}

std::string encode_lossy(std::string_view text, Charset charset) {
  if (charset == Charset::utf8) return std::string(text);
  std::string bytes;
  while (move_bytes(text, ascii_length(text), bytes))
    bytes += legacy_byte(take_point(text).value_or(replacement), charset).value_or('?');
  return bytes;
}

bool is_utf8(std::string_view bytes) {
  return utf8::is_valid(bytes.data() + ascii_length(bytes), bytes.data() + bytes.size());
}

bool is_utf16(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || mostly_zero_at(bytes, 1) ||
         mostly_zero_at(bytes, 0);
}

std::string decode_file(std::string bytes, Charset legacy) {
  if (bytes.starts_with(std::string_view("\xFF\xFE\0\0", 4)) ||
      bytes.starts_with(std::string_view("\0\0\xFE\xFF", 4))) {
    fail(Exit::usage, "the text is UTF-32", "Save it as UTF-8");
  }
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    fail(Exit::usage, "this is a workbook or an archive, not text", "Save it as CSV or as plain text");
  }
  if (is_utf16(bytes)) {
    bytes = decode_utf16(bytes, !bytes.starts_with("\xFF\xFE") && !mostly_zero_at(bytes, 1));
  } else if (!is_utf8(bytes)) {
    bytes = decode_mixed(bytes, legacy == Charset::utf8 ? Charset::windows1252 : legacy);
  }
  std::string text;
  text.reserve(bytes.size());
  for (std::string_view rest = bytes; move_bytes(rest, ascii_length(rest, ' '), text);) {
    const char32_t point = take_point(rest).value_or(replacement);
    const bool line_start = text.empty() || text.back() == '\n';
    if (point == '\r') {
      // CR CR LF is what a text-mode write makes of CR LF.
      if (!rest.starts_with('\n') && !rest.starts_with("\r\n")) text += '\n';
    } else if (point == 0x1A && (line_start || rest.find_first_not_of("\x1A\r\n") == std::string_view::npos)) {
      continue;
    } else if (point != 0xFEFF && (point < 0x300 || !compose(text, point))) {
      append_point(text, point);
    }
  }
  return text;
}

std::string fold(std::string_view text) {
  std::u32string points = code_points(text);
  std::ranges::transform(points, points.begin(), without_accent);
  return lower(to_utf8(points));
}

std::string without_invisible(std::string_view text) {
  if (is_ascii(text)) return std::string(text);
  std::u32string points = code_points(text);
  std::erase_if(points, is_invisible);
  return to_utf8(points);
}

std::string fold_to_ascii(std::string_view text) {
  std::string plain;
  for (const char32_t point : code_points(text)) {
    const auto has_it = [&](const StandIn& each) { return each.characters.find(point) != std::u32string_view::npos; };
    if (const auto* const found = std::ranges::find_if(stand_ins, has_it); found != stand_ins.end()) {
      plain += found->ascii;
    } else if (!is_invisible(point)) {
      append_point(plain, without_accent(point));
    }
  }
  return plain;
}

bool is_ascii(std::string_view text) { return ascii_length(text) == text.size(); }

bool has_control_characters(std::string_view text) {
  while (!text.empty()) {
    if (is_control(take_point(text).value_or(replacement))) return true;
  }
  return false;
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::uint8_t lead = byte_at(text, 0);
    const auto point = take_point(text);
    if (point && is_invisible(*point)) {
      shown += strf("\\u{:04X}", static_cast<unsigned>(*point));
    } else if (point && !is_control(*point)) {
      append_point(shown, *point);
    } else {
      shown += strf("\\x{:02X}", static_cast<unsigned>(point.value_or(lead)));
    }
  }
  return shown;
}

std::string mask_controls(std::string_view text) {
  std::u32string points = code_points(text);
  std::ranges::replace_if(points, is_control, U'?');
  return to_utf8(points);
}

}  // namespace shopwire
