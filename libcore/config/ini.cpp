#include "cli/ini.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::cli {
namespace {

constexpr std::string_view key_letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";
constexpr std::string_view heading_key = "HEADING-";
constexpr std::size_t longest_name = 40;

bool begins_comment(std::string_view text) {
  return text.starts_with(';') || text.starts_with('#') || text.starts_with("//");
}

/// The length of the key in "KEY = ..."; 0 if `text` does not begin so.
std::size_t key_length(std::string_view text) {
  const std::size_t length = std::min(text.find_first_not_of(key_letters), text.size());
  return !text.starts_with('-') && length <= longest_name && trim(text.substr(length)).starts_with('=') ? length : 0;
}

/// Takes a value off `rest`, which follows an equals sign. It ends at a comment or at the next pair.
std::string_view take_value(std::string_view& rest) {
  const bool spaced = rest != trim(rest);
  rest = trim(rest);
  // "SEPARATOR = ;" gives a value, "PASSWORD= ; none" and "PASSWORD= DEBUG=1" give none.
  if (spaced && ((begins_comment(rest) && rest.size() > 1 && rest[1] != '/') || key_length(rest) > 0)) return {};
  bool quoted = false;
  std::size_t end = 0;
  for (; end < rest.size(); ++end) {
    if (rest[end] == '"') quoted = !quoted;
    if (quoted || (rest[end] != ' ' && rest[end] != '\t') ||
        (end > 0 && (rest[end - 1] == ' ' || rest[end - 1] == '\t')))
      continue;
    const std::string_view next = trim(rest.substr(end));
    if (begins_comment(next) || key_length(next) > 0) break;
  }
  std::string_view value = rest.substr(0, end);
  rest = trim(rest.substr(end));
  if (value.starts_with('"') && value.find('"', 1) == value.size() - 1) value = value.substr(1, value.size() - 2);
  return value;
}

/// "Terminal07" and "terminal  7" are both "terminal 7".
std::string section_name(std::string_view written) {
  const std::string name = lower(trim(written));
  if (name.empty() || name.size() > longest_name ||
      name.find_first_not_of(std::string(key_letters) + ' ') != std::string::npos) {
    fail(Exit::usage, strf("{} is not a section's name", cite(written)));
  }
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  const auto number = parse_integer(std::string_view(name).substr(digits));
  return number && digits > 0 ? strf("{} {}", trim(std::string_view(name).substr(0, digits)), *number) : name;
}

}  // namespace

// The manual puts several pairs on a line, which no INI library reads. So each is first given a line of its own, with
// its value in hex, where a library's own ideas of quotes and comments cannot reach it.
Ini::Ini(const TextFile& file) : name_(file.name) {
  std::string plain;
  std::vector<int> lines;
  const auto add = [&](std::string_view key, std::string_view value, int line) {
    plain += strf("{}=x{}\n", upper(key), to_hex(bytes_of(value), ""));
    lines.push_back(line);
  };
  file.each_line([&](std::string_view rest, int line) {
    rest = trim(rest);
    if (const std::size_t close = rest.find(']'); rest.starts_with('[') && close != std::string_view::npos) {
      plain += strf("[{}]\n", section_name(rest.substr(1, close - 1)));
      add(heading_key, "", line);
      rest = trim(rest.substr(close + 1));
    }
    while (!rest.empty() && !begins_comment(rest)) {
      const std::string_view key = rest.substr(0, key_length(rest));
      if (key.empty())
        fail(Exit::usage,
             strf("{} is not KEY=value, a [section] or a comment", cite(rest.substr(0, key_length(rest) + 20))));
      rest.remove_prefix(rest.find('=') + 1);
      add(key, take_value(rest), line);
    }
  });
  entries_ = parse_plain_ini(plain);
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    IniEntry& entry = entries_[i];
    entry.value = chars_of(from_hex(entry.value.substr(1)).value());
    entry.line = lines.at(i);
    if (entry.key == heading_key) entry.key.clear();
  }
}

Setting Ini::get(std::string_view section, std::string_view key) const {
  const auto found = std::find_if(entries_.rbegin(), entries_.rend(),
                                  [&](const IniEntry& entry) { return entry.section == section && entry.key == key; });
  if (found == entries_.rend() || found->value.empty()) return {std::string(key), {}};
  return {strf("{}, line {}: {}", name_, found->line, key), found->value};
}

std::vector<int> Ini::numbered_sections(std::string_view family) const {
  std::vector<int> numbers;
  for (const IniEntry& entry : entries_) {
    const auto parts = words(entry.section);
    if (!entry.key.empty() || parts.size() != 2 || parts[0] != family) continue;
    const int number = require_int(strf("{}, line {}: the section's number", name_, entry.line), parts[1], 0, 999);
    if (std::find(numbers.begin(), numbers.end(), number) == numbers.end()) numbers.push_back(number);
  }
  return numbers;
}

std::optional<int> Setting::integer(int min, int max) const {
  return value ? std::optional(require_int(source, *value, min, max)) : std::nullopt;
}

int Setting::integer(int min, int max, int otherwise) const { return integer(min, max).value_or(otherwise); }

double Setting::real(double min, double max, double otherwise) const {
  return value ? require_real(source, *value, min, max) : otherwise;
}

Duration Setting::seconds(double min, Duration otherwise) const {
  constexpr double longest = 366.0 * 24 * 3600;
  return value ? from_seconds(real(min, longest, 0)) : otherwise;
}

bool Setting::flag(bool otherwise) const {
  return value ? require_choice(source, *value, {"0", "1", "no", "yes", "false", "true", "off", "on"}) % 2 == 1
               : otherwise;
}

}  // namespace shopwire::cli
