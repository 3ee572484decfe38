#include <algorithm>
#include <charconv>

#include "base/encoding.hpp"
#include "records/cell.hpp"

// without_html(), for the descriptions that web shops export.

namespace shopwire {
namespace {

bool is_listed(std::string_view name, std::string_view list) {
  const auto names = words(list);
  return std::ranges::find(names, name) != names.end();
}

std::optional<std::string> entity_text(std::string_view name) {
  if (name.starts_with('#')) {
    const bool hex = name.starts_with("#x") || name.starts_with("#X");
    std::uint32_t point = 0;
    const char* const end = name.data() + name.size();
    const bool is_number = std::from_chars(name.data() + (hex ? 2 : 1), end, point, hex ? 16 : 10).ptr == end;
    if (!is_number || point == 0 || point > 0x10FFFF || (point >= 0xD800 && point <= 0xDFFF)) return {};
    // Web pages mean Windows-1252 by the numbers that Unicode has for control characters.
    if (point < 0x100) return decode_text(std::string(1, static_cast<char>(point)), Charset::windows1252);
    return to_utf8(std::u32string(1, point));
  }
  static const auto named = words(
      "amp & lt < gt > quot \" apos ' nbsp \u00A0 shy \u00AD euro € pound £ deg ° ordf ª ordm º middot · bull • reg ® "
      "copy © trade ™ "
      "iexcl ¡ iquest ¿ laquo « raquo » lsquo ‘ rsquo ’ ldquo “ rdquo ” ndash – mdash — hellip … times × plusmn ± "
      "micro µ sup2 ² "
      "frac12 ½ frac14 ¼ frac34 ¾ acute ´ szlig ß aelig æ AElig Æ oelig œ OElig Œ oslash ø Oslash Ø");
  for (std::size_t i = 0; i + 1 < named.size(); i += 2) {
    if (named[i] == name) return std::string(named[i + 1]);
  }
  static const auto accents =
      words("grave \u0300 acute \u0301 circ \u0302 tilde \u0303 uml \u0308 ring \u030A cedil \u0327");
  for (std::size_t i = 0; !name.empty() && i + 1 < accents.size(); i += 2) {
    if (accents[i] == name.substr(1)) return decode_file(std::string(name.substr(0, 1)).append(accents[i + 1]));
  }
  return {};
}

struct Markup {
  std::size_t length = 0;  ///< 0 if there is none.
  std::string text{};      ///< What stands in its place.
};

Markup entity_at(std::string_view rest) {
  constexpr std::size_t longest_entity = 10;
  const std::size_t end = rest.substr(0, longest_entity).find(';');
  const auto text = end == std::string_view::npos ? std::nullopt : entity_text(rest.substr(1, end - 1));
  return text ? Markup{end + 1, *text} : Markup{};
}

/// Only known names count, so that "<1 %" and "<sin gluten>" stay.
Markup tag_at(std::string_view rest) {
  const auto up_to = [&](std::string_view end) {
    return rest.find(end) == std::string_view::npos ? 0 : rest.find(end) + end.size();
  };
  if (rest.starts_with("<!--")) return {up_to("-->")};
  const std::string_view inner = rest.substr(rest.starts_with("</") ? 2 : 1);
  const std::string name = lower(inner.substr(0, inner.find_first_of(" \t\n/>")));
  if (is_listed(name, "style script")) return {up_to("</" + name + '>')};
  if (is_listed(name, "b i u em strong span font a sup sub small big mark abbr img meta o:p")) return {up_to(">")};
  if (is_listed(
          name,
          "p br hr div li ul ol dl dt dd table thead tbody tr td th h1 h2 h3 h4 h5 h6 blockquote section html body"))
    return {up_to(">"), " "};
  return {};
}

/// Returns whether there was any markup.
bool strip_once(std::string& text) {
  std::string plain;
  bool any = false;
  for (std::string_view rest = text; !rest.empty();) {
    const Markup markup = rest[0] == '&' ? entity_at(rest) : rest[0] == '<' ? tag_at(rest) : Markup{};
    any = any || markup.length > 0;
    plain += markup.length > 0 ? std::string_view(markup.text) : rest.substr(0, 1);
    rest.remove_prefix(std::max<std::size_t>(markup.length, 1));
  }
  text = std::move(plain);
  return any;
}

}  // namespace

std::string without_html(std::string_view text) {
  std::string plain(text);
  if (text.find_first_of("&<") == std::string_view::npos || !strip_once(plain)) return plain;
  // Some exports escape their HTML a second time.
  strip_once(plain);
  const std::string spaced = replace_all(replace_all(plain, "\u00A0", " "), "\n", " ");
  const auto parts = words(spaced);
  return join(Strings(parts.begin(), parts.end()), " ");
}

}  // namespace shopwire
