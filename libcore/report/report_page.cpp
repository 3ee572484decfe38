#include "report/report_views.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "report/html.hpp"

namespace shopwire::sales {
namespace {

using namespace phrases;

constexpr std::size_t most_best_sellers = 12;
/// More closes than this are folded away, but for those that differ.
constexpr std::size_t most_closes_shown = 42;
constexpr std::size_t most_families = 8;
constexpr std::size_t most_troubles = 12;

DateTime midnight_of(Minute day) { return time_of(day * minutes_to_day); }

/// The days with sales, and those between them. A long gap, such as a scale's wrong clock makes, stays one day wide.
std::vector<Minute> days_of_chart(const std::map<Minute, Takings>& by_day) {
  constexpr auto longest_gap = 45 * 24h;
  std::vector<Minute> days;
  for (const auto& [day, takings] : by_day) {
    if (!days.empty() && midnight_of(days.back()).valid() && midnight_of(day).valid()) {
      const auto last = midnight_of(days.back()).epoch();
      const auto next = midnight_of(day).epoch();
      const auto end = next - last > longest_gap ? last + 48h : next;
      for (auto time = last + 24h; time < end; time += 24h)
        days.push_back(minute_of(DateTime::from_epoch(time)) / minutes_to_day);
    }
    days.push_back(day);
  }
  return days;
}

template <typename Key>
auto greatest_of(const std::map<Key, Takings>& groups) {
  return *std::ranges::max_element(groups, {}, [](const auto& entry) { return entry.second.amount; });
}

class Page {
 public:
  Page(const Report& report, const ReportStyle& style) : report_(report), style_(style), say_(style.language) {}

  std::string text() const {
    std::string body =
        strf("<header><h1>{}</h1>\n{}</header>\n<main>\n<div class=\"figures\">\n{}{}{}</div>\n", say_(title),
             html::remark(scope()), html::figure(say_(phrases::takings), money(report_.all.amount)),
             html::figure(say_(ticket_count), say_.number(std::to_string(report_.all.tickets))),
             html::figure(say_(average), report_.all.tickets == 0 ? "–" : money(report_.all.average())));
    if (report_.all.tickets == 0) {
      body += html::card(say_(no_sales), html::remark(say_(no_tickets)), html::Width::full);
    } else if (is_short()) {
      body +=
          days() + hours() + html::stack(best() + payments()) + html::stack(shops() + vat() + families() + vendors());
    } else {
      body +=
          days() + html::stack(shops() + hours() + vat() + vendors() + payments()) + html::stack(best() + families());
    }
    const DateTime now = DateTime::now();
    body += strf("{}{}</main>\n<footer>{}</footer>\n", odd_tickets(), closes(),
                 html::escaped(say_(made, say_.short_day(now), clock_text(now))));
    return html::page(say_(code), say_(title) + ", " + scope(), body);
  }

 private:
  /// Then the days need only half of the page's width.
  bool is_short() const { return days_of_chart(report_.by_day).size() <= 5; }

  static std::string clock_text(const DateTime& time) { return strf("{:02}:{:02}", time.hour, time.minute); }
  std::string money(Money amount) const { return say_.money(style_.money(amount), style_.currency); }
  std::string day_name(Minute day) const { return say_.long_day(midnight_of(day)); }
  std::string summary(const Takings& sold) const {
    return say_(amount_in, money(sold.amount), say_.count(sold.tickets, tickets));
  }

  std::string period_text() const {
    const Period& asked = report_.period;
    const auto day_of = [&](std::optional<Minute> minute) { return minute ? day_name(*minute / minutes_to_day) : ""; };
    const bool any = !report_.by_day.empty();
    const std::string first = asked.from || !any ? day_of(asked.from) : day_name(report_.by_day.begin()->first);
    const std::string last = asked.to || !any ? day_of(asked.to) : day_name(report_.by_day.rbegin()->first);
    if (first == last) return first.empty() ? say_(all_days) : first;
    return first.empty() ? say_(until, last) : last.empty() ? say_(from, first) : say_(from_to, first, last);
  }

