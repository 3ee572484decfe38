#include "prices/article_rows.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "records/amount.hpp"
#include "records/cell.hpp"

namespace shopwire::maxima {

std::string_view cell_at(const Strings& cells, std::optional<std::size_t> column) {
  return column && *column < cells.size() ? std::string_view(cells[*column]) : "";
}

bool ArticleRows::take_columns() {
  sources_.clear();
  bool any = columns_.find("ingredients").has_value();
  for (const Field& field : type_.fields) {
    // In a shop's list, "section" says to which scale a row goes.
    const bool is_renamed = field.column.name == "section" && !columns_.is_from_driver();
    const std::string_view name = is_renamed ? "plu_section" : field.column.name;
    any = sources_.emplace_back(name, columns_.find(name)).second || any;
  }
  return any;
}

/// A spreadsheet's "IVA" or "Sección" may well mean something else than the scale's.
void ArticleRows::guard(std::string_view field, int line, const std::function<void()>& work) {
  faults_.guard(field, line, [&] {
    try {
      work();
    } catch (Error& error) {
      if (error.advice.empty() && !has_word_among(field, "plu name price ingredients from until"))
        error.advice = strf("If that column is not the scale's {0}, leave it out with --map {0}=", field);
      throw;
    }
  });
}

std::int64_t ArticleRows::price_in(const Field& field, std::string_view cell, std::optional<char> mark) const {
  return require_amount(strf("field {}", field.column.name), cell, options_.decimals, field.column.largest(), mark);
}

std::string ArticleRows::text_in(int plu, std::string_view field, std::string_view cell, std::size_t room) {
  if (columns_.is_exported()) return texts.take_exported(plu, field, cell, room);
  return texts.take(plu, field, cell, room, columns_.is_from_driver() && field == "name");
}

void ArticleRows::take_price(Article& article, std::size_t index, const std::string& cell, bool is_number) {
  const Field& field = type_.fields[index];
  if (!is_number && options_.decimals < 3 && is_ambiguous_amount(cell, options_.decimals, field.column.largest()))
    return undecided_.push_back({articles.size(), index, cell});
  const std::int64_t amount = price_in(field, cell, is_number ? std::optional('.') : std::nullopt);
  if (field.column.name == "price") habits.note(cell, amount, article.line);
  write_number(field, amount, article.data);
}

void ArticleRows::take_field(Article& article, std::size_t index, std::string_view cell, bool is_number) {
  const Field& field = type_.fields[index];
  const std::string_view name = field.column.name;
  const bool from_driver = columns_.is_from_driver();
  const std::string code = bare_code(cell);
  if (code.empty() && !(from_driver && name == "name")) {
    // In a list that dates its offers, taking an offer's row out must end it.
    if (name.starts_with("offer") && !periods.contains(article.line) &&
        (columns_.find("from") || columns_.find("until")))
      article.given.set(index);
    unpriced += name == "price" && !periods.contains(article.line) ? 1 : 0;
    return;
  }
  article.given.set(index);
  if (field.wire.coding == Coding::text) {
    std::string bytes = text_in(article.plu, name, cell, field.wire.size);
    bytes.resize(field.wire.size, ' ');
    std::ranges::copy(bytes, article.data.begin());
  } else if (is_price(name) && !from_driver) {
    take_price(article, index, code, is_number);
  } else if (is_price(name) && !all_digits(code)) {
    fail(Exit::usage,
         strf("field {} is {}, but in the drivers' own files a price is a whole number of the smallest coin", name,
              quote(cell)));
  } else if (from_driver && field.column.kind == Kind::digits &&
             code.find_first_not_of("0123456789ABCDEF") == std::string::npos) {
    write_value(field, field.column.check(code), options_.charset, article.data);
  } else if (field.is_date()) {
    write_number(field, require_scale_date(name, code), article.data);
  } else {
    const auto mark = is_number ? std::optional('.') : std::nullopt;
    write_number(field, require_amount(strf("field {}", name), code, 0, field.column.largest(), mark), article.data);
  }
}

void ArticleRows::take_route(Article& article, const Strings& cells) {
  const std::string section =
      bare_code(cell_at(cells, columns_.find(columns_.is_from_driver() ? "dest_number" : "section")));
  if (section.empty()) return;
  guard("section", article.line, [&] {
    const std::string_view letter = columns_.find("dest") ? cell_at(cells, columns_.find("dest")) : "S";
    article.only_for = Destination::require(letter, std::to_string(require_amount("the section", section, 0, 99)));
  });
}

void ArticleRows::take_period(Article& article, const Strings& cells) {
  const std::string from = bare_code(cell_at(cells, columns_.find("from")));
  const std::string until = bare_code(cell_at(cells, columns_.find("until")));
  if (from.empty() && until.empty()) return;
  Period period;
  if (!from.empty()) guard("from", article.line, [&] { period.from = require_day("from", from); });
  guard("until", article.line, [&] {
    if (!until.empty()) period.until = require_day("until", until);
    if (period.until < period.from)
      fail(Exit::usage, strf("the row ends on {}, before it begins on {}", quote(until), quote(from)),
           "Write the day before the month");
  });
  periods[article.line] = period;
}

void ArticleRows::take_row(const Strings& cells, const RowDetails& details, int line) {
  Article article{
      .plu = -1, .line = line, .only_for = {}, .given = {}, .data = Bytes(type_.write_size), .ingredients = {}};
  if (const auto column = columns_.find("plu")) {
    guard("plu", line, [&] {
      article.plu = static_cast<int>(require_amount("field plu", bare_code(cell_at(cells, column)), 0, last_register));
    });
  }
  take_route(article, cells);
  take_period(article, cells);
  for (std::size_t index = 0; index < sources_.size(); ++index) {
    const std::optional<std::size_t> column = sources_[index].second;
    if (!column) continue;
    const bool is_number = *column < details.is_number.size() && details.is_number[*column];
    guard(sources_[index].first, line, [&] { take_field(article, index, cell_at(cells, column), is_number); });
  }
  // An empty cell clears the ingredients. In a dated row it does not, since that row says only what is to differ.
  const auto column = columns_.find("ingredients");
  if (column && !(periods.contains(line) && trim(cell_at(cells, column)).empty())) {
    const std::size_t room = segment_size * static_cast<std::size_t>(options_.model.ingredient_lines) - 1;
    guard("ingredients", line,
          [&] { article.ingredients = text_in(article.plu, "ingredients", cell_at(cells, column), room); });
  }
  articles.push_back(std::move(article));
}

void ArticleRows::end() {
  for (const Undecided& each : undecided_) {
    const Field& field = type_.fields[each.field];
    Article& article = articles[each.article];
    faults_.guard(field.column.name, article.line,
                  [&] { write_number(field, price_in(field, each.cell, habits.mark()), article.data); });
  }
}

}  // namespace shopwire::maxima
