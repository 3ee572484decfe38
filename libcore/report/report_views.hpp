#pragma once

#include "report/language.hpp"
#include "report/report.hpp"

// A report as tables, and as a page.

namespace shopwire::sales {

enum class Grouping { sale, plu, vendor, hour, day, payment, vat, family, month, terminal, shop, cashup };

struct ReportStyle {
  int decimals = 2;
  std::string currency;
  Strings payment_names;
  std::optional<Language> language{};  ///< Of the page.

  std::string money(Money amount) const;
  /// Empty if the mode has no name.
  std::string payment_name(int mode) const;
};

struct View {
  Layout layout;
  std::function<void(const std::function<void(const Row&)>& visit)> each_row;
  std::string_view footnote{};  ///< Only the table for people has it.
};

/// `report` and `style` must outlive the view.
View view_of(const Report& report, Grouping grouping, const ReportStyle& style);

/// With the greatest amount first.
std::vector<std::pair<Member, PluSales>> best_sellers(const Report& report);

/// The lowest first, and then the amounts without a rate.
std::vector<std::pair<int, Money>> sorted_rates(const Report& report);

/// "2026-12-20" for a key of Report::by_day.
std::string day_text(Minute day);

/// Which ticket this is, and why it does not add up.
std::string describe_odd_ticket(const Ticket& ticket, const ReportStyle& style, const Wording& say = Wording({}));

/// For people: columns as wide as their contents, and a last row with the total.
void write_table(const View& view, Money total, const ReportStyle& style,
                 const std::function<void(const std::string&)>& write);

/// Whether this is a page that report_page() has made.
bool is_report_page(std::string_view text);

/// The report as one HTML page that needs nothing else.
std::string report_page(const Report& report, const ReportStyle& style);

}  // namespace shopwire::sales