  std::string place_text(std::uint8_t destination) const {
    const auto place = maxima::Destination::from_byte(destination);
    return say_(place.type == maxima::Destination::Type::section ? section : terminal, place.number);
  }

  const Shop& shop_at(int index) const { return report_.shops[static_cast<std::size_t>(index)]; }

  std::map<int, Takings> by_shop() const {
    std::map<int, Takings> sums;
    for (const auto& [key, sold] : report_.by_shop) sums[key.first].add(sold);
    return sums;
  }

  std::string scope() const {
    if (report_.places.empty()) return period_text();
    if (report_.has_several_shops())
      return strf("{} · {}", period_text(), say_.count(std::ssize(by_shop()), phrases::shops));
    const Member first = *report_.places.begin();
    const std::string& name = shop_at(first.shop).name;
    return strf(
        "{}{} · {}", name.empty() ? "" : name + " · ", period_text(),
        report_.places.size() == 1 ? place_text(first.destination) : say_.count(std::ssize(report_.places), sections));
  }

  std::string with_place(std::string detail, Member member) const {
    if (report_.has_several_shops()) detail += " · " + shop_at(member.shop).label();
    const bool has_several_sections = report_.places.begin()->destination != report_.places.rbegin()->destination;
    return has_several_sections ? strf("{} · {}", detail, place_text(member.destination)) : detail;
  }

  std::string chart(const std::vector<html::Bar>& bars, const Phrase& description) const {
    Money whole_unit = 1;
    for (int i = 0; i < style_.decimals; ++i) whole_unit *= 10;
    return html::column_chart(bars, say_(description), whole_unit,
                              [&](Money level) { return say_.number(std::to_string(level / whole_unit)); });
  }

  std::string days() const {
    const std::vector<Minute> all = days_of_chart(report_.by_day);
    const bool by_month = all.size() > 92;
    std::vector<html::Bar> bars;
    for (const Minute day : all) {
      const Takings sold = report_.by_day.contains(day) ? report_.by_day.at(day) : Takings{};
      const DateTime time = midnight_of(day);
      std::string label = say_.day_and_month(time);
      if (by_month)
        label =
            time.day == 15 && time.valid() ? say_.month(time) + (all.size() > 400 ? strf(" {}", time.year) : "") : "";
      bars.push_back({sold.amount, label, strf("{}: {}", day_name(day), summary(sold))});
    }
    const auto [day, sold] = greatest_of(report_.by_day);
    const std::string remark = all.size() > 1 ? html::remark(say_(best_day, day_name(day), summary(sold))) : "";
    return html::card(say_(by_day), chart(bars, by_day) + remark, is_short() ? html::Width::half : html::Width::full);
  }

  std::string hours() const {
    constexpr int usual_opening = 8;
    constexpr int usual_closing = 20;
    const auto& all = report_.by_hour;
    std::vector<html::Bar> bars;
    for (int hour = std::min(usual_opening, all.begin()->first); hour <= std::max(usual_closing, all.rbegin()->first);
         ++hour) {
      const Takings sold = all.contains(hour) ? all.at(hour) : Takings{};
      bars.push_back({sold.amount, std::to_string(hour), strf("{}: {}", say_(hour_span, hour), summary(sold))});
    }
    const auto [hour, sold] = greatest_of(all);
    return html::card(say_(by_hour), chart(bars, by_hour) + html::remark(say_(best_hour, hour, summary(sold))));
  }

  std::string quantity_of(const PluSales& sold) const {
    const std::string weight = say_.number(amount_text(sold.grams, 3)) + " kg";
    if (sold.pieces == 0) return sold.grams == 0 ? say_.count(sold.sales, sale_count) : weight;
    return sold.grams == 0 ? say_.count(sold.pieces, pieces) : say_(both, weight, say_.count(sold.pieces, pieces));
  }

