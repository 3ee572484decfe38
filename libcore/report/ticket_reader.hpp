#pragma once

#include "base/files.hpp"
#include "base/reporter.hpp"
#include "maxima/sale.hpp"

namespace shopwire::sales {

/// Reads a file of ticket lines as wmtotik writes them, in any of its formats and of any size. A line that is no ticket
/// line is a usage error. Only a last line that was cut short is left out, with a warning.
void read_ticket_file(const Path& file, Charset legacy, Reporter& reporter,
                      const std::function<void(const TicketLine&)>& take);

/// The same for a text that is in memory, whose last line must be whole.
void read_ticket_text(const TextFile& file, const std::function<void(const TicketLine&)>& take);

}  // namespace shopwire::sales
