#include "config/ini.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "config/ini_line.hpp"
#include "config/inih.hpp"

namespace shopwire {
namespace {

/// A line as inih gets it.
struct Piece {
  std::string text;
  int line = 0;
  /// inih does not report a section that has no keys, so each heading is followed by a pair without a name.
  bool follows_heading = false;
};

struct Parse {
  std::vector<Piece> pieces;
  std::size_t next = 0;
  std::vector<IniEntry> entries;
};

/// inih would end a line at a zero byte, and take a form feed at the end of a value for white space.
std::string for_inih(std::string_view piece) {
  if (piece.find('\0') != std::string_view::npos) fail(Exit::usage, "it has a zero byte, so the file is damaged");
  const std::size_t after_equals = piece.find('=') + 1;
  const std::string_view value = trim(piece.substr(after_equals));
  const bool needs_quotes = after_equals > 0 && value.find_first_of("\f\v") != std::string_view::npos &&
                            value.find('"') == std::string_view::npos;
  return needs_quotes ? strf("{}\"{}\"", piece.substr(0, after_equals), value) : std::string(piece);
}

char* read_piece(char* line, int size, void* user) {
  Parse& parse = *static_cast<Parse*>(user);
  if (parse.next == parse.pieces.size()) return nullptr;
  line[parse.pieces[parse.next++].text.copy(line, static_cast<std::size_t>(size) - 1)] = '\0';
  return line;
}

int take_pair(void* user, const char* section, const char* key, const char* value) {
  Parse& parse = *static_cast<Parse*>(user);
  const Piece& piece = parse.pieces[parse.next - 1];
  parse.entries.push_back({section, upper(key), value, piece.line});
  return piece.follows_heading || begins_with_key(piece.text) ? 1 : 0;
}

std::string without_quotes(const std::string& value) {
  return value.starts_with('"') && value.find('"', 1) == value.size() - 1 ? value.substr(1, value.size() - 2) : value;
}

/// "Terminal07" and "terminal  7" are both "terminal 7". [general] goes back to the keys before the first heading.
std::string section_name(std::string_view written) {
  const std::string name = lower(trim(written));
  if (!is_ini_name(replace_all(name, " ", "_"))) fail(Exit::usage, strf("{} is not a section's name", quote(written)));
  if (name == general_section) return "";
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  const auto number = parse_integer(std::string_view(name).substr(digits));
  return number && digits > 0 ? strf("{} {}", trim(std::string_view(name).substr(0, digits)), *number) : name;
}

}  // namespace

Ini::Ini(const TextFile& file) : name_(file.name) {
  Parse parse;
  file.each_line([&](std::string_view text, int line) {
    for (const std::string_view piece : split_ini_line(text)) {
      const bool is_heading = piece.starts_with('[') && piece.data() == trim(text).data();
      if (piece.starts_with('[') && !is_heading) fail(Exit::usage, "a [section] must begin its line");
      parse.pieces.push_back({for_inih(piece), line});
      if (is_heading) parse.pieces.push_back({"=", line, true});
    }
  });
  if (const int mistake = parse_ini_stream(read_piece, take_pair, &parse, max_line_length); mistake != 0) {
    const Piece& piece = parse.pieces.at(static_cast<std::size_t>(mistake - 1));
    fail(Exit::usage, strf("{}: {} is not KEY=value, a [section] or a comment", file.place(piece.line),
                           quote(piece.text.substr(0, 20))));
  }
  entries_ = std::move(parse.entries);
  std::string section;
  for (IniEntry& entry : entries_) {
    if (entry.is_heading()) section = at_place(file.place(entry.line), [&] { return section_name(entry.section); });
    entry.section = section;
    entry.value = without_quotes(entry.value);
  }
}

const IniEntry* Ini::find(std::string_view section, std::string_view key) const {
  const auto found = std::find_if(entries_.rbegin(), entries_.rend(),
                                  [&](const IniEntry& entry) { return entry.section == section && entry.key == key; });
  return found == entries_.rend() || found->value.empty() ? nullptr : &*found;
}

std::string Ini::source_of(const IniEntry& entry) const {
  return strf("{}, line {}: {}", name_, entry.line, entry.key);
}

bool Ini::has_section(std::string_view section) const {
  return std::ranges::find(entries_, section, &IniEntry::section) != entries_.end();
}

std::vector<int> Ini::numbered_sections(std::string_view family) const {
  std::vector<int> numbers;
  for (const IniEntry& entry : entries_) {
    const auto parts = words(entry.section);
    if (!entry.is_heading() || parts.size() != 2 || parts[0] != family) continue;
    const int number = require_int(strf("{}, line {}: the section's number", name_, entry.line), parts[1], 0, 999);
    if (std::ranges::find(numbers, number) == numbers.end()) numbers.push_back(number);
  }
  return numbers;
}

}  // namespace shopwire
