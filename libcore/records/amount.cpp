#include "records/amount.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "records/cell.hpp"

namespace shopwire {
namespace {

/// Without a currency sign or a unit at either end, and with every kind of space or apostrophe between groups as "_".
std::string bare_number(std::string_view text) {
  if (text.find_first_not_of("0123456789.,") == std::string_view::npos) return std::string(text);
  std::string number = lower(text);
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2009"}) number = replace_all(number, space, " ");
  number = replace_all(replace_all(number, " /", "/"), "/ ", "/");
  std::string_view rest = trim(number);
  for (const std::string_view sign :
       {"/kg", "/ud", "/un", "/u", "/pz", "/pc", "€", "r$", "$", "£", "euros", "euro", "eur", "chf"}) {
    if (rest.ends_with(sign)) rest = trim(rest.substr(0, rest.size() - sign.size()));
    if (rest.starts_with(sign)) rest = trim(rest.substr(sign.size()));
  }
  number = replace_all(replace_all(rest, "’", "'"), "´", "'");
  // 8'95 and 8€95 have these signs for the decimal mark. A group of thousands would have three digits.
  for (const std::string_view mark : {"'", "€"}) {
    const std::size_t at = number.find(mark);
    if (at != std::string::npos && at > 0 && number.size() - at - mark.size() <= 2)
      number.replace(at, mark.size(), ",");
  }
  return replace_all(replace_all(number, " ", "_"), "'", "_");
}

/// Whether the digits past the last decimal place only show that a computer has kept the number in binary, as in
/// 2.9000000000000004 and 8.9499998.
bool is_float_noise(std::string_view excess) {
  constexpr std::size_t fewest_digits = 4;
  return excess.size() >= fewest_digits && (excess.starts_with("000") || excess.starts_with("999"));
}

/// The digits of a whole number that is plain, or in groups of three with one kind of mark between them.
std::optional<std::string> ungrouped(std::string_view whole) {
  const std::size_t mark = whole.find_first_not_of("0123456789");
  if (mark == std::string_view::npos) return std::string(whole);
  if (mark == 0 || mark > 3 || whole[0] == '0' || std::string_view(".,_").find(whole[mark]) == std::string_view::npos)
    return {};
  const Strings groups = split(whole, whole[mark]);
  if (!std::all_of(groups.begin() + 1, groups.end(),
                   [](const std::string& group) { return group.size() == 3 && all_digits(group); }))
    return {};
  return join(groups, "");
}

}  // namespace

bool looks_like_amount(std::string_view text) {
  // A currency in front is short. So most names are told at once.
  constexpr std::size_t longest_currency = 6;
  if (text.find_first_of("0123456789") > longest_currency) return false;
  const std::string number = bare_number(text.substr(text.starts_with('-') ? 1 : 0));
  return number.find_first_of("0123456789") != std::string::npos &&
         number.find_first_not_of("0123456789.,_") == std::string::npos;
}

std::optional<char> decimal_mark(std::string_view text) {
  const std::string number = bare_number(text);
  // The last point or comma is the decimal mark, unless the same sign stands before it.
  const std::size_t point = number.find_last_of(".,");
  if (point == std::string::npos || number.find(number[point]) != point) return {};
  return number[point];
}

bool is_ambiguous_amount(std::string_view text, int decimals, std::int64_t max) {
  const auto in_thousands = decimal_mark(text) ? ungrouped(bare_number(text)) : std::nullopt;
  const auto other =
      in_thousands ? DecimalDigits{*in_thousands, ""}.units(static_cast<std::size_t>(decimals)) : std::nullopt;
  return other && *other <= max;
}

std::int64_t require_amount(std::string_view what, std::string_view text, int decimals, std::int64_t max,
                            std::optional<char> known_mark) {
  const std::string number = bare_number(text);
  const auto refuse = [&](const std::string& why, const std::string& advice = {}) {
    fail(Exit::usage, strf("{} is {}, {}", what, quote(text), why), advice);
  };
  const auto mark = decimal_mark(text);
  const std::size_t point = mark ? number.find(*mark) : std::string::npos;
  const std::string fraction = mark ? number.substr(point + 1) : "";
  const auto whole = ungrouped(std::string_view(number).substr(0, point));
  if (mark && fraction.empty() && whole) refuse("which ends at its decimal mark", "Check that the file is whole");
  if (!whole || !all_digits(*whole + fraction)) {
    refuse_error_value(what, text);
    refuse_rounded_number(what, text);
    refuse(strf("but must be a number from 0 to {}", amount_text(max, decimals)));
  }
  if (fraction.size() == 3 && mark != known_mark && is_ambiguous_amount(text, decimals, max)) {
    refuse("which is ambiguous: the mark may be for thousands or for decimals",
           strf("Write it with {} and no thousands mark", counted(static_cast<std::size_t>(decimals), "decimal")));
  }
  const auto places = static_cast<std::size_t>(decimals);
  const std::string excess = fraction.substr(std::min(places, fraction.size()));
  if (excess.find_first_not_of('0') != std::string::npos && !is_float_noise(excess)) {
    if (decimals == 0) refuse("but must be a whole number");
    refuse(strf("but has room for {}", counted(places, "decimal")), "Round it, or let its cell show only that many");
  }
  const auto amount = DecimalDigits{whole.value(), fraction}.units(places);
  const int carry = excess.starts_with('9') ? 1 : 0;
  if (!amount || *amount > max - carry) refuse(strf("but must be from 0 to {}", amount_text(max, decimals)));
  return amount.value() + carry;
}

}  // namespace shopwire
