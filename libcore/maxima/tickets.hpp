#pragma once

#include "base/journal.hpp"
#include "maxima/exchange.hpp"
#include "records/output.hpp"

namespace shopwire::maxima {

/// The text in which a scale names its version.
Step version_step();
std::optional<int> version_in(ByteView data);

/// In the order of the maker's numbers.
enum class TicketMode { read, collect, erase, headers };

/// A section's ticket lines.
class TicketFile {
 public:
  /// Asks the scale for its version, which decides the layout.
  TicketFile(Exchange& exchange, Destination from);

  /// Nothing if the scale refuses, which marks the end of the lines.
  std::optional<Record> read(int line);
  /// Returns whether the lines ended within the range.
  bool read_range(Range range, bool headers_only, const std::function<void(const Record&)>& visit);
  /// Clears every line.
  void erase();

  std::string text(const Record& line, const OutputStyle& style) const;
  Exchange& exchange() const { return exchange_; }
  Destination source() const { return from_; }

 private:
  Exchange& exchange_;
  Destination from_;
  TicketTypes types_;
  Layout joint_;
};

/// The columns of a ticket file in CSV and JSON.
Layout ticket_layout();

struct CollectOptions {
  Range range;
  OutputStyle style;
  bool append = true;
  bool keep_blocked = false;  ///< The user has blocked the section.
  std::function<void(const Record&)>
      on_line{};  ///< Told once of each line in the scale, even if an earlier run saved it.
  std::function<void()> before_erase{};
};

/// Moves a section's tickets into the journal's output and erases them.
/// Whatever goes wrong, no line is erased before it is on the disk, and running it again adds no line twice.
void collect_tickets(TicketFile& tickets, Journal& journal, const CollectOptions& options);

}  // namespace shopwire::maxima
