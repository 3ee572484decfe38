#include "records/layout.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {

std::int64_t Column::largest() const {
  if (max >= 0) return max;
  if (kind == Kind::flag) return 1;
  std::int64_t limit = 1;
  for (std::size_t i = 0; i < std::min<std::size_t>(width, 18); ++i) limit *= 10;
  return limit - 1;
}

std::string Column::range() const {
  switch (kind) {
    case Kind::text: return "text";
    case Kind::letter: return strf("{} or {}", letters.front(), letters.back());
    case Kind::digits: return "digits";
    case Kind::decimal: return "decimal";
    case Kind::reserved: return "reserved";
    case Kind::number:
    case Kind::flag: break;
  }
  return min < 0 ? "signed" : strf("{}-{}", min, largest());
}

namespace {

/// For a column of numbers that also allows some letters.
std::optional<std::string> code_with_letters(const Column& column, std::string_view value) {
  const std::string code = upper(trim(value));
  if (column.letters.empty() || code.empty() || code.size() > column.width ||
      code.find_first_not_of("0123456789" + std::string(column.letters)) != std::string::npos)
    return {};
  return column.kind == Kind::digits ? std::string(column.width - code.size(), '0') + code : code;
}

}  // namespace

std::string Column::check(std::string_view value) const {
  if (kind == Kind::letter) {
    std::string letter = upper(trim(value));
    if (letter.size() == 1 && letters.find(letter) != std::string_view::npos) return letter;
    fail(Exit::usage, strf("field {} is {}, but must be {}", name, quote(value), range()));
  }
  if (kind != Kind::text) {
    const auto number = parse_integer(trim(value));
    if (const auto code = number ? std::nullopt : code_with_letters(*this, value)) return *code;
    // The message is put together only for a value that will be refused.
    const std::int64_t checked = number && *number >= min && *number <= largest()
                                     ? *number
                                     : require_integer(strf("field {}", name), value, min, largest());
    return kind == Kind::digits ? strf("{:0{}}", checked, width) : std::to_string(checked);
  }
  value = trim_end(value);
  const std::size_t room = max >= 0 ? static_cast<std::size_t>(max) : width;
  if (const std::size_t length = count_characters(value); length > room) {
    fail(Exit::usage, strf("field {} has {} characters, but at most {} fit: {}", name, length, room, quote(value)));
  }
  if (has_control_characters(value))
    fail(Exit::usage, strf("field {} has a control character: {}", name, quote(value)));
  if (const std::size_t at = value.find_first_not_of(letters); !letters.empty() && at != std::string_view::npos) {
    fail(Exit::usage, strf("field {} has {}, but only these are allowed: {}", name,
                           quote(to_utf8(code_points(value.substr(at)).substr(0, 1))), trim(letters)));
  }
  return std::string(value);
}

std::size_t column_index(const Layout& layout, std::string_view name) {
  const auto found = std::ranges::find_if(layout, [&](const Column& column) { return column.name == name; });
  return static_cast<std::size_t>(found - layout.begin());
}

Row convert_row(const Row& row, const Layout& from, const Layout& to) {
  Row converted;
  for (const Column& column : to) {
    const std::size_t index = column_index(from, column.name);
    converted.push_back(index < row.size() ? row[index] : "");
  }
  return converted;
}

std::string describe(const Layout& layout) {
  std::string text = "  from width  name               values\n";
  std::size_t position = 1;
  for (const Column& column : layout) {
    text +=
        trim_end(strf("  {:4} {:5}  {:18} {:12} {}", position, column.width, column.name, column.range(), column.help));
    text += '\n';
    position += column.width + 1;
  }
  return text;
}

}  // namespace shopwire
