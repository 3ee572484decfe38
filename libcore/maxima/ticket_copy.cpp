#include "base/format.hpp"
#include "maxima/old_ticket_notes.hpp"
#include "maxima/ticket_erasing.hpp"
#include "store/hex_file.hpp"
#include "store/partial_file.hpp"

namespace shopwire::maxima {

bool copy_tickets(TicketFile& tickets, Output& output, const TicketCopy& copy, Reporter& reporter) {
  const Framing framing = copy.style.framing(ticket_layout());
  const PartialFile partial(OutputName(to_path(copy.name)), tickets.source().str(), framing);
  output.write(framing.header);
  output.begin_look(ticket_look);
  std::string all;
  std::vector<Record> lines;
  const auto take = [&](const Record& line) {
    lines.push_back(line);
    reporter.progress(static_cast<std::size_t>(line.reg - copy.range.first) + 1, 0);
    if (!tickets.fits_columns(line)) {
      const bool kept = append_to_hex_file(output.path(),
                                           hex_line(real_wall_time(), line_name(line), line.data, copy.style.line_end));
      return reporter.warn(strf("{}: left out for a value that fits no column{}: {}", line_name(line),
                                kept ? ", and kept whole in " + show(hex_file(output.path())) : "", to_hex(line.data)));
    }
    const std::string text = tickets.text(line, copy.style);
    output.write(text);
    all += text;
    if (copy.on_line) copy.on_line(line);
  };
  bool reached_end = false;
  if (auto failure = failure_of([&] { reached_end = tickets.read_range(copy.range, copy.headers_only, take); })) {
    partial.keep(all, *failure);
    throw Error(*failure);
  }
  // A line or two out of the middle may well be odd by themselves.
  const bool can_judge = reached_end || (lines.size() > 1 && copy.range.first == 0) || lines.size() > 2;
  if (const auto nonsense = can_judge ? misreading_of(lines, tickets.types()) : std::nullopt)
    reporter.warn(strf("{}: {}. {}", tickets.source(), nonsense->symptom, nonsense->cure));
  mark_from_old_notes(copy.state_folder, output.path(), framing.header.size());
  output.commit();
  partial.remove_if_within(all);
  return reached_end;
}

}  // namespace shopwire::maxima
