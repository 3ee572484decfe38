#include "config/ini_line.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace shopwire {
namespace {

constexpr std::string_view name_letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";
constexpr std::size_t longest_name = 40;

bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }

bool begins_comment(std::string_view text) {
  return text.starts_with(';') || text.starts_with('#') || text.starts_with("//");
}

/// The length of the pair that `text` begins with. It ends at a comment or at the next pair, but not within quotes.
std::size_t pair_length(std::string_view text) {
  const std::size_t after_equals = text.find('=') + 1;
  const std::string_view value = trim(text.substr(after_equals));
  const std::size_t start = text.size() - value.size();
  // "SEPARATOR = ;" has a value. "PASSWORD= ; none" and "PASSWORD= DEBUG=1" have none.
  const bool is_comment = begins_comment(value) && value.size() > 1 && value[1] != '/';
  if (start > after_equals && (is_comment || begins_with_key(value))) return after_equals;
  bool quoted = false;
  for (std::size_t end = start; end < text.size(); ++end) {
    if (text[end] == '"') quoted = !quoted;
    if (quoted || !is_blank(text[end]) || is_blank(text[end - 1])) continue;
    if (const std::string_view next = trim(text.substr(end)); begins_comment(next) || begins_with_key(next)) return end;
  }
  return text.size();
}

}  // namespace

bool is_ini_name(std::string_view text) {
  return !text.empty() && text.size() <= longest_name && text.find_first_not_of(name_letters) == std::string_view::npos;
}

bool begins_with_key(std::string_view text) {
  const std::size_t length = std::min(text.find_first_not_of(name_letters), text.size());
  return !text.starts_with('-') && is_ini_name(text.substr(0, length)) && trim(text.substr(length)).starts_with('=');
}

std::vector<std::string_view> split_ini_line(std::string_view line) {
  std::vector<std::string_view> pieces;
  for (line = trim(line); !line.empty() && !begins_comment(line); line = trim(line.substr(pieces.back().size()))) {
    const bool is_heading = pieces.empty() && line.starts_with('[') && line.find(']') != std::string_view::npos;
    pieces.push_back(line.substr(0, is_heading              ? line.find(']') + 1
                                    : begins_with_key(line) ? pair_length(line)
                                                            : line.size()));
  }
  return pieces;
}

}  // namespace shopwire
