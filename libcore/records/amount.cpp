#include "records/amount.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

/// Without a currency sign at either end, and with every kind of space or apostrophe between groups as "_".
std::string bare_number(std::string_view text) {
  std::string number = lower(text);
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2009"}) number = replace_all(number, space, " ");
  std::string_view rest = trim(number);
  for (const std::string_view sign : {"/kg", "€", "$", "£", "euros", "euro", "eur"}) {
    if (rest.ends_with(sign)) rest = trim(rest.substr(0, rest.size() - sign.size()));
    if (rest.starts_with(sign)) rest = trim(rest.substr(sign.size()));
  }
  return replace_all(replace_all(replace_all(rest, " ", "_"), "'", "_"), "’", "_");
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

std::string amount_text(std::int64_t amount, int decimals) {
  std::string digits = strf("{:0{}}", amount, decimals + (amount < 0 ? 2 : 1));
  return decimals == 0 ? digits : digits.insert(digits.size() - static_cast<std::size_t>(decimals), ".");
}

std::int64_t require_amount(std::string_view what, std::string_view text, int decimals, std::int64_t max) {
  const std::string number = bare_number(text);
  const auto refuse = [&](const std::string& why, const std::string& advice = {}) {
    fail(Exit::usage, strf("{} is {}, {}", what, quote(text), why), advice);
  };
  // The last point or comma is the decimal mark, unless the same sign stands before it.
  std::size_t point = number.find_last_of(".,");
  if (point != std::string::npos && number.find(number[point]) != point) point = std::string::npos;
  std::string fraction = point == std::string::npos ? "" : number.substr(point + 1);
  const auto whole = ungrouped(std::string_view(number).substr(0, point));
  if (number.find("e+") != std::string::npos)
    refuse("which a spreadsheet has rounded", "Format the column as text, and enter it again");
  if (!whole || !all_digits(*whole + fraction))
    refuse(strf("but must be a number from 0 to {}", amount_text(max, decimals)));
  // With three decimals, a price in the thousands would be out of range, so the sign can only be a decimal mark.
  if (point != std::string::npos && decimals < 3 && ungrouped(number)) {
    refuse("which is ambiguous: the mark may be for thousands or for decimals",
           strf("Write it with {} and no thousands mark", counted(static_cast<std::size_t>(decimals), "decimal")));
  }
  const auto places = static_cast<std::size_t>(decimals);
  if (fraction.find_first_not_of('0', places) != std::string::npos)
    refuse(decimals == 0 ? "but must be a whole number" : strf("but has room for {}", counted(places, "decimal")));
  fraction.resize(places, '0');
  const auto amount = parse_integer('0' + *whole + fraction);
  if (!amount || *amount > max) refuse(strf("but must be from 0 to {}", amount_text(max, decimals)));
  return amount.value();
}

}  // namespace shopwire
