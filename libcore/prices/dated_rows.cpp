#include "prices/dated_rows.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "maxima/record_file.hpp"

namespace shopwire::maxima {
namespace {

using Rows = std::vector<const Article*>;
using Fields = std::bitset<32>;

/// Stands for the ingredients among the fields of a PLU.
constexpr std::size_t ingredients_bit = 31;

void each_plu(std::span<const Article> rows, const std::function<void(std::span<const Article>)>& visit) {
  while (!rows.empty()) {
    const auto end = std::ranges::find_if(rows, [&](const Article& row) { return row.plu != rows[0].plu; });
    visit({rows.begin(), end});
    rows = {end, rows.end()};
  }
}

Period period_of(const Article& row, const Periods& periods) {
  const auto found = periods.find(row.line);
  return found == periods.end() ? Period{} : found->second;
}

/// Each row is compared with the earlier one that ends last on its scale.
void check_overlaps_among(Rows rows, const Periods& periods, const TableFile& file, FaultList& faults) {
  const auto until = [&](const Article* row) { return row == nullptr ? Day::min() : period_of(*row, periods).until; };
  const auto later = [&](const Article* a, const Article* b) { return until(b) > until(a) ? b : a; };
  std::ranges::stable_sort(rows, {}, [&](const Article* row) { return period_of(*row, periods).from; });
  std::map<std::string, const Article*> last_by_scale;
  const Article* last_of_all = nullptr;
  for (const Article* row : rows) {
    const Article*& own = last_by_scale[row->only_for ? row->only_for->str() : ""];
    const Article* rival = row->only_for ? later(own, last_by_scale[""]) : last_of_all;
    if (rival != nullptr && until(rival) >= period_of(*row, periods).from) {
      const bool is_dated = periods.contains(row->line);
      faults.add("repeated plu",
                 strf("{}: plu {} {} line {}", file.place(row->line), row->plu,
                      is_dated ? "has dates that overlap those of" : "is repeated from", rival->line),
                 is_dated ? "Let one row end the day before the other begins" : "");
    }
    own = later(own, row);
    last_of_all = later(last_of_all, row);
  }
}

Fields fields_of(const Article* row) {
  return row == nullptr ? Fields() : Fields(row->given).set(ingredients_bit, row->ingredients.has_value());
}

/// The rows of one PLU that count for one scale, or for all those that have none of their own.
class Calendar {
 public:
  Calendar(std::span<const Article> rows, std::optional<Destination> scale, const Periods& periods,
           const RecordType& type)
      : first_(rows.front()), scale_(scale), periods_(periods), type_(type) {
    for (const Article& row : rows) {
      if (row.only_for && row.only_for != scale) continue;
      if (periods.contains(row.line)) {
        dated_.push_back(&row);
      } else {
        undated_ = &row;
      }
    }
    // An empty cell leaves the scale's value alone, so an offer would never end. Between its days, it is 0.
    for (std::size_t index = 0; index < type.fields.size(); ++index) {
      const auto gives_it = [&](const Article* row) { return row->given[index]; };
      offers_[index] = type.fields[index].column.name.starts_with("offer") && std::ranges::any_of(dated_, gives_it);
    }
  }

  Article on(Day day) const {
    Article article =
        undated_ != nullptr ? *undated_ : Article{first_.plu, first_.line, {}, {}, Bytes(type_.write_size), {}};
    article.only_for = scale_;
    const Field& price = type_.field("price");
    for (const Article* row : dated_) {
      if (undated_ != nullptr || period(row).from <= day) article.given |= offers_;
      if (period(row).until < day) article.ended_prices.push_back(read_number(price, row->data).value_or(0));
    }
    const Article* const dated = dated_on(day);
    if (dated == nullptr) return article;
    article.line = dated->line;
    article.data = dated->applied_to(type_, article.data);
    article.given |= dated->given;
    if (dated->ingredients) article.ingredients = dated->ingredients;
    return article;
  }

  /// Whether the latest row that has begun sets something which no row takes back when it has ended.
  bool leaves_a_value_behind(Day day) const {
    const Article* latest = nullptr;
    for (const Article* row : dated_) {
      if (period(row).from <= day && (latest == nullptr || period(row).from > period(latest).from)) latest = row;
    }
    if (latest == nullptr || period(latest).until == Day::max()) return false;
    const Article* const next = dated_on(period(latest).until + std::chrono::days(1));
    return (fields_of(latest) & ~(fields_of(undated_) | fields_of(next) | offers_)).any();
  }

