#include "sales/ticket.hpp"

#include <algorithm>
#include <map>
#include <set>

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

/// A line's amount has no sign, and the manual does not say which types of operation take away from a ticket. If just
/// one choice of types gives both totals of the header, we take that. Otherwise all lines count as positive.
std::set<std::int64_t> negative_types(const TicketLine& header, const std::vector<TicketLine>& operations) {
  if (header.total_minus == 0) return {};
  std::map<std::int64_t, Money> by_type;
  Money all = 0;
  for (const TicketLine& line : operations) {
    if (line.cancelled != 0 || line.amount == 0) continue;
    by_type[line.type] += line.amount;
    all += line.amount;
  }
  if (all != header.total_plus + header.total_minus) return {};
  std::vector<std::set<std::int64_t>> fitting;
  for (unsigned choice = 1; choice < 1U << by_type.size(); ++choice) {
    std::set<std::int64_t> types;
    Money sum = 0;
    unsigned bits = choice;
    for (const auto& [type, amount] : by_type) {
      if ((bits & 1U) != 0) types.insert(type);
      sum += (bits & 1U) != 0 ? amount : 0;
      bits >>= 1U;
    }
    if (sum == header.total_minus) fitting.push_back(std::move(types));
  }
  return fitting.size() == 1 ? fitting.front() : std::set<std::int64_t>{};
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

bool TicketBuilder::awaits(const TicketLine& line) const {
  return header_ && header_->from == line.from && header_->number == line.number &&
         static_cast<std::int64_t>(operations_.size()) < header_->operations;
}

bool TicketBuilder::belongs(const TicketLine& operation) const {
  if (!header_ && operations_.empty()) return false;
  const TicketLine& first = header_ ? *header_ : operations_.front();
  // The manual promises only the order and the count of the lines, not that they repeat their header's number.
  const bool announced = static_cast<std::int64_t>(operations_.size()) < first.operations;
  return first.from == operation.from &&
         (announced || (first.number == operation.number && first.terminal == operation.terminal));
}

void TicketBuilder::add(const TicketLine& line) {
  if (line.is_header || !belongs(line)) finish();
  if (line.is_header) {
    header_ = line;
  } else {
    operations_.push_back(line);
  }
}

void TicketBuilder::finish() {
  if (!header_ && operations_.empty()) return;
  Ticket ticket = ticket_begun_by(header_ ? *header_ : operations_.front());
  const std::set<std::int64_t> negative = header_ ? negative_types(*header_, operations_) : std::set<std::int64_t>{};
  ticket.sales.reserve(operations_.size());
  for (const TicketLine& line : operations_) {
    if (line.cancelled != 0) continue;
    const int sign = negative.contains(line.type) ? -1 : 1;
    ticket.sales.push_back(
        {static_cast<int>(line.plu), unit_of(line), sign * line.quantity, line.price, sign * line.amount});
    if (!header_) ticket.total += line.amount;
  }
  header_.reset();
  operations_.clear();
  if (ticket.has_header() || !ticket.sales.empty()) take_(ticket);
}

}  // namespace shopwire::sales