  static std::string by_value(std::vector<html::Rank> ranks) {
    std::ranges::stable_sort(ranks, std::greater(), &html::Rank::value);
    return html::ranking(ranks);
  }

  /// The greatest, and a remark on the others.
  std::string top_of(std::vector<html::Rank> ranks, std::size_t most, const Phrase& others) const {
    std::ranges::stable_sort(ranks, std::greater(), &html::Rank::value);
    if (ranks.size() <= most) return html::ranking(ranks);
    Money rest = 0;
    for (const html::Rank& rank : std::span(ranks).subspan(most)) rest += rank.value;
    const std::string remark =
        say_(sold_for, say_.count(static_cast<std::int64_t>(ranks.size() - most), others), money(rest));
    ranks.resize(most);
    return html::ranking(ranks) + html::remark(remark);
  }

  std::string best() const {
    std::vector<html::Rank> ranks;
    Money rest = 0;
    for (const auto& [plu, sold] : best_sellers(report_)) {
      const std::string& name = report_.plu_name(plu);
      if (plu.number == not_known)
        rest += sold.amount;
      else
        ranks.push_back({name.empty() ? strf("PLU {}", plu.number) : name, with_place(quantity_of(sold), plu),
                         sold.amount, money(sold.amount)});
    }
    return html::card(say_(top_articles), top_of(std::move(ranks), most_best_sellers, other_articles) +
                                              (rest == 0 ? "" : html::remark(say_(unexplained, money(rest)))));
  }

  std::string lack_text(int lack) const {
    return say_(lack == without_plu ? no_plu : lack == on_no_line ? no_line : unknown);
  }

  std::string families() const {
    std::vector<html::Rank> ranks;
    for (const auto& [key, sold] : report_.by_family) {
      const std::string name = key.number < 0 ? lack_text(key.number) : report_.family_name(key);
      ranks.push_back({name.empty() ? say_(family, key.number) : name, with_place(quantity_of(sold), key), sold.amount,
                       money(sold.amount)});
    }
    return html::card(say_(phrases::families), top_of(std::move(ranks), most_families, other_families));
  }

  std::string vat() const {
    const auto amount_of = [&](Money amount) { return say_.number(style_.money(amount)); };
    std::vector<Row> rows;
    for (const auto& [key, amount] : sorted_rates(report_)) {
      const VatSplit split(amount, std::max(key, 0));
      const std::string percent = key % 100 == 0 ? std::to_string(key / 100) : amount_text(key, 2);
      rows.push_back(key < 0 ? Row{lack_text(key), "", "", amount_of(amount)}
                             : Row{say_(per_cent, say_.number(percent)), amount_of(split.net), amount_of(split.vat),
                                   amount_of(amount)});
    }
    return html::card(say_(phrases::vat), html::numbers({say_(rate), say_(net), say_(vat_part), say_(total)}, rows) +
                                              html::small_print(say_(vat_note)));
  }

  std::string shops() const {
    if (!report_.has_several_shops()) return {};
    std::vector<html::Rank> ranks;
    for (const auto& [shop, sold] : by_shop())
      ranks.push_back({shop_at(shop).label(), say_.count(sold.tickets, tickets), sold.amount, money(sold.amount)});
    return html::card(say_(shop_list), by_value(std::move(ranks)));
  }

  std::string vendors() const {
    std::vector<html::Rank> ranks;
    for (const auto& [key, sold] : report_.by_vendor) {
      const std::string& name = report_.vendor_name(key);
      ranks.push_back({name.empty() ? say_(vendor, key.number) : name,
                       with_place(say_.count(sold.tickets, tickets), key), sold.amount, money(sold.amount)});
    }
    return html::card(say_(phrases::vendors), by_value(std::move(ranks)));
  }

  std::string payments() const {
    std::vector<html::Rank> ranks;
    for (const auto& [mode, sold] : report_.by_payment) {
      const std::string name = mode == not_known ? say_(no_header) : style_.payment_name(mode);
      ranks.push_back({name.empty() ? say_(payment, mode) : name, say_.count(sold.tickets, tickets), sold.amount,
                       money(sold.amount)});
    }
    return html::card(say_(phrases::payments), by_value(std::move(ranks)));
  }

