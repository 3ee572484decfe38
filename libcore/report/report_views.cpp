#include "report/report_views.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::sales {
namespace {

using Visit = std::function<void(const Row&)>;

constexpr Column text_column(std::string_view name) { return {.name = name, .kind = Kind::text}; }
constexpr Column count_column(std::string_view name) { return {.name = name}; }
constexpr Column decimal_column(std::string_view name) { return {.name = name, .kind = Kind::decimal}; }

std::string known(int number) { return number == not_known ? "" : std::to_string(number); }
std::string kilos(std::int64_t grams) { return amount_text(grams, 3); }

/// Tickets that were read from a terminal do not say which section it is in.
std::string section_text(std::uint8_t destination) {
  const auto from = maxima::Destination::from_byte(destination);
  return from.type == maxima::Destination::Type::section ? std::to_string(from.number) : "";
}

std::string quantity_text(const Sale& sale) {
  if (sale.plu == not_known) return {};
  return sale.unit == Unit::grams ? kilos(sale.quantity) : std::to_string(sale.quantity);
}

View sale_view(const Report& report, const ReportStyle& style) {
  const auto rows = [&](const Visit& visit) {
    for (const SaleRow& row : report.sales) {
      const Sale& sale = row.sale;
      const char* const unit = sale.unit == Unit::grams ? "kg" : sale.unit == Unit::pieces ? "piece" : "";
      visit({time_of(row.minute).iso(), section_text(row.destination), std::to_string(row.terminal),
             std::to_string(row.ticket), std::to_string(row.vendor),
             report.vendor_name({row.destination, row.vendor}, row.input), known(row.payment), known(sale.plu),
             report.plu_name({row.destination, sale.plu}, row.input), quantity_text(sale), unit,
             sale.plu == not_known ? "" : style.money(sale.price), style.money(sale.amount)});
    }
  };
  return {{text_column("time"), count_column("section"), count_column("terminal"), count_column("ticket"),
           count_column("vendor"), text_column("vendor_name"), count_column("payment"), count_column("plu"),
           text_column("name"), decimal_column("quantity"), text_column("unit"), decimal_column("price"),
           decimal_column("amount")},
          rows};
}

View plu_view(const Report& report, const ReportStyle& style) {
  const auto rows = [&](const Visit& visit) {
    for (const auto& [plu, sold] : best_sellers(report)) {
      visit({section_text(plu.destination), known(plu.number), report.plu_name(plu), std::to_string(sold.sales),
             kilos(sold.grams), std::to_string(sold.pieces), style.money(sold.amount)});
    }
  };
  return {{count_column("section"), count_column("plu"), text_column("name"), count_column("sales"),
           decimal_column("kg"), count_column("pieces"), decimal_column("amount")},
          rows};
}

/// `label` gives the cells of the first columns for a key.
template <typename Key, typename Label>
View takings_view(const std::map<Key, Takings>& groups, Layout layout, const ReportStyle& style, Label label) {
  layout.insert(layout.end(), {count_column("tickets"), decimal_column("average"), decimal_column("amount")});
  return {std::move(layout), [&groups, &style, label](const Visit& visit) {
            for (const auto& [key, takings] : groups) {
              Row row = label(key);
              row.insert(row.end(), {std::to_string(takings.tickets), style.money(takings.average()),
                                     style.money(takings.amount)});
              visit(row);
            }
          }};
}

std::string table_line(const Layout& layout, const Row& row) {
  std::string line;
  for (std::size_t i = 0; i < layout.size(); ++i) {
    const std::size_t room = layout[i].width - count_characters(row[i]);
    const bool on_the_left = layout[i].kind == Kind::text;
    line.append(i == 0 ? 0 : 2, ' ')
        .append(on_the_left ? 0 : room, ' ')
        .append(row[i])
        .append(on_the_left ? room : 0, ' ');
  }
  return line + '\n';
}

}  // namespace

std::string ReportStyle::money(Money amount) const { return amount_text(amount, decimals); }

std::string ReportStyle::payment_name(int mode) const {
  if (mode == not_known) return "(no header)";
  const auto index = static_cast<std::size_t>(mode);
  return index < payment_names.size() ? std::string(trim(payment_names[index])) : "";
}

std::vector<std::pair<Member, PluSales>> best_sellers(const Report& report) {
  std::vector<std::pair<Member, PluSales>> sorted(report.by_plu.begin(), report.by_plu.end());
  std::ranges::stable_sort(sorted, std::greater(), [](const auto& entry) { return entry.second.amount; });
  return sorted;
}

std::string day_text(Minute day) { return time_of(day * minutes_to_day).date(); }

View view_of(const Report& report, Grouping grouping, const ReportStyle& style) {
  switch (grouping) {
    case Grouping::sale: return sale_view(report, style);
    case Grouping::plu: return plu_view(report, style);
    case Grouping::vendor:
      return takings_view(
          report.by_vendor, {count_column("section"), count_column("vendor"), text_column("name")}, style,
          [&report](Member vendor) {
            return Row{section_text(vendor.destination), std::to_string(vendor.number), report.vendor_name(vendor)};
          });
    case Grouping::hour:
      return takings_view(report.by_hour, {count_column("hour")}, style,
                          [](int hour) { return Row{std::to_string(hour)}; });
    case Grouping::payment:
      return takings_view(report.by_payment, {count_column("payment"), text_column("name")}, style, [&style](int mode) {
        return Row{known(mode), style.payment_name(mode)};
      });
    case Grouping::day: break;
  }
  return takings_view(report.by_day, {text_column("day")}, style, [](Minute day) { return Row{day_text(day)}; });
}

std::string describe_odd_ticket(const Ticket& ticket, const ReportStyle& style) {
  const std::string name = strf("{}, ticket {} of {} {:02}:{:02}", ticket.from, ticket.number, ticket.time.date(),
                                ticket.time.hour, ticket.time.minute);
  const std::string lines = style.money(ticket.total - ticket.unexplained());
  return ticket.has_header() ? strf("{}: the header says {}, and the lines {}", name, style.money(ticket.total), lines)
                             : strf("{}: there is no header, and the lines say {}", name, lines);
}

void write_table(const View& view, Money total, const ReportStyle& style,
                 const std::function<void(const std::string&)>& write) {
  Layout layout = view.layout;
  Row names;
  for (const Column& column : layout) names.emplace_back(column.name);
  Row last(layout.size());
  last.front() = "total";
  last.back() = style.money(total);
  const auto widen = [&](const Row& row) {
    for (std::size_t i = 0; i < layout.size(); ++i) {
      if (row[i].size() > layout[i].width) layout[i].width = std::max(layout[i].width, count_characters(row[i]));
    }
  };
  widen(names);
  widen(last);
  view.each_row(widen);
  Row rule;
  for (const Column& column : layout) rule.emplace_back(column.width, '-');
  write(table_line(layout, names) + table_line(layout, rule));
  view.each_row([&](const Row& row) { write(table_line(layout, row)); });
  write(table_line(layout, rule) + table_line(layout, last));
}

}  // namespace shopwire::sales
