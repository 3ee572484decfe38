#include "report/report_views.hpp"

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "report/html.hpp"

namespace shopwire::sales {
namespace {

constexpr std::size_t most_best_sellers = 12;
/// More closes than this are folded away, but for those that differ.
constexpr std::size_t most_closes_shown = 42;
constexpr std::array<std::string_view, 12> month_names{"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                                       "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
constexpr std::array<std::string_view, 7> weekday_names{"Thu", "Fri", "Sat", "Sun",
                                                        "Mon", "Tue", "Wed"};  // From 1 January 1970.

/// With a narrow space between the thousands, which no country reads as a decimal mark.
std::string grouped(std::string number) {
  const std::size_t first = number.starts_with('-') ? 1 : 0;
  for (std::size_t at = std::min(number.find('.'), number.size()); at > first + 3;) number.insert(at -= 3, "\u202F");
  return number;
}

std::string count_text(std::int64_t count, std::string_view noun) {
  return strf("{} {}{}", grouped(std::to_string(count)), noun, count == 1 ? "" : "s");
}

DateTime midnight_of(Minute day) { return time_of(day * minutes_to_day); }

std::string day_and_month(const DateTime& time) {
  return time.valid() ? strf("{} {}", time.day, month_names.at(static_cast<std::size_t>(time.month - 1))) : time.date();
}

std::string long_day(Minute day) {
  const DateTime time = midnight_of(day);
  if (!time.valid()) return time.date();
  return strf("{} {} {}", weekday_names.at(static_cast<std::size_t>(time.epoch() / 24h % 7)), day_and_month(time),
              time.year);
}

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
  Page(const Report& report, const ReportStyle& style) : report_(report), style_(style) {}

  std::string text() const {
    std::string body =
        strf("<header><h1>Sales</h1>\n{}</header>\n<main>\n<div class=\"figures\">\n{}{}{}</div>\n",
             html::remark(scope()), html::figure("Takings", money(report_.all.amount)),
             html::figure("Tickets", grouped(std::to_string(report_.all.tickets))),
             html::figure("Average ticket", report_.all.tickets == 0 ? "–" : money(report_.all.average())));
    if (report_.all.tickets == 0) {
      body += html::card("No sales", html::remark("There are no tickets to show."), html::Width::full);
    } else if (is_short()) {
      body += days() + hours() + html::stack(best()) + html::stack(vendors() + payments());
    } else {
      body += days() + html::stack(hours() + vendors() + payments()) + html::stack(best());
    }
    const DateTime now = DateTime::now();
    body += strf("{}{}</main>\n<footer>Made by wmreport on {} at {:02}:{:02}.</footer>\n", odd_tickets(), closes(),
                 now.date(), now.hour, now.minute);
    return html::page("Sales, " + scope(), body);
  }

 private:
  /// Then the days need only half of the page's width.
  bool is_short() const { return days_of_chart(report_.by_day).size() <= 5; }

  std::string money(Money amount) const {
    return grouped(style_.money(amount)) + (style_.currency.empty() ? "" : "\u00A0" + style_.currency);
  }

  std::string summary(const Takings& takings) const {
    return strf("{} in {}", money(takings.amount), count_text(takings.tickets, "ticket"));
  }

  std::string period_text() const {
    const Period& asked = report_.period;
    const auto day_of = [](std::optional<Minute> minute) { return minute ? long_day(*minute / minutes_to_day) : ""; };
    const bool any = !report_.by_day.empty();
    const std::string first = asked.from || !any ? day_of(asked.from) : long_day(report_.by_day.begin()->first);
    const std::string last = asked.to || !any ? day_of(asked.to) : long_day(report_.by_day.rbegin()->first);
    if (first == last) return first.empty() ? "All days" : first;
    return first.empty() ? "Until " + last : last.empty() ? "From " + first : first + " to " + last;
  }

  static std::string place_text(std::uint8_t destination) {
    const auto from = maxima::Destination::from_byte(destination);
    return strf("{} {}", from.type == maxima::Destination::Type::section ? "section" : "terminal", from.number);
  }

  std::string scope() const {
    if (report_.destinations.empty()) return period_text();
    const std::size_t count = report_.destinations.size();
    return strf("{} · {}", period_text(),
                count == 1 ? place_text(*report_.destinations.begin()) : counted(count, "section"));
  }

  std::string with_place(const std::string& detail, Member member) const {
    return report_.destinations.size() > 1 ? strf("{} · {}", detail, place_text(member.destination)) : detail;
  }

  std::string chart(const std::vector<html::Bar>& bars, std::string_view description) const {
    Money whole_unit = 1;
    for (int i = 0; i < style_.decimals; ++i) whole_unit *= 10;
    return html::column_chart(bars, description, whole_unit,
                              [=](Money level) { return grouped(std::to_string(level / whole_unit)); });
  }

  std::string days() const {
    const std::vector<Minute> all = days_of_chart(report_.by_day);
    const bool by_month = all.size() > 92;
    std::vector<html::Bar> bars;
    for (const Minute day : all) {
      const Takings takings = report_.by_day.contains(day) ? report_.by_day.at(day) : Takings{};
      const DateTime time = midnight_of(day);
      std::string label = day_and_month(time);
      if (by_month)
        label =
            time.day == 15 && time.valid() ? label.substr(3) + (all.size() > 400 ? strf(" {}", time.year) : "") : "";
      bars.push_back({takings.amount, label, strf("{}: {}", long_day(day), summary(takings))});
    }
    const auto [day, takings] = greatest_of(report_.by_day);
    const std::string best_day =
        all.size() > 1 ? html::remark(strf("The best day was {}, with {}.", long_day(day), summary(takings))) : "";
    return html::card("Takings by day", chart(bars, "Takings by day") + best_day,
                      is_short() ? html::Width::half : html::Width::full);
  }

  std::string hours() const {
    constexpr int usual_opening = 8;
    constexpr int usual_closing = 20;
    const auto& by_hour = report_.by_hour;
    std::vector<html::Bar> bars;
    for (int hour = std::min(usual_opening, by_hour.begin()->first);
         hour <= std::max(usual_closing, by_hour.rbegin()->first); ++hour) {
      const Takings takings = by_hour.contains(hour) ? by_hour.at(hour) : Takings{};
      bars.push_back(
          {takings.amount, std::to_string(hour), strf("{:02}:00 to {:02}:59: {}", hour, hour, summary(takings))});
    }
    const auto [hour, takings] = greatest_of(by_hour);
    return html::card("Takings by hour",
                      chart(bars, "Takings by hour of the day") +
                          html::remark(strf("The best hour began at {:02}:00, with {}.", hour, summary(takings))));
  }

  static std::string quantity_of(const PluSales& sold) {
    Strings parts;
    if (sold.grams != 0) parts.push_back(grouped(amount_text(sold.grams, 3)) + " kg");
    if (sold.pieces != 0) parts.push_back(count_text(sold.pieces, "piece"));
    return parts.empty() ? count_text(sold.sales, "sale") : join(parts, " and ");
  }

  std::string best() const {
    std::vector<html::Rank> ranks;
    std::int64_t others = 0;
    Money of_others = 0;
    Money unexplained = 0;
    for (const auto& [plu, sold] : best_sellers(report_)) {
      if (plu.number == not_known) {
        unexplained += sold.amount;
      } else if (ranks.size() < most_best_sellers) {
        const std::string name = report_.plu_name(plu);
        ranks.push_back({name.empty() ? strf("PLU {}", plu.number) : name, with_place(quantity_of(sold), plu),
                         sold.amount, money(sold.amount)});
      } else {
        ++others;
        of_others += sold.amount;
      }
    }
    std::string content = html::ranking(ranks);
    if (others > 0)
      content += html::remark(strf("{} sold for {}.", count_text(others, "other article"), money(of_others)));
    if (unexplained != 0)
      content += html::remark(strf("{} of the takings is on no line of its ticket.", money(unexplained)));
    return html::card("Best sellers", content);
  }

  static std::string by_value(std::vector<html::Rank> ranks) {
    std::ranges::stable_sort(ranks, std::greater(), &html::Rank::value);
    return html::ranking(ranks);
  }

  std::string vendors() const {
    std::vector<html::Rank> ranks;
    for (const auto& [vendor, takings] : report_.by_vendor) {
      const std::string name = report_.vendor_name(vendor);
      ranks.push_back({name.empty() ? strf("Vendor {}", vendor.number) : name,
                       with_place(count_text(takings.tickets, "ticket"), vendor), takings.amount,
                       money(takings.amount)});
    }
    return html::card("Vendors", by_value(std::move(ranks)));
  }

  std::string payments() const {
    std::vector<html::Rank> ranks;
    for (const auto& [mode, takings] : report_.by_payment) {
      const std::string name = style_.payment_name(mode);
      ranks.push_back({name.empty() ? strf("Mode {}", mode) : name, count_text(takings.tickets, "ticket"),
                       takings.amount, money(takings.amount)});
    }
    return html::card("Payment modes", by_value(std::move(ranks)));
  }

  std::string odd_tickets() const {
    if (report_.not_adding_up == 0) return {};
    std::string items;
    for (const Ticket& ticket : report_.first_not_adding_up)
      items += strf("<li>{}</li>\n", html::escaped(describe_odd_ticket(ticket, style_)));
    const std::size_t more = report_.not_adding_up - report_.first_not_adding_up.size();
    return html::card(strf("Lines that do not add up: {}", counted(report_.not_adding_up, "ticket")),
                      html::remark("The takings count what each ticket's header says.") + "<ul>\n" + items + "</ul>\n" +
                          (more > 0 ? html::remark(strf("And {} more.", more)) : ""),
                      html::Width::full);
  }

  std::string closes() const {
    const std::size_t count = report_.closes.size();
    if (count == 0)
      return html::card("Closes",
                        html::remark("No close is in this report, so nothing was compared with a scale's totals."),
                        html::Width::full);
    std::string all;
    std::string differing;
    std::size_t agreed = 0;
    for (const CloseResult& close : report_.closes) {
      const std::string differences = close.differences(style_.decimals);
      agreed += differences.empty() ? 1 : 0;
      all += strf("<li><span>{}</span>{}</li>\n", html::escaped(close.name),
                  differences.empty() ? R"(<span class="good">✓ agreed</span>)" : R"(<b class="bad">✗ differs</b>)");
      if (!differences.empty())
        differing +=
            strf("<li><b class=\"bad\">{}</b>: {}.</li>\n", html::escaped(close.name), html::escaped(differences));
    }
    all = "<ul class=\"closes\">\n" + all + "</ul>\n";
    if (count > most_closes_shown) all = "<details><summary>Each close</summary>\n" + all + "</details>\n";
    const std::string verdict = agreed < count ? strf("{} of {} did not agree with the scale's totals.", count - agreed,
                                                      counted(count, "close"))
                                : count == 1   ? "The close agreed with the scale's totals."
                                               : strf("All {} closes agreed with the scale's totals.", count);
    return html::card("Closes",
                      strf("<p class=\"{}\">{}</p>\n", agreed < count ? "bad" : "good", html::escaped(verdict)) +
                          (differing.empty() ? "" : "<ul>\n" + differing + "</ul>\n") + all,
                      html::Width::full);
  }

  const Report& report_;
  const ReportStyle& style_;
};

}  // namespace

std::string report_page(const Report& report, const ReportStyle& style) { return Page(report, style).text(); }

}  // namespace shopwire::sales
