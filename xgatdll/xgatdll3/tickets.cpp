#include "maxima/fields.hpp"
#include "xgatdll3.h"
#include "xgatdll3/calls.hpp"

namespace shopwire::xgatdll::v3 {
namespace {

using namespace maxima;

constexpr int first_long_version = 110;
/// From where the fields begin to the end of the last that totik prints, and all that totikt prints.
constexpr std::size_t shortest_line = 30;
constexpr std::size_t longest_line = 61;

/// A version without a number counts as an old one.
int ask_version(Exchange& exchange, Destination from) {
  return version_in(exchange.demand(from, version_step(), "to tell its version").data).value_or(0);
}

/// Each line takes the place of the one before. A line that cannot be read leaves the buffer empty.
int read_tickets(Exchange& exchange, Destination from, const TicketTypes& types, int first, int last,
                 unsigned char* buffer) {
  if (first > last) return done;
  const Range range = range_between(first, std::min(last, last_register - 1));
  const auto is_whole = [&](ByteView data) { return data.size() >= types.start + shortest_line; };
  for (int line = range.first; line <= range.last; ++line) {
    fill_buffer(buffer, {});
    const Step step{.request = {Command::read, Place::of(ticket_file, line)}, .sound = is_whole};
    Record record{from, line, exchange.demand(from, step, "a ticket line").data};
    record.data.resize(std::max(record.data.size(), longest_line));
    fill_buffer(buffer, line_of(types.of(record.data), record));
  }
  return done;
}

int erase_tickets(Session& session, Destination from, int version) {
  TicketFile tickets(session.exchange(), from, version);
  try {
    session.collect(tickets, {0, last_register - 1}, {});
  } catch (Error& error) {
    // A program would take the code of a refusal for the end of the lines, and so for success.
    if (error.code == Exit::refused) error.code = Exit::garbled;
    throw;
  }
  return done;
}

TicketTypes with_texts() {
  TicketTypes types(first_long_version);
  Field text = fields::text("text", 16);
  text.wire.offset = 35;
  for (RecordType* type : {&types.header, &types.operation}) {
    type->fields.insert(type->fields.end(), {text, fields::digits("first_digits", 6, fields::bcd(51, 53)),
                                             fields::digits("second_digits", 14, fields::bcd(54, 60))});
  }
  return types;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): these are the maker's names.
extern "C" {

XGATDLL3_API totik(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int mode) {
  return call(dest, ndest, [&](Session& session, Destination from) -> int {
    Exchange& exchange = session.exchange();
    const int version = ask_version(exchange, from);
    if (mode == 0) return read_tickets(exchange, from, TicketTypes(version), inireg, fireg, buf);
    return mode == 1 ? erase_tickets(session, from, version) : not_supported;
  });
}

XGATDLL3_API totikt(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int mode) {
  return call(dest, ndest, [&](Session& session, Destination from) -> int {
    if (mode == 1) return erase_tickets(session, from, ask_version(session.exchange(), from));
    if (mode != 0) return not_supported;
    return read_tickets(session.exchange(), from, with_texts(), inireg, fireg, buf);
  });
}

XGATDLL3_API NLinVolcToRead(int dest, int ndest, int* lines) {
  return call(dest, ndest, [&](Session& session, Destination from) {
    if (lines == nullptr) return wrong_argument;
    ask_version(session.exchange(), from);
    const Step step{.request = {Command::read, Place::of(ticket_file, last_register)},
                    .sound = [](ByteView data) { return data.size() >= 4; }};
    const Bytes data = session.exchange().demand(from, step, "to count its ticket lines").data;
    *lines = data[0] << 24 | data[1] << 16 | data[2] << 8 | data[3];
    return done;
  });
}
}
// NOLINTEND(readability-identifier-naming)

}  // namespace shopwire::xgatdll::v3
