#include "prices/price_cells.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/garbled.hpp"
#include "records/amount.hpp"
#include "records/cell.hpp"

namespace shopwire::maxima {

std::string ScaleTexts::cut(int plu, std::string_view field, const std::string& text, std::size_t room) {
  const std::u32string points = code_points(text);
  const bool is_name = field == "name";
  if (!options_.truncate && !(is_name && options_.truncate_names)) {
    fail(
        Exit::usage,
        strf("field {} has {} characters, but at most {} fit: {}", field, points.size(), room, quote(text)),
        is_name
            ? "--truncate-names cuts the names that are too long"
            : "Shorten the ingredients so that every allergen stays, or raise INGREDIENTS if the scale has more lines");
  }
  // A word that is cut in two is lost as well.
  const std::size_t lost = points.substr(0, room + 1).rfind(U' ') + 1;
  if (is_name) ++cut_names_;
  if (!is_name)
    cut_ingredients_.push_back(
        strf("the ingredients of plu {} are cut short, and lose: {}", plu, to_utf8(points.substr(lost))));
  return std::string(trim_end(to_utf8(points.substr(0, room))));
}

void ScaleTexts::refuse_spoiled(std::string_view field, std::string_view text) const {
  refuse_error_value(strf("field {}", field), text);
  if (!options_.refuse_garbled || !is_spoiled(text)) return;
  fail(Exit::usage,
       strf("field {} is garbled, as if its UTF-8 had been read in another encoding: {}", field, quote(text)),
       "Export the list again as UTF-8, or correct the text");
}

std::string ScaleTexts::take(int plu, std::string_view field, std::string_view cell, std::size_t room, bool as_is) {
  std::string text = as_is ? std::string(cell) : without_invisible(without_html(trim(cell)));
  if (!as_is) refuse_spoiled(field, text);
  // A web shop writes a line break as two signs.
  if (!as_is && text.find('\\') != std::string::npos) {
    for (const std::string_view escape : {R"(\r\n)", R"(\n)"}) text = trim(replace_all(text, escape, " "));
  }
  if (!is_ascii(text)) {
    for (const std::string_view space : {"\u00A0", "\u202F", "\u2009"}) text = replace_all(text, space, " ");
    if (!as_is) text = replace_all(text, "\u00AD", "");
  }
  return fit(plu, field, std::move(text), room);
}

std::string ScaleTexts::take_exported(int plu, std::string_view field, std::string_view cell, std::size_t room) {
  refuse_spoiled(field, cell);
  std::string indent;
  for (; cell.starts_with(kept_space); cell.remove_prefix(kept_space.size())) indent += ' ';
  const std::string_view rest = indent.empty() ? trim(cell) : cell;
  return fit(plu, field, indent.append(rest), room);
}

std::string ScaleTexts::fit(int plu, std::string_view field, std::string text, std::size_t room) {
  std::ranges::replace_if(
      text, [](char c) { return c == '\n' || c == '\t'; }, ' ');
  text = trim_end(text);
  if (has_control_characters(text)) fail(Exit::usage, strf("field {} has a control character: {}", field, quote(text)));
  if (text.size() > room && count_characters(text) > room) text = cut(plu, field, text, room);
  if (is_ascii(text)) return text;
  const std::string missing = missing_characters(text, options_.charset);
  if (!missing.empty() && !options_.substitute)
    fail(Exit::usage, strf("field {} has {}, which the scale lacks", field, quote(missing)),
         "Change the text, or pass --substitute to send ? instead");
  substituted_ = missing_characters(substituted_ + missing, options_.charset);
  return encode_lossy(text, options_.charset);
}

void ScaleTexts::report(Reporter& reporter) const {
  if (cut_names_ > 0) reporter.warn(strf("name is cut short in {}", counted(cut_names_, "row")));
  for (const std::string& warning : cut_ingredients_) reporter.warn(warning);
  if (!substituted_.empty()) reporter.warn(strf("the scale lacks {}, so ? is sent instead", quote(substituted_)));
}

PriceHabits::PriceHabits(int decimals) {
  for (int i = 0; i < decimals; ++i) unit_ *= 10;
}

void PriceHabits::note(std::string_view cell, std::int64_t amount, int line) {
  const auto mark = decimal_mark(cell);
  if (mark && marks_.find(*mark) == std::string::npos) marks_ += *mark;
  if (amount == 0) return;
  if (all_digits(cell)) return wholes_.push_back({line, amount});
  ++others_;
  dearest_other_ = std::max(dearest_other_, amount);
  const std::size_t last_digit = cell.find_last_of("0123456789");
  keeps_zeros_ = keeps_zeros_ || (mark && cell[last_digit] == '0' && last_digit > cell.rfind(*mark) + 1);
}

std::optional<char> PriceHabits::mark() const { return marks_.size() == 1 ? std::optional(marks_[0]) : std::nullopt; }

std::vector<PriceHabits::Whole> PriceHabits::likely_in_cents() const {
  constexpr std::int64_t far_above = 5;
  std::vector<Whole> large;
  // Read as cents, a smaller one would cost less than the whole coin.
  std::ranges::copy_if(wholes_, std::back_inserter(large),
                       [&](const Whole& each) { return each.amount >= unit_ * unit_; });
  if (unit_ == 1 || dearest_other_ == 0) return {};
  const bool any_above_counts = keeps_zeros_ || large.size() > others_;
  std::erase_if(large,
                [&](const Whole& each) { return each.amount <= (any_above_counts ? 1 : far_above) * dearest_other_; });
  return large;
}

}  // namespace shopwire::maxima
