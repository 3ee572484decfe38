#include "close/close_files.hpp"

#include <algorithm>
#include <limits>

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/record_file.hpp"
#include "store/hex_file.hpp"

namespace shopwire::sales {
namespace {

using namespace maxima;

constexpr std::string_view summary_kind = "close";

std::string file_of(const RecordType& type) { return upper(type.name) + "R.ASC"; }

void keep_whole(CloseFiles& files, const std::string& file, const std::string& name, const Record& record,
                const OutputStyle& style) {
  files.content[show(hex_file(file))] += hex_line(real_wall_time(), name, record.data, style.line_end);
  files.odd_records.push_back(name);
}

void add_tickets(CloseFiles& files, const Records& lines, const OutputStyle& style, const TicketFile& tickets) {
  std::string& text = files.content[tickets_file];
  const bool keeps_all_bytes = misreading_of(lines, tickets.types()).has_value();
  for (const Record& line : lines) {
    const bool fits = tickets.fits_columns(line);
    if (fits) text += tickets.text(line, style);
    if (!fits || keeps_all_bytes || tickets.has_more_than_columns(line))
      keep_whole(files, tickets_file, line_name(line), line, style);
  }
}

void add_registers(CloseFiles& files, const Registers& registers, const OutputStyle& style, Charset scale_charset,
                   bool is_doubted) {
  const std::string file = file_of(registers.type);
  const LineWriter writer(registers.type, style);
  std::string& text = files.content[file];
  for (const Record& record : registers.records) {
    if (registers.type.is_complete(record.data)) text += writer.line(record, scale_charset);
    if (!registers.type.is_valid(record.data)) {
      keep_whole(files, file, strf("{}, {}, register {}", record.to, registers.type.title, record.reg), record, style);
    } else if (is_doubted && !is_zeros(record.data)) {
      files.content[show(hex_file(file))] +=
          hex_line(real_wall_time(), strf("register {}", record.reg), record.data, style.line_end);
    }
  }
}

/// "12 0:400 1:1000,40 0:500 1:1000".
std::string earlier_rates_text(const std::map<int, VatRates>& earlier) {
  Strings parts;
  for (const auto& [tickets, rates] : earlier) {
    parts.push_back(std::to_string(tickets));
    for (const auto& [group, rate] : rates) parts.back() += strf(" {}:{}", group, rate);
  }
  return join(parts, ",");
}

std::map<int, VatRates> parse_earlier_rates(std::string_view text) {
  std::map<int, VatRates> earlier;
  const auto number = [](std::string_view digits) {
    return require_int("earlier-rates", digits, 0, std::numeric_limits<int>::max());
  };
  for (const std::string& part : split(text, ',')) {
    const auto all = words(part);
    for (std::size_t i = 1; i < all.size(); ++i) {
      const Strings pair = split(all[i], ':');
      earlier[number(all[0])][number(pair.front())] = number(pair.back());
    }
  }
  return earlier;
}

}  // namespace

bool is_close(const Path& folder) {
  constexpr std::size_t beginning = 64;
  const auto file = find_any_case(folder / summary_file);
  const auto read = [&] { return decode_file(File(file.value(), File::Mode::read).read(beginning)); };
  return file && result_or("", read).starts_with(strf("shopwire-{} ", summary_kind));
}

void require_outside_closes(const Path& folder, std::string_view what) {
  for (Path place = real_path(folder); place.has_relative_path(); place = place.parent_path()) {
    if (path_exists(place / summary_file) && is_close(place))
      fail(Exit::usage, strf("{} would be inside a close, which is never changed", what),
           strf("Name a place outside {}", show(place)));
  }
}

std::string CloseSummary::text() const {
  return state_text({{"section", std::to_string(section)},
                     {"grand-totals", std::to_string(grand_totals)},
                     {"time", time},
                     {"decimals", std::to_string(decimals)},
                     {"encoding", charset_name(charset)},
                     {"tickets", std::to_string(tickets)},
                     {"tickets-total", std::to_string(tickets_total)},
                     {"vendors-total", std::to_string(vendors_total)},
                     {"plus-total", std::to_string(plus_total)},
                     {"differences", differences},
                     {"first-vendor", std::to_string(first_vendor)},
                     {"id", id},
                     {"shop", shop},
                     {"scale-time", scale_time},
                     {"collected", std::to_string(collected)},
                     {"earlier-rates", earlier_rates_text(earlier_rates)}},
                    summary_kind);
}

CloseSummary CloseSummary::read(const Path& close_folder) {
  const Path file = find_any_case(close_folder / summary_file).value_or(close_folder / summary_file);
  const State state = load_state(file, summary_kind);
  return at_place(show(file), [&] {
    constexpr Money most = 999'999'999'999'999;
    const auto money = [&](std::string_view key) { return require_integer(key, value_of(state, key), -most, most); };
    const auto small = [&](std::string_view key, int max) { return require_int(key, value_of(state, key), 0, max); };
    return CloseSummary{.section = small("section", 99),
                        .grand_totals = small("grand-totals", 255),
                        .time = value_of(state, "time"),
                        .decimals = small("decimals", 3),
                        .charset = require_charset("encoding", value_of(state, "encoding")),
                        .tickets = static_cast<std::size_t>(small("tickets", std::numeric_limits<int>::max())),
                        .tickets_total = money("tickets-total"),
                        .vendors_total = money("vendors-total"),
                        .plus_total = money("plus-total"),
                        .differences = value_of(state, "differences"),
                        .first_vendor = value_of(state, "first-vendor") == "1" ? 1 : 0,
                        .id = value_of(state, "id"),
                        .shop = value_of(state, "shop"),
                        .scale_time = value_of(state, "scale-time"),
                        .collected = state.contains("collected") ? money("collected") : 0,
                        .earlier_rates = parse_earlier_rates(value_of(state, "earlier-rates"))};
  });
}

CloseFiles render_close(const Day& day, CloseSummary summary, const CloseStyle& style, const TicketFile& tickets) {
  CloseFiles files;
  add_tickets(files, day.ticket_lines, style.lines, tickets);
  const TicketSums sums(day.ticket_lines, tickets);
  const Charset charset = tickets.exchange().charset(tickets.source());
  // Totals that the tickets do not bear out may have been misread, and the grand total is about to clear them.
  const bool is_doubted = sum_of(sums.by_vendor) != sum_of(day.vendor_totals.column("total"));
  for (const Registers* totals : {&day.vendor_totals, &day.plu_totals})
    add_registers(files, *totals, style.lines, charset, is_doubted);
  for (const Registers* other : {&day.hours, &day.days, &day.plus, &day.vendor_names, &day.families, &day.vat_rates})
    add_registers(files, *other, style.lines, charset, false);
  summary.section = tickets.source().number;
  summary.time = DateTime::now().iso();
  summary.decimals = style.decimals;
  summary.charset = style.lines.charset;
  summary.tickets = sums.tickets;
  summary.tickets_total = sum_of(sums.by_vendor);
  summary.vendors_total = sum_of(day.vendor_totals.column("total"));
  summary.plus_total = sum_of(day.plu_totals.column("amount"));
  summary.differences = join(day.differences(sums, style.decimals), "; ");
  summary.first_vendor = sums.first_vendor;
  summary.shop = style.shop;
  if (day.scale_time) summary.scale_time = day.scale_time->iso();
  files.content[summary_file] = summary.text();
  return files;
}

Registers read_registers(const Path& close_folder, std::string_view record_name) {
  Registers registers(record_name);
  RecordType type = registers.type;
  type.write_size = std::max(type.write_size, type.least_size());
  for (const std::string& line : split(decode_file(read_file(close_folder / file_of(type))), '\n')) {
    Row row;
    // Zeros stand before a minus sign.
    for (const std::string_view word : words(line))
      row.emplace_back(word.substr(word.find('-') == std::string_view::npos ? 0 : word.find('-')));
    const auto is_number = [](const std::string& cell) { return parse_integer(cell).has_value(); };
    if (row.size() == type.first_field() + type.fields.size() && std::all_of(row.begin() + 1, row.end(), is_number))
      registers.records.push_back(type.to_record(row, {}));
  }
  return registers;
}

VatRates rates_in(const Registers& vat_rates) {
  VatRates rates;
  for (const Record& group : vat_rates.records) {
    if (vat_rates.type.is_valid(group.data))
      rates[group.reg] = static_cast<int>(read_number(vat_rates.type.field("rate"), group.data).value());
  }
  return rates;
}

std::string close_name(const std::string& date, int section, int grand_totals) {
  return strf("{}-S{:02}-{:03}", date, section, grand_totals);
}

}  // namespace shopwire::sales
