#include "report/language.hpp"

namespace shopwire::sales {

std::string Wording::number(std::string plain) const {
  const std::size_t first = plain.starts_with('-') ? 1 : 0;
  std::size_t at = std::min(plain.find('.'), plain.size());
  if (at < plain.size()) plain.replace(at, 1, text_of(phrases::decimal_mark));
  while (at > first + 3) plain.insert(at -= 3, language_ ? text_of(phrases::thousands_mark) : "\u202F");
  return plain;
}

std::string Wording::money(std::string plain, std::string_view currency) const {
  std::string text = number(std::move(plain));
  if (language_ == Language::english && count_characters(currency) == 1)
    return text.insert(text.starts_with('-') ? 1 : 0, currency);
  return currency.empty() ? text : strf("{}\u00A0{}", text, currency);
}

std::string Wording::count(std::int64_t count, const Phrase& noun) const {
  return number(std::to_string(count)) + ' ' + split(text_of(noun), '|').at(count == 1 ? 0 : 1);
}

std::string Wording::month(const DateTime& time) const {
  return std::string(words(text_of(phrases::months)).at(static_cast<std::size_t>(time.month - 1)));
}

std::string Wording::day_and_month(const DateTime& time) const {
  return time.valid() ? strf("{} {}", time.day, month(time)) : short_day(time);
}

std::string Wording::long_day(const DateTime& time) const {
  if (!time.valid()) return short_day(time);
  const std::chrono::weekday weekday(std::chrono::sys_days(std::chrono::floor<std::chrono::days>(time.epoch())));
  return (*this)(phrases::long_day, words(text_of(phrases::weekdays)).at(weekday.iso_encoding() - 1), time.day,
                 month(time), time.year, time.month);
}

}  // namespace shopwire::sales
