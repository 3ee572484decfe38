#include "prices/price_export.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/ingredients_reader.hpp"
#include "maxima/text_check.hpp"
#include "maxima/used_plus.hpp"
#include "prices/price_cells.hpp"
#include "records/cell.hpp"

namespace shopwire::maxima {
namespace {

/// The ingredients stand right after the price, where a person looks for them.
constexpr std::ptrdiff_t ingredients_column = 3;

Layout export_layout(const RecordType& type, bool has_ingredients) {
  Layout layout{type.key};
  for (const Field& field : type.fields) {
    Column& column = layout.emplace_back(field.column);
    if (is_price(column.name)) column.kind = Kind::decimal;
    if (column.name == "section") column.name = "plu_section";
  }
  if (has_ingredients) layout.insert(layout.begin() + ingredients_column, {.name = "ingredients", .kind = Kind::text});
  return layout;
}

/// Nothing if no list can hold the value.
std::optional<std::string> number_cell(const Field& field, ByteView data, int decimals) {
  const auto number = read_number(field, data);
  if (!number || *number > field.column.largest()) return {};
  if (is_price(field.column.name)) return amount_text(*number, decimals);
  const std::string digits = strf("{:06}", *number);
  if (!field.is_date() || digits.starts_with("000")) return std::to_string(*number);
  const auto date = parse_date(strf("{}/{}/{}", digits.substr(0, 2), digits.substr(2, 2), digits.substr(4)));
  return date ? std::optional(date->date()) : std::nullopt;
}

class Exporter {
 public:
  Exporter(Exchange& exchange, Destination from, const ExportOptions& options, Reporter& reporter)
      : exchange_(exchange), from_(from), options_(options), reporter_(reporter) {}

  std::string run() {
    std::size_t read = 0;
    const int last = exchange_.network().last_plu.value_or(last_register);
    const UsedPlus used = read_used_plus(
        exchange_, type_, from_, last, [&] { reporter_.progress(++read, 0); }, reporter_);
    if (used.records.empty())
      fail(Exit::no_result, strf("{} has no articles, so no list is written", from_),
           "Check that it is the right scale");
    const std::map<int, std::string> ingredients = read_ingredients(used.records);
    const Layout layout = export_layout(type_, !ingredients.empty());
    std::string list = options_.style.header(layout);
    for (const Record& record : used.records) {
      Row row = row_of(record);
      const auto text = ingredients.find(record.reg);
      if (!ingredients.empty())
        row.insert(row.begin() + ingredients_column,
                   text == ingredients.end() ? "" : text_cell(record.reg, text->second));
      list += options_.style.record(layout, row);
    }
    warn();
    return list;
  }

 private:
  std::map<int, std::string> read_ingredients(std::span<const Record> plus) {
    IngredientsReader reader(exchange_, from_);
    std::map<int, std::string> texts;
    std::size_t longest = 0;
    for (std::size_t done = 0; const Record& plu : plus) {
      reporter_.progress(++done, plus.size());
      const auto text = reader.read(plu.reg);
      if (!text) continue;
      const RecordType type = record_type("pli", {static_cast<int>(text->size() / segment_size)});
      texts[plu.reg] = type.to_row({from_, plu.reg, *text}, exchange_.charset(from_)).back();
      longest = std::max(longest, text_length(*text));
    }
    if (texts.empty()) reporter_.note(strf("{} has no ingredients, so the list has no column for them", from_));
    // A text must leave room for the zero that ends it.
    const int lines = std::max(reader.lines_needed(), static_cast<int>(longest / segment_size) + 1);
    if (lines > exchange_.network().model.ingredient_lines) {
      reporter_.warn(
          strf("{} has longer ingredients than wmsync may send. Set INGREDIENTS={}, or shorten them", from_, lines));
    }
    return texts;
  }

  std::string text_cell(int plu, std::string_view text) {
    if (is_spoiled(text) || failure_of([&] { refuse_error_value("", text); })) note(spoiled_, plu);
    std::string cell;
    for (; text.starts_with(' '); text.remove_prefix(1)) cell += kept_space;
    return cell.append(text);
  }

  Row row_of(const Record& record) {
    texts_.add(type_, record.reg, record.data);
    Row row{std::to_string(record.reg),
            text_cell(record.reg, type_.to_row(record, exchange_.charset(from_)).at(type_.first_field()))};
    for (const Field& field : std::span(type_.fields).subspan(1)) {
      const auto cell = number_cell(field, record.data, options_.decimals);
      if (!cell) note(odd_[field.column.name], record.reg);
      row.push_back(cell.value_or(""));
    }
    return row;
  }

  static void note(std::vector<int>& plus, int plu) {
    if (plus.empty() || plus.back() != plu) plus.push_back(plu);
  }

  void warn() const {
    texts_.warn(from_, exchange_.charset(from_), reporter_);
    for (const auto& [field, plus] : odd_) {
      reporter_.warn(strf("plu {}: the scale's {} is no valid value, so its cell is empty; wmbackup keeps such values",
                          int_list_text(plus), field));
    }
    if (!spoiled_.empty())
      reporter_.warn(strf("plu {}: a text in the scale is garbled, and wmsync refuses it until it is corrected",
                          int_list_text(spoiled_)));
  }

  Exchange& exchange_;
  Destination from_;
  const ExportOptions& options_;
  Reporter& reporter_;
  RecordType type_ = record_type("pl");
  TextCheck texts_;
  std::map<std::string_view, std::vector<int>> odd_;
  std::vector<int> spoiled_;
};

}  // namespace

std::string export_price_list(Exchange& exchange, Destination from, const ExportOptions& options, Reporter& reporter) {
  return Exporter(exchange, from, options, reporter).run();
}

}  // namespace shopwire::maxima
