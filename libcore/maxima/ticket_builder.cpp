#include "maxima/ticket_builder.hpp"

#include <algorithm>
#include <utility>

namespace shopwire::sales {
namespace {

std::uint64_t mixed(std::uint64_t hash, std::initializer_list<std::int64_t> values) {
  for (const std::int64_t value : values) {
    hash = (hash ^ static_cast<std::uint64_t>(value + 1)) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 29U;
  }
  return hash;
}

/// What every line of a ticket has in common with the others.
std::uint64_t ticket_key(const TicketLine& line) {
  return mixed(0, {line.from.byte(), line.number, line.vendor, line.year, line.month, line.day});
}

std::uint64_t header_key(const TicketLine& header) {
  return mixed(ticket_key(header),
               {header.terminal, header.hour, header.minute, header.total_plus, header.total_minus});
}

/// It leaves out the destination, since the same ticket can be read from its section and from a terminal.
std::uint64_t identity_of(const TicketLines& lines) {
  const TicketLine& first = lines.first();
  std::uint64_t hash = mixed(0, {first.number, first.vendor, first.terminal, first.year, first.month, first.day,
                                 first.hour, first.minute, first.total_plus, first.total_minus});
  for (const TicketLine& line : lines.operations) hash = mixed(hash, {line.plu, line.quantity, line.amount});
  return hash;
}

bool is_terminal_byte(std::uint8_t destination) {
  return maxima::Destination::from_byte(destination).type == maxima::Destination::Type::terminal;
}

}  // namespace

void TicketBuilder::begin_input(bool may_repeat_itself) {
  end_ticket();
  ++input_;
  may_repeat_itself_ = may_repeat_itself;
}

void TicketBuilder::add(const TicketLine& line) {
  const bool any_open = open_.header || !open_.operations.empty();
  if (any_open && (line.is_header || open_.first().from != line.from || open_.first().number != line.number))
    end_ticket();
  if (line.is_header) {
    open_.header = line;
  } else {
    open_.operations.push_back(line);
  }
}

bool TicketBuilder::is_repeat(const TicketLines& lines) {
  const std::uint64_t identity = identity_of(lines);
  const std::uint8_t destination = lines.first().from.byte();
  const auto [first, last] = whole_.equal_range(identity);
  const bool repeat = std::any_of(first, last, [&](const auto& entry) {
    const Seen& seen = entry.second;
    const bool same_scale =
        seen.destination == destination || is_terminal_byte(seen.destination) != is_terminal_byte(destination);
    return same_scale && (seen.input != input_ || may_repeat_itself_);
  });
  if (!repeat) whole_.emplace(identity, Seen{destination, input_});
  return repeat;
}

void TicketBuilder::end_ticket() {
  if (!open_.header && open_.operations.empty()) return;
  TicketLines lines = std::exchange(open_, {});
  if (!lines.is_whole()) return keep_part(std::move(lines));
  if (is_repeat(lines)) {
    ++repeats_;
    return;
  }
  whole_parts_.insert({ticket_key(lines.first()), header_key(lines.first())});
  const std::vector<OperationTypes> choices = possible_negative_types(lines);
  if (choices.size() > 1) return unsigned_.push_back(std::move(lines));
  if (!choices.empty()) negative_.insert(choices.front().begin(), choices.front().end());
  take_(Ticket::of(lines, choices.empty() ? OperationTypes{} : choices.front()));
}

void TicketBuilder::keep_part(TicketLines lines) {
  const std::uint64_t key = ticket_key(lines.first());
  const auto [first, last] = parts_.equal_range(key);
  const auto found = std::find_if(first, last, [&](const auto& entry) {
    return !entry.second.lines.header || !lines.header || entry.second.lines.header == lines.header;
  });
  if (found == last) {
    parts_.emplace(key, Part{std::move(lines), input_});
    return;
  }
  TicketLines& known = found->second.lines;
  repeats_ += known.header && lines.header ? 1 : 0;
  // Within one input, a part without a header is more of the ticket. Any other part may repeat the lines that we have.
  const bool may_overlap = found->second.input != input_ || (known.header && lines.header);
  std::vector<TicketLine> unmatched = may_overlap ? known.operations : std::vector<TicketLine>{};
  for (const TicketLine& line : lines.operations) {
    if (const auto same = std::ranges::find(unmatched, line); same != unmatched.end()) {
      unmatched.erase(same);
    } else {
      known.operations.push_back(line);
    }
  }
  if (lines.header) known.header = lines.header;
}

void TicketBuilder::hand_over(const TicketLines& lines) {
  std::vector<OperationTypes> choices = possible_negative_types(lines);
  if (choices.size() > 1)
    std::erase_if(choices, [&](const OperationTypes& types) { return !std::ranges::includes(negative_, types); });
  const Ticket ticket = Ticket::of(lines, !lines.header         ? negative_
                                          : choices.size() == 1 ? choices.front()
                                                                : OperationTypes{});
  if (ticket.has_header() || !ticket.sales.empty()) take_(ticket);
}

void TicketBuilder::finish() {
  end_ticket();
  for (const TicketLines& lines : std::exchange(unsigned_, {})) hand_over(lines);
  for (const auto& [key, part] : std::exchange(parts_, {})) {
    if (whole_parts_.contains(part.lines.header ? header_key(*part.lines.header) : key)) {
      ++repeats_;
    } else {
      hand_over(part.lines);
    }
  }
}

Money sum_of(const Amounts& amounts) {
  Money sum = 0;
  for (const auto& [key, amount] : amounts) sum += amount;
  return sum;
}

std::optional<int> TicketSums::other_first_vendor(const Amounts& totals) const {
  const int other = 1 - first_vendor;
  Amounts renumbered;
  for (const auto& [vendor, amount] : by_vendor) renumbered[vendor + first_vendor - other] = amount;
  return !totals.empty() && renumbered == totals ? std::optional(other) : std::nullopt;
}

TicketSums::TicketSums(const Records& lines, const maxima::TicketTypes& types, int first) : first_vendor(first) {
  TicketBuilder builder([&](const Ticket& ticket) {
    ++tickets;
    not_adding_up += ticket.adds_up() ? 0 : 1;
    if (ticket.vendor >= first) vendors.insert(ticket.vendor - first);
    by_vendor[ticket.vendor - first] += ticket.total;
    for (const Sale& sale : ticket.sales) {
      plus.insert(sale.plu);
      by_plu[sale.plu] += sale.amount;
    }
  });
  for (const maxima::Record& line : lines) {
    if (types.is_valid(line.data)) builder.add(TicketLine::of(line, types));
  }
  builder.finish();
  for (Amounts* amounts : {&by_vendor, &by_plu})
    std::erase_if(*amounts, [](const auto& entry) { return entry.second == 0; });
}

}  // namespace shopwire::sales
