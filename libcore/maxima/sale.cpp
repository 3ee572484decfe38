#include "maxima/sale.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace shopwire::sales {
namespace {

struct NamedMember {
  std::string_view column;
  std::int64_t TicketLine::*member;
};

constexpr std::array<NamedMember, 18> line_members{{
    {"vendor", &TicketLine::vendor},
    {"terminal", &TicketLine::terminal},
    {"correlative", &TicketLine::number},
    {"year", &TicketLine::year},
    {"month", &TicketLine::month},
    {"day", &TicketLine::day},
    {"hour", &TicketLine::hour},
    {"minute", &TicketLine::minute},
    {"type", &TicketLine::type},
    {"total_plus", &TicketLine::total_plus},
    {"total_minus", &TicketLine::total_minus},
    {"payment", &TicketLine::payment},
    {"operations", &TicketLine::operations},
    {"weight", &TicketLine::quantity},
    {"price", &TicketLine::price},
    {"amount", &TicketLine::amount},
    {"plu", &TicketLine::plu},
    {"cancelled", &TicketLine::cancelled},
}};

/// One column holds grams or pieces. The two readings give amounts a thousand times apart, so the line's own amount
/// tells which it is, even after a discount.
Unit unit_of(const TicketLine& line) {
  constexpr std::int64_t most_discount = 10;
  constexpr std::int64_t grams_in_a_kilo = 1000;
  const Money as_pieces = line.price * line.quantity;
  if (as_pieces == 0 || line.amount == 0) return Unit::unknown;
  const auto is_near = [](Money a, Money b) { return a <= b * most_discount && b <= a * most_discount; };
  if (is_near(line.amount, as_pieces)) return Unit::pieces;
  return is_near(line.amount * grams_in_a_kilo, as_pieces) ? Unit::grams : Unit::unknown;
}

Ticket ticket_begun_by(const TicketLine& first) {
  const auto narrow = [](std::int64_t value) { return static_cast<int>(value); };
  Ticket ticket;
  ticket.from = first.from;
  ticket.terminal = narrow(first.terminal);
  ticket.number = narrow(first.number);
  ticket.vendor = narrow(first.vendor);
  ticket.time = {2000 + narrow(first.year), narrow(first.month),  narrow(first.day),
                 narrow(first.hour),        narrow(first.minute), 0};
  if (first.is_header) ticket.payment = narrow(first.payment);
  ticket.total = first.total_plus - first.total_minus;
  ticket.refunds = first.total_minus;
  return ticket;
}

}  // namespace

std::int64_t TicketLine::*TicketLine::member_for(std::string_view column) {
  const auto* const found = std::ranges::find(line_members, column, &NamedMember::column);
  return found == line_members.end() ? nullptr : found->member;
}

TicketLine TicketLine::of(const maxima::Record& line, const maxima::TicketTypes& types) {
  const maxima::RecordType& type = types.of(line.data);
  TicketLine result{.from = line.to, .is_header = &type == &types.header};
  for (const maxima::Field& field : type.fields) {
    if (const auto member = member_for(field.column.name)) result.*member = read_number(field, line.data).value();
  }
  return result;
}

Money Ticket::unexplained() const {
  Money rest = total;
  for (const Sale& sale : sales) rest -= sale.amount;
  return rest;
}

std::vector<OperationTypes> possible_negative_types(const TicketLines& lines) {
  if (!lines.header || lines.header->total_minus == 0) return {};
  std::map<std::int64_t, Money> by_type;
  Money all = 0;
  for (const TicketLine& line : lines.operations) {
    if (line.cancelled != 0 || line.amount == 0) continue;
    by_type[line.type] += line.amount;
    all += line.amount;
  }
  // The lines may have more than the header, by a discount.
  if (all < lines.header->total_plus + lines.header->total_minus) return {};
  std::vector<OperationTypes> fitting;
  for (unsigned choice = 1; choice < 1U << by_type.size(); ++choice) {
    OperationTypes types;
    Money sum = 0;
    unsigned bits = choice;
    for (const auto& [type, amount] : by_type) {
      if ((bits & 1U) != 0) types.insert(type);
      sum += (bits & 1U) != 0 ? amount : 0;
      bits >>= 1U;
    }
    if (sum == lines.header->total_minus) fitting.push_back(std::move(types));
  }
  return fitting;
}

Ticket Ticket::of(const TicketLines& lines, const OperationTypes& negative) {
  Ticket ticket = ticket_begun_by(lines.first());
  ticket.sales.reserve(lines.operations.size());
  for (const TicketLine& line : lines.operations) {
    ticket.cancelled += line.cancelled != 0 ? line.amount : 0;
    if (line.cancelled != 0) continue;
    const int sign = negative.contains(line.type) ? -1 : 1;
    ticket.sales.push_back(
        {static_cast<int>(line.plu), unit_of(line), sign * line.quantity, line.price, sign * line.amount});
    if (!lines.header) ticket.total += sign * line.amount;
    if (!lines.header && sign < 0) ticket.refunds += line.amount;
  }
  ticket.is_void = ticket.sales.empty() && !lines.operations.empty() && ticket.total == 0;
  ticket.input = lines.input;
  ticket.position = lines.position;
  return ticket;
}

}  // namespace shopwire::sales