  /// The lines of rows still to come whose price is far from the usual one. A guard would refuse them only on their
  /// day.
  void find_odd_prices(Day day, std::vector<int>& lines) const {
    constexpr std::int64_t factor = 5;
    const auto price = [&](const Article* row) {
      return row == nullptr ? 0 : read_number(type_.field("price"), row->data).value_or(0);
    };
    for (const Article* row : dated_) {
      const auto [low, high] = std::minmax({price(row), price(undated_)});
      if (period(row).from > day && low > 0 && high > factor * low && std::ranges::count(lines, row->line) == 0)
        lines.push_back(row->line);
    }
  }

 private:
  Period period(const Article* row) const { return period_of(*row, periods_); }

  const Article* dated_on(Day day) const {
    const auto found = std::ranges::find_if(dated_, [&](const Article* row) { return period(row).holds_on(day); });
    return found == dated_.end() ? nullptr : *found;
  }

  const Article& first_;
  std::optional<Destination> scale_;
  const Periods& periods_;
  const RecordType& type_;
  const Article* undated_ = nullptr;
  Rows dated_;
  Fields offers_;
};

}  // namespace

Day day_of(const DateTime& time) { return Day(std::chrono::floor<std::chrono::days>(time.epoch())); }

Day require_day(std::string_view field, std::string_view cell) {
  const std::string digits = strf("{:06}", require_scale_date(field, cell));
  const auto date = DateTime::from_compact(digits.substr(4) + digits.substr(2, 2) + digits.substr(0, 2) + "000000");
  if (!date) fail(Exit::usage, strf("field {} is {}, but must be a date, such as 31/12/2026", field, quote(cell)));
  return day_of(date.value());
}

void check_overlaps(std::span<const Article> rows, const Periods& periods, const TableFile& file, FaultList& faults) {
  each_plu(rows, [&](std::span<const Article> of_plu) {
    if (of_plu.size() == 1 || of_plu.front().plu < 0) return;
    Rows dated;
    Rows undated;
    for (const Article& row : of_plu) (periods.contains(row.line) ? dated : undated).push_back(&row);
    check_overlaps_among(std::move(undated), periods, file, faults);
    check_overlaps_among(std::move(dated), periods, file, faults);
  });
}

std::vector<Article> articles_on(Day day, std::vector<Article> rows, const Periods& periods, Reporter& reporter) {
  if (periods.empty()) return rows;
  const RecordType type = record_type("pl");
  std::vector<Article> articles;
  std::vector<int> left_behind;
  std::vector<int> odd_lines;
  each_plu(rows, [&](std::span<const Article> of_plu) {
    std::vector<std::optional<Destination>> scales;
    bool leaves_a_value = false;
    for (const Article& row : of_plu) {
      if (std::ranges::count(scales, row.only_for) > 0) continue;
      const Calendar calendar(of_plu, scales.emplace_back(row.only_for), periods, type);
      articles.push_back(calendar.on(day));
      calendar.find_odd_prices(day, odd_lines);
      leaves_a_value = leaves_a_value || calendar.leaves_a_value_behind(day);
    }
    if (leaves_a_value) left_behind.push_back(of_plu.front().plu);
  });
  const auto holding = std::ranges::count_if(periods, [&](const auto& entry) { return entry.second.holds_on(day); });
  reporter.note(strf("dated rows that hold on {}: {} of {}", DateTime::from_epoch(day.time_since_epoch()).date(),
                     holding, periods.size()));
  std::ranges::sort(odd_lines);
  if (!odd_lines.empty())
    reporter.doubt(strf("line {}: the price for a later day differs more than fivefold from the usual one",
                        int_list_text(odd_lines)));
  if (!left_behind.empty()) {
    reporter.doubt(strf(
        "plu {}: no row gives a value for the day after 'until', so the scale keeps that of the dated row. Add a row "
        "without dates",
        int_list_text(left_behind)));
  }
  return articles;
}

}  // namespace shopwire::maxima