  std::string odd_tickets() const {
    if (report_.not_adding_up == 0) return {};
    std::string items;
    for (const Ticket& ticket : report_.first_not_adding_up)
      items += strf("<li>{}</li>\n", html::escaped(describe_odd_ticket(ticket, style_, say_)));
    const std::size_t rest = report_.not_adding_up - report_.first_not_adding_up.size();
    return html::card(say_(phrases::odd_tickets, say_.count(static_cast<std::int64_t>(report_.not_adding_up), tickets)),
                      html::remark(say_(header_counts)) + "<ul>\n" + items + "</ul>\n" +
                          (rest > 0 ? html::remark(say_(more, rest)) : ""),
                      html::Width::full);
  }

  /// Whoever reads the page does not see the warnings.
  std::string what_is_missing() const {
    std::string items;
    const auto add = [&](const std::string& text) {
      items += strf("<li class=\"bad\">{}</li>\n", html::escaped(text));
    };
    for (const std::string& close : report_.unfinished) add(say_(close_unfinished, close));
    for (const auto& [before, after] : std::span(report_.gaps).first(std::min(report_.gaps.size(), most_troubles)))
      add(say_(close_missing, before, after));
    if (report_.gaps.size() > most_troubles) add(say_(more, report_.gaps.size() - most_troubles));
    return items.empty() ? "" : "<ul>\n" + items + "</ul>\n";
  }

  std::string closes() const {
    const std::size_t count = report_.closes.size();
    if (count == 0)
      return html::card(say_(phrases::closes), html::remark(say_(no_close)) + what_is_missing(), html::Width::full);
    std::string all;
    std::string troubles;
    std::size_t differing = 0;
    for (const CloseResult& close : report_.closes) {
      const std::string differences = close.differences(style_.decimals);
      const std::string name =
          html::escaped(report_.has_several_shops() ? shop_at(close.shop).label() + " · " + close.name : close.name);
      differing += differences.empty() ? 0 : 1;
      all += strf("<li><span>{}</span>{}</li>\n", name,
                  differences.empty() ? strf(R"(<span class="good">✓ {}</span>)", say_(agreed))
                                      : strf(R"(<b class="bad">✗ {}</b>)", say_(differs)));
      if (!differences.empty())
        troubles += strf("<li><b class=\"bad\">{}</b>: {}.</li>\n", name, html::escaped(differences));
      if (const Money missing = close.misdated(); missing != 0)
        troubles += strf("<li class=\"bad\">{}</li>\n", html::escaped(say_(wrong_clock, close.name, money(missing))));
    }
    all = "<ul class=\"closes\">\n" + all + "</ul>\n";
    if (count > most_closes_shown) all = strf("<details><summary>{}</summary>\n{}</details>\n", say_(each_close), all);
    const std::string verdict =
        differing > 0 ? say_(some_differ, differing, say_.count(static_cast<std::int64_t>(count), close_count))
        : count == 1  ? say_(one_agreed)
                      : say_(all_agreed, count);
    return html::card(say_(phrases::closes),
                      strf("<p class=\"{}\">{}</p>\n", differing > 0 ? "bad" : "good", html::escaped(verdict)) +
                          what_is_missing() + (troubles.empty() ? "" : "<ul>\n" + troubles + "</ul>\n") + all,
                      html::Width::full);
  }

  const Report& report_;
  const ReportStyle& style_;
  Wording say_;
};

}  // namespace

bool is_report_page(std::string_view text) {
  const std::size_t footer = text.rfind("<footer>");
  return text.starts_with("<!DOCTYPE html>") && footer != std::string_view::npos &&
         text.find("wmreport", footer) != std::string_view::npos;
}

std::string report_page(const Report& report, const ReportStyle& style) { return Page(report, style).text(); }

}  // namespace shopwire::sales
