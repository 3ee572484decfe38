#include "maxima/tickets.hpp"

#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

int ticket_version(Exchange& exchange, Destination from) {
  if (exchange.network().ticket_version) return *exchange.network().ticket_version;
  const Reply reply = exchange.demand(from, version_step(), "to tell its version");
  if (const auto version = version_in(reply.data)) return *version;
  fail(Exit::garbled,
       strf("{} gives its version as {}, so its tickets' layout is unknown", from.str(),
            cite(trim(chars_of(reply.data)))),
       "Set TICKET_VERSION to 109 or 110, and check the result of mode 0 against printed tickets");
}

}  // namespace

Step version_step() {
  return {.request = {Command::read, version_place}, .sound = [](ByteView data) { return data.size() >= 9; }};
}

std::optional<int> version_in(ByteView data) {
  const std::string_view digits = trim(chars_of(data).substr(6, 3));
  if (!all_digits(digits)) return {};
  return static_cast<int>(parse_integer(digits).value());
}

Layout ticket_layout() { return TicketTypes(0).joint_layout(); }

TicketFile::TicketFile(Exchange& exchange, Destination from)
    : exchange_(exchange), from_(from), types_(ticket_version(exchange, from)), joint_(types_.joint_layout()) {}

std::optional<Record> TicketFile::read(int line) {
  Reply reply = exchange_.ask(from_, {.request = {Command::read, Place::of(ticket_file, line)},
                                      .sound = [&](ByteView data) { return types_.sound(data); }});
  if (!reply.refused()) return Record{from_, line, std::move(reply.data)};
  exchange_.confirm_end(from_);
  return {};
}

bool TicketFile::read_range(Range range, bool headers_only, const std::function<void(const Record&)>& visit) {
  for (int number = range.first; number <= range.last; ++number) {
    const auto line = read(number);
    if (!line) return true;
    if (!headers_only || &types_.of(line->data) == &types_.header) visit(*line);
  }
  return false;
}

void TicketFile::erase() {
  exchange_.demand(from_, {.request = types_.erase_request(), .resend = Resend::slowly}, "to erase its tickets");
}

std::string TicketFile::text(const Record& line, const OutputStyle& style) const {
  const RecordType& type = types_.of(line.data);
  const Row row = type.to_row(line, Charset::windows1252);
  if (style.format == Format::fixed) return style.record(type.layout(), row);
  return style.record(joint_, convert_row(row, type.layout(), joint_));
}

}  // namespace shopwire::maxima
