#pragma once

#include "maxima/tickets.hpp"
#include "store/erasing.hpp"

// The rules of store/erasing.hpp, for a section's tickets.

namespace shopwire::maxima {

/// Nothing unless these lines make no sense as a whole.
std::optional<Misreading> misreading_of(std::span<const Record> lines, const TicketTypes& types);

/// Compares the scale with all the lines that were read from it. A sale adds lines, or shifts them all if the memory is
/// full. It fails if the scale shows that it has more lines, and does not give them.
Contents look_at_tickets(TicketFile& tickets, std::span<const Record> lines);

/// Whether the scale gives that line, whatever it does with the others.
bool has_line(TicketFile& tickets, int line);

/// Erases the tickets if the scale has just these lines, which must be saved. Returns whether they are known to be
/// gone. If not, the scale has other lines now, and must be read again. It fails if the scale keeps the lines.
bool erase_saved_tickets(TicketFile& tickets, std::span<const Record> lines);

/// Erases whatever tickets the scale has, and checks that the oldest is gone.
void erase_unread_tickets(TicketFile& tickets);

}  // namespace shopwire::maxima
