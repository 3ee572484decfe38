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

/// Sets a row's cells in the memory that they already have.
template <typename... Texts>
void fill(Row& row, Texts&&... texts) {
  row.resize(sizeof...(texts));
  auto cell = row.begin();
  ((*cell++ = std::forward<Texts>(texts)), ...);
}

View sale_view(const Report& report, const ReportStyle& style) {
  const auto rows = [&](const Visit& visit) {
    std::pair<Minute, std::string> time{-1, ""};
    Row cells;
    for (const SaleRow& row : report.sales) {
      if (row.minute != time.first) time = {row.minute, time_of(row.minute).iso()};
      const Sale& sale = row.sale;
      const char* const unit = sale.unit == Unit::grams ? "kg" : sale.unit == Unit::pieces ? "piece" : "";
      const int shop = report.shop_of(row.input);
      fill(cells, time.second, section_text(row.destination), std::to_string(row.terminal), std::to_string(row.ticket),
           std::to_string(row.vendor), report.vendor_name({row.destination, row.vendor, shop}, row.input),
           known(row.payment), known(sale.plu), report.plu_name({row.destination, sale.plu, shop}, row.input),
           quantity_text(sale), unit, sale.plu == not_known ? "" : style.money(sale.price), style.money(sale.amount));
      visit(cells);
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

const std::string& shop_label(const Report& report, Member member) {
  return report.shops[static_cast<std::size_t>(member.shop)].label();
}

/// What stands in place of a rate or a family.
std::string lack_text(int lack) { return lack == without_plu ? "no PLU" : lack == on_no_line ? "no line" : "unknown"; }

View vat_view(const Report& report, const ReportStyle& style) {
  const auto rows = [&](const Visit& visit) {
    for (const auto& [rate, amount] : sorted_rates(report)) {
      const VatSplit split(amount, std::max(rate, 0));
      visit(rate < 0 ? Row{lack_text(rate), "", "", style.money(amount)}
                     : Row{amount_text(rate, 2), style.money(split.net), style.money(split.vat), style.money(amount)});
    }
  };
  return {{decimal_column("rate"), decimal_column("net"), decimal_column("vat"), decimal_column("amount")},
          rows,
          phrases::vat_note.front()};
}

View family_view(const Report& report, const ReportStyle& style) {
  const auto rows = [&](const Visit& visit) {
    for (const auto& [family, sold] : report.by_family) {
      const bool is_known = family.number >= 0;
      visit({shop_label(report, family), section_text(family.destination),
             is_known ? std::to_string(family.number) : "",
             is_known ? report.family_name(family) : '(' + lack_text(family.number) + ')', std::to_string(sold.sales),
             kilos(sold.grams), std::to_string(sold.pieces), style.money(sold.amount)});
    }
  };
  return {{text_column("shop"), count_column("section"), count_column("family"), text_column("name"),
           count_column("sales"), decimal_column("kg"), count_column("pieces"), decimal_column("amount")},
          rows};
}

View cash_up_view(const Report& report, const ReportStyle& style) {
  const auto rows = [&](const Visit& visit) {
    for (const auto& [key, cash] : report.cash_ups) {
      const auto& [day, vendor, payment] = key;
      visit({day_text(day), shop_label(report, vendor), section_text(vendor.destination), std::to_string(vendor.number),
             report.vendor_name(vendor), known(payment), style.payment_name(payment),
             std::to_string(cash.takings.tickets), std::to_string(cash.first.second), std::to_string(cash.last.second),
             style.money(cash.refunds), style.money(cash.cancelled), style.money(cash.takings.amount)});
    }
  };
  return {{text_column("day"), text_column("shop"), count_column("section"), count_column("vendor"),
           text_column("vendor_name"), count_column("payment"), text_column("payment_name"), count_column("tickets"),
           count_column("first_ticket"), count_column("last_ticket"), decimal_column("refunds"),
           decimal_column("cancellations"), decimal_column("amount")},
          rows};
}

std::map<Minute, Takings> by_month(const Report& report) {
  std::map<Minute, Takings> months;
  for (const auto& [day, takings] : report.by_day) months[day / 100 * 100 + 1].add(takings);
  return months;
}

/// `label` gives the cells of the first columns for a key.
template <typename Key, typename Label>
View takings_view(const std::map<Key, Takings>& groups, Layout layout, const ReportStyle& style, Label label) {
  layout.insert(layout.end(), {count_column("tickets"), decimal_column("average"), decimal_column("amount")});
  return {std::move(layout), [groups, &style, label](const Visit& visit) {
            for (const auto& [key, takings] : groups) {
              Row row = label(key);
              row.insert(row.end(), {std::to_string(takings.tickets), style.money(takings.average()),
                                     style.money(takings.amount)});
              visit(row);
            }
          }};
}

/// `line` is used again and again, since there may be millions.
const std::string& table_line(const Layout& layout, const Row& row, std::string& line) {
  line.clear();
  for (std::size_t i = 0; i < layout.size(); ++i) {
    const std::size_t start = line.size() + (i == 0 ? 0 : 2);
    const std::size_t room = layout[i].width - count_characters(row[i]);
    line.resize(start + row[i].size() + room, ' ');
    row[i].copy(&line[layout[i].kind == Kind::text ? start : start + room], row[i].size());
  }
  return line += '\n';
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
  std::ranges::sort(sorted, {}, [](const auto& entry) { return std::pair(-entry.second.amount, entry.first); });
  return sorted;
}

std::vector<std::pair<int, Money>> sorted_rates(const Report& report) {
  std::vector<std::pair<int, Money>> sorted(report.by_rate.begin(), report.by_rate.end());
  std::stable_partition(sorted.begin(), sorted.end(), [](const auto& entry) { return entry.first >= 0; });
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
    case Grouping::vat: return vat_view(report, style);
    case Grouping::family: return family_view(report, style);
    case Grouping::cashup: return cash_up_view(report, style);
    case Grouping::month:
      return takings_view(by_month(report), {text_column("month")}, style,
                          [](Minute first) { return Row{day_text(first).substr(0, 7)}; });
    case Grouping::terminal:
      return takings_view(report.by_terminal, {text_column("shop"), count_column("section"), count_column("terminal")},
                          style, [&report](Member terminal) {
                            return Row{shop_label(report, terminal), section_text(terminal.destination),
                                       std::to_string(terminal.number)};
                          });
    case Grouping::shop:
      return takings_view(report.by_shop, {text_column("shop"), text_column("folder")}, style,
                          [&report](std::pair<int, bool> key) {
                            const Shop& shop = report.shops[static_cast<std::size_t>(key.first)];
                            return Row{key.second ? "(unknown)" : shop.name, shop.folder};
                          });
    case Grouping::day: break;
  }
  return takings_view(report.by_day, {text_column("day")}, style, [](Minute day) { return Row{day_text(day)}; });
}

std::string describe_odd_ticket(const Ticket& ticket, const ReportStyle& style, const Wording& say) {
  const std::string name = say(phrases::ticket_name, ticket.from, ticket.number, say.short_day(ticket.time),
                               strf("{:02}:{:02}", ticket.time.hour, ticket.time.minute));
  const std::string lines = say.number(style.money(ticket.total - ticket.unexplained()));
  return ticket.has_header() ? say(phrases::header_differs, name, say.number(style.money(ticket.total)), lines)
                             : say(phrases::header_missing, name, lines);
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
  std::string line;
  const auto write_row = [&](const Row& row) { write(table_line(layout, row, line)); };
  write_row(names);
  write_row(rule);
  view.each_row(write_row);
  write_row(rule);
  write_row(last);
  if (!view.footnote.empty()) write(strf("\n{}\n", view.footnote));
}

}  // namespace shopwire::sales
