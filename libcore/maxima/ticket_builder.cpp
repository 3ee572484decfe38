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

void TicketBuilder::begin_input(Input input) {
  end_input();
  inputs_.push_back(input);
  position_ = 0;
  is_in_order_ = true;
}

bool TicketBuilder::end_input() {
  end_ticket();
  return std::exchange(all_whole_, true);
}

void TicketBuilder::add(const TicketLine& line) {
  if (open_.header || !open_.operations.empty()) {
    // A header counts the lines that follow it, and those need not repeat its number.
    const bool has_number = open_.first().number == line.number;
    const bool belongs = has_number || (is_in_order_ && open_.header && !open_.is_whole());
    if (line.is_header || open_.first().from != line.from || !belongs) {
      // A full memory begins with the end of a ticket. Any other piece shows that somebody has sorted or cut the lines.
      is_in_order_ = open_.is_whole() || (position_ == 0 && !open_.header && !has_number);
      end_ticket();
    }
  }
  if (line.is_header) {
    open_.header = line;
  } else {
    open_.operations.push_back(line);
  }
}

bool TicketBuilder::may_share(int one, int other) const {
  const Input& a = inputs_[static_cast<std::size_t>(one)];
  const Input& b = inputs_[static_cast<std::size_t>(other)];
  return (a.is_collected || b.is_collected) && (a.shop == b.shop || std::min(a.shop, b.shop) == Input::any_shop);
}

bool TicketBuilder::is_repeat(const TicketLines& lines) {
  if (!expects_collected_) return false;
  const std::uint64_t identity = identity_of(lines);
  const std::uint8_t destination = lines.first().from.byte();
  const auto [first, last] = whole_.equal_range(identity);
  const bool repeat = std::any_of(first, last, [&](const auto& entry) {
    const Seen& seen = entry.second;
    const bool same_scale =
        seen.destination == destination || is_terminal_byte(seen.destination) != is_terminal_byte(destination);
    return same_scale && may_share(seen.input, lines.input);
  });
  if (repeat) return true;
  whole_.emplace(identity, Seen{destination, lines.input});
  for (const std::uint64_t key : {ticket_key(lines.first()), header_key(lines.first())})
    whole_parts_.emplace(key, lines.input);
  return false;
}

void TicketBuilder::end_ticket() {
  if (!open_.header && open_.operations.empty()) return;
  open_.input = static_cast<int>(inputs_.size()) - 1;
  open_.position = position_++;
  if (!open_.is_whole()) {
    all_whole_ = false;
    keep_part(open_);
  } else if (is_repeat(open_)) {
    ++repeats_;
  } else if (const std::vector<OperationTypes> choices = possible_negative_types(open_); choices.size() > 1) {
    unsigned_.push_back(open_);
  } else {
    if (!choices.empty()) negative_.insert(choices.front().begin(), choices.front().end());
    const Ticket ticket = Ticket::of(open_, choices.empty() ? OperationTypes{} : choices.front());
    const bool only_adds = ticket.refunds == 0 && ticket.adds_up();
    for (const TicketLine& line : open_.operations) {
      if (only_adds && line.cancelled == 0 && line.amount != 0) positive_.insert(line.type);
    }
    take_(ticket);
  }
  open_.header.reset();
  open_.operations.clear();
}

void TicketBuilder::keep_part(TicketLines lines) {
  const std::uint64_t key = ticket_key(lines.first());
  const auto [first, last] = parts_.equal_range(key);
  const auto found = std::find_if(first, last, [&](const auto& entry) {
    const TicketLines& other = entry.second;
    return (other.input == lines.input || may_share(other.input, lines.input)) &&
           (!other.header || !lines.header || other.header == lines.header);
  });
  if (found == last) {
    parts_.emplace(key, std::move(lines));
    return;
  }
  TicketLines& known = found->second;
  repeats_ += known.header && lines.header ? 1 : 0;
  // Within one input, a part without a header is more of the ticket. Any other part may repeat the lines that we have.
  const bool may_overlap = known.input != lines.input || (known.header && lines.header);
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
  const bool is_open = choices.size() > 1;
  const auto keep_only = [&](const auto& fits) {
    if (std::ranges::any_of(choices, fits)) std::erase_if(choices, std::not_fn(fits));
  };
  keep_only([&](const OperationTypes& types) { return std::ranges::includes(negative_, types); });
  keep_only([&](const OperationTypes& types) { return std::ranges::find_first_of(types, positive_) == types.end(); });
  Ticket ticket = Ticket::of(lines, !lines.header         ? negative_
                                    : choices.size() == 1 ? choices.front()
                                                          : OperationTypes{});
  ticket.has_unsure_signs = is_open && choices.size() > 1;
  if (ticket.has_header() || !ticket.sales.empty()) take_(ticket);
}

void TicketBuilder::finish() {
  end_ticket();
  for (const TicketLines& lines : std::exchange(unsigned_, {})) hand_over(lines);
  for (const auto& entry : std::exchange(parts_, {})) {
    const TicketLines& part = entry.second;
    const auto [first, last] = whole_parts_.equal_range(part.header ? header_key(*part.header) : entry.first);
    if (std::any_of(first, last, [&](const auto& whole) { return may_share(whole.second, part.input); })) {
      ++repeats_;
    } else {
      hand_over(part);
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
  TicketBuilder builder(
      [&](const Ticket& ticket) {
        ++tickets;
        not_adding_up += ticket.adds_up() || ticket.has_unsure_signs ? 0 : 1;
        if (ticket.vendor >= first) vendors.insert(ticket.vendor - first);
        by_vendor[ticket.vendor - first] += ticket.total;
        for (const Sale& sale : ticket.sales) {
          plus.insert(sale.plu);
          if (ticket.has_unsure_signs) unsure_plus.insert(sale.plu);
          by_plu[sale.plu] += sale.amount;
        }
      },
      false);
  for (const maxima::Record& line : lines) {
    if (types.is_valid(line.data)) builder.add(TicketLine::of(line, types));
  }
  builder.finish();
  for (Amounts* amounts : {&by_vendor, &by_plu})
    std::erase_if(*amounts, [](const auto& entry) { return entry.second == 0; });
}

}  // namespace shopwire::sales
