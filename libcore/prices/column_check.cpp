#include "prices/column_check.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/shell.hpp"

namespace shopwire::maxima {
namespace {

/// The columns in which most rows have a number of their own that a PLU could have.
std::vector<std::size_t> plu_candidates(const ListEvidence& list) {
  std::vector<std::size_t> found;
  for (std::size_t index = 0; index < list.survey.columns().size(); ++index) {
    const ColumnSurvey& column = list.survey.column(index);
    const std::string_view field = list.columns.field_of(index);
    if ((field.empty() || field == "code" || field == "plu") && column.is_mostly(CellForm::whole) &&
        2 * column.distinct_small_wholes > list.survey.rows())
      found.push_back(index);
  }
  return found;
}

/// In a short list, a stock or a weight differs from row to row too.
std::optional<std::size_t> likely_plu(const ListEvidence& list) {
  constexpr std::size_t many_rows = 20;
  const std::vector<std::size_t> found = plu_candidates(list);
  if (found.size() != 1) return {};
  const std::size_t rows = list.survey.rows();
  const bool is_a_key = rows >= many_rows && 20 * list.survey.column(found[0]).distinct_small_wholes >= 19 * rows;
  const bool leads = found[0] == 0 && list.survey.column(0).wholes_rise;
  return is_a_key || leads || list.columns.field_of(found[0]) == "code" ? std::optional(found[0]) : std::nullopt;
}

bool holds_words(const ColumnSurvey& column) {
  // Flags such as Y and N name nothing.
  return column.is_mostly(CellForm::words) && column.most_characters > 2;
}

}  // namespace

bool reconsider_columns(const ListEvidence& list, const FaultList& faults, PriceColumns& columns) {
  bool changed = false;
  const auto leave_alone = [&](const std::string& field) {
    columns.leave_alone(field);
    changed = true;
  };
  for (const std::string& field : list.columns.tentative()) {
    if (faults.has(field)) leave_alone(field);
  }
  // "From" may be a country, and "Desde" a quantity.
  for (const std::string field : {"from", "until"}) {
    const auto index = list.columns.is_mapped(field) ? std::nullopt : list.columns.find(field);
    if (!index || !faults.has(field)) continue;
    const ColumnSurvey& column = list.survey.column(*index);
    const bool has_digits = column.count(CellForm::date) + column.count(CellForm::code) > 0;
    if (faults.count(field) == column.filled && !has_digits) leave_alone(field);
  }
  for (const std::size_t rival : list.columns.price_rivals()) {
    const std::string& name = list.survey.names().at(rival);
    if (rival >= TableSurvey::most_columns || list.survey.column(rival).filled > 0 ||
        price_name(name) == PriceName::yes)
      continue;
    columns.disregard(name);
    changed = true;
  }
  const bool may_assume = !list.columns.find("plu") && !list.columns.is_mapped("plu");
  if (const auto plu = may_assume ? likely_plu(list) : std::nullopt) {
    columns.assume("plu", list.columns.reference_to(*plu));
    changed = true;
  }
  return changed;
}

ColumnCheck::ColumnCheck(const ListEvidence& list, FaultList& faults)
    : list_(list), faults_(faults), given_(list.options.mappings) {
  given_.find_columns(list.survey.names());
  check_plu();
  if (list.columns.is_from_driver()) return;
  check_price();
  check_name();
  check_dates();
}

ColumnCheck::Columns ColumnCheck::unused_where(
    const std::function<bool(std::size_t, const ColumnSurvey&)>& test) const {
  Columns found;
  for (std::size_t index = 0; index < list_.survey.columns().size(); ++index) {
    if (list_.columns.field_of(index).empty() && test(index, list_.survey.column(index))) found.push_back(index);
  }
  return found;
}

bool ColumnCheck::is_hidden(std::size_t column) const {
  return column < list_.shape.hidden_columns.size() && list_.shape.hidden_columns[column];
}

std::string ColumnCheck::titles_of(const Columns& columns) const {
  Strings titles;
  for (const std::size_t column : columns) titles.push_back(list_.columns.name_of(column));
  return join(titles, " and ");
}

/// The candidates come in the order of the list, so that none is recommended.
void ColumnCheck::offer(const std::string& field, const std::string& cause, const Columns& candidates) {
  Columns& open = open_[field] = candidates;
  std::ranges::sort(open);
  Strings options;
  for (const std::size_t column : open) options.push_back(list_.columns.option(field, column));
  std::string advice = options.empty() ? strf("Add a column for it, or name one with --map {}=COLUMN", field)
                                       : strf("Choose the {} with {}", field, join(options, " or "));
  if (options.size() == 1) advice = strf("If {} is the {}, pass {}", titles_of(open), field, options[0]);
  if (field != "plu") advice += strf("; --map {}= says that the list has none", field);
  faults_.add(field + " column", strf("{}: {}", list_.file.text.name, cause), advice);
}

void ColumnCheck::check_plu() {
  if (given_.find("plu")) return;
  advised_plu_ = list_.columns.find("plu");
  if (advised_plu_) {
    return faults_.add("plu column", strf("{}: no header names the PLU's number", list_.file.text.name),
                       strf("If {} has the numbers that are keyed in at the scale, pass {}", titles_of({*advised_plu_}),
                            list_.columns.option("plu", *advised_plu_)));
  }
  const Columns candidates = plu_candidates(list_);
  offer("plu",
        candidates.empty() ? "no header names the PLU's number, and no column gives each row its own from 0 to 65535"
                           : "no header names the PLU's number",
        candidates);
}

std::string ColumnCheck::doubt_about_price() const {
  const Columns& rivals = list_.columns.price_rivals();
  if (rivals.size() > 1)
    return strf("{} {} could be the price", rivals.size() == 2 ? "both" : "any of", titles_of(rivals));
  if (!rivals.empty())
    return strf("no column is plainly the selling price, but {} looks like a price", titles_of(rivals));
  const auto price = list_.columns.find("price");
  if (price && is_hidden(*price)) return strf("the price's column, {}, is hidden", titles_of({*price}));
  if (price && (speaks_of_net_prices(list_.shape.titles) || speaks_of_net_prices(list_.shape.sheet)))
    return "its title says that the prices are without tax";
  if (price && has_word_among(list_.shape.titles + ' ' + list_.shape.sheet,
                              "cost costs coste costes costo costos costi custo custos"))
    return "its title speaks of costs";
  const Columns money =
      unused_where([](std::size_t, const ColumnSurvey& column) { return column.is_mostly(CellForm::amount); });
  if (list_.has_prices || money.empty()) return {};
  return strf("{}, but there are what look like prices in {}",
              price ? "every price is zero or empty" : "no column is named as the price", titles_of(money));
}

void ColumnCheck::check_price() {
  const auto price = list_.columns.find("price");
  const bool is_settled = given_.is_mapped("price");
  const std::string doubt = is_settled ? "" : doubt_about_price();
  // Prices without decimals look like any number, so they are asked about only if the list is refused anyway.
  if (doubt.empty() && (is_settled || price || !faults_.has("plu column"))) return;
  const Columns& rivals = list_.columns.price_rivals();
  Columns candidates = unused_where([&](std::size_t index, const ColumnSurvey& column) {
    return (std::ranges::count(rivals, index) > 0 && column.filled > 0) ||
           (column.is_most(column.numbers()) && column.above_zero > 0);
  });
  if (price) candidates.push_back(*price);
  // To name one of several would be to recommend it.
  const bool names_one = rivals.size() == 1 && candidates.size() > 1;
  if (!doubt.empty() || !candidates.empty())
    offer("price", doubt.empty() || names_one ? "no column is plainly the selling price" : doubt, candidates);
}

void ColumnCheck::check_name() {
  Columns candidates = unused_where([](std::size_t, const ColumnSurvey& column) { return holds_words(column); });
  if (given_.is_mapped("name") || candidates.empty()) return;
  const auto name = list_.columns.find("name");
  if (!name) {
    // A list that only changes prices needs no names.
    if (advised_plu_ || !open_.empty()) offer("name", "no column is named as the article's name", candidates);
    return;
  }
  const ColumnSurvey& names = list_.survey.column(*name);
  if (!names.is_most(names.count(CellForm::code) + names.numbers() + names.abbreviations)) return;
  const std::string cause =
      strf("the name's column, {}, holds codes, and there are words in {}", titles_of({*name}), titles_of(candidates));
  candidates.push_back(*name);
  offer("name", cause, candidates);
}

/// With only one of its two days, an offer would begin too soon or never end.
void ColumnCheck::check_dates() {
  const Columns dates =
      unused_where([](std::size_t, const ColumnSurvey& column) { return column.is_mostly(CellForm::date); });
  for (const auto& [field, other] : {std::pair("from", "until"), {"until", "from"}}) {
    if (dates.empty() || list_.columns.find(field) || given_.is_mapped(field) || !list_.columns.find(other)) continue;
    offer(field,
          strf("the rows have a day for '{}' and none for '{}', but there are dates in {}", other, field,
               titles_of(dates)),
          dates);
  }
}

void ColumnCheck::warn_of_unused(Strings& found) const {
  const Strings& names = list_.survey.names();
  const auto lacks = [&](std::string_view field) { return !list_.columns.find(field) && !given_.is_mapped(field); };
  for (const std::size_t index :
       unused_where([](std::size_t, const ColumnSurvey& column) { return column.filled > 0; })) {
    const ColumnSurvey& column = list_.survey.column(index);
    const std::string name = index < names.size() ? names[index] : "";
    const std::string title = list_.columns.name_of(index);
    if (!given_.is_mapped("price") && std::ranges::count(list_.like_selling_prices, index) > 0) {
      found.push_back(
          strf("the column {} is higher than the price in nearly every row, so the price's column may be the cost. Say "
               "which is the selling price with {} or {}",
               title, list_.columns.option("price", index),
               list_.columns.option("price", list_.columns.find("price").value_or(0))));
    } else if (has_word_among(name, "alergenos alergens alergenios allergeni allergenes allergens")) {
      found.push_back(
          strf("the column {} is not sent; allergens reach the label only as part of the ingredients", title));
    } else if (lacks("ingredients") &&
               (column.is_most(column.enumerations) || column_key(name).find("ingred") != std::string::npos)) {
      found.push_back(
          strf("the column {} is not sent, but looks like ingredients, which name the allergens. Pass {}, or --map "
               "ingredients= if it is not",
               title, list_.columns.option("ingredients", index)));
    }
    const bool is_dropped = given_.field_of(index) == "from" || given_.field_of(index) == "until";
    const bool may_date_rows =
        lacks("from") && lacks("until") &&
        has_word_among(name, "from until to start end desde hasta inicio fin dal al inizio fine");
    if (is_dropped || (column.is_mostly(CellForm::date) && may_date_rows)) {
      found.push_back(
          strf("the column {} is not taken for the days on which a row holds. Name those with --map from=COLUMN and "
               "--map until=COLUMN, or say that there are none with --map from= --map until=",
               title));
    }
  }
}

Strings ColumnCheck::warnings() const {
  const TableShape& shape = list_.shape;
  Columns checked;
  Columns hidden;
  for (std::size_t index = 0; index < list_.survey.columns().size(); ++index) {
    const std::string_view field = list_.columns.field_of(index);
    if (field.empty()) continue;
    checked.push_back(index);
    if (is_hidden(index) && field != "plu" && !given_.is_mapped(field) && !open_.contains(std::string(field)))
      hidden.push_back(index);
  }
  Strings found = list_.survey.oddities(list_.file, checked);
  if (!hidden.empty()) found.push_back(strf("what stands in {} is hidden, and taken like the rest", titles_of(hidden)));
  if (!shape.other_sheets.empty()) {
    Strings others;
    for (const std::string& sheet : shape.other_sheets)
      others.push_back(quote(sheet) + (sheet == shape.active_sheet ? " (where the workbook opens)" : ""));
    found.push_back(strf("the list is taken from the sheet {}, but there is also one in {}. Choose with --sheet",
                         quote(shape.sheet), join(others, " and in ")));
  }
  warn_of_unused(found);
  return found;
}

std::string ColumnCheck::describe(std::size_t column) const {
  Strings roles;
  for (const auto& [field, candidates] : open_) {
    if (std::ranges::count(candidates, column) > 0) roles.push_back("could be the " + field);
  }
  const std::string_view field = list_.columns.field_of(column);
  if (roles.empty()) roles.push_back(field.empty() ? "not used" : strf("taken for {}", field));
  const bool is_named = column < list_.survey.names().size() && !list_.survey.names()[column].empty();
  return strf("#{}{}{} ({}): {};", column + 1, is_named ? ' ' + list_.columns.name_of(column) : "",
              is_hidden(column) ? ", hidden" : "", list_.survey.column(column).shown_values(), join(roles, ", "));
}

/// Only what cannot make a price or a name wrong. For the rest there is a word in capitals.
Strings ColumnCheck::options_to_add() const {
  Strings options;
  const auto& encodings = list_.file.other_encodings;
  if (!encodings.empty())
    options.push_back("--encoding " + (encodings.size() == 1 ? charset_name(encodings[0].charset) : "ENCODING"));
  if (advised_plu_) options.push_back(list_.columns.option("plu", *advised_plu_));
  for (const auto& entry : open_) options.push_back(strf("--map {}=COLUMN", entry.first));
  bool has_long_names = false;
  for (std::size_t index = 0; index < list_.survey.columns().size(); ++index) {
    const ColumnSurvey& column = list_.survey.column(index);
    const std::string_view field = list_.columns.field_of(index);
    const bool may_be_name = open_.contains("name") ? std::ranges::count(open_.at("name"), index) > 0
                                                    : field == "name" && faults_.has(field);
    has_long_names = has_long_names || (may_be_name && column.most_characters > segment_size);
    if (column.is_most(faults_.count(field)) && !is_price(field) &&
        !has_word_among(field, "plu name ingredients from until"))
      options.push_back(strf("--map {}=", field));
  }
  if (has_long_names && !list_.options.truncate && !list_.options.truncate_names)
    options.emplace_back("--truncate-names");
  return options;
}

void ColumnCheck::refuse(const Strings& warnings) const {
  Error error = failure_of([&] { faults_.fail_if_any(); }).value();
  for (const std::string& warning : warnings) error.lines.push_back(strf("Also, {}.", warning));
  if (!list_.survey.columns().empty()) error.lines.emplace_back("The columns are:");
  for (std::size_t index = 0; index < list_.survey.columns().size(); ++index) error.lines.push_back(describe(index));
  const Strings options = options_to_add();
  Strings command;
  std::ranges::transform(list_.options.command, std::back_inserter(command), shell_word);
  if (!command.empty() || !options.empty()) {
    const bool must_choose = !open_.empty() || list_.file.other_encodings.size() > 1;
    error.lines.push_back(strf("Correct what must be corrected in the file{}, and {}:",
                               must_choose ? ", put your choice in place of each word in capitals" : "",
                               command.empty() ? "pass" : "run"));
    command.insert(command.end(), options.begin(), options.end());
    error.lines.push_back(join(command, " "));
  }
  throw Error(std::move(error));
}

}  // namespace shopwire::maxima
