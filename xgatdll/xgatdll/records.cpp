#include <array>

#include "base/format.hpp"
#include "maxima/record_file.hpp"
#include "maxima/transfer.hpp"
#include "xgatdll.h"
#include "xgatdll/destination.hpp"

// The functions that read and write records.

namespace shopwire::xgatdll {
namespace {

using namespace maxima;

Range range_of(int first, int last) {
  return {checked("the first register", first, 0, last_register),
          checked("the last register", last, first, last_register)};
}

int read_into(std::string_view kind, int dest, int ndest, int first, int last, unsigned char* buffer) {
  return Session::call([&](Session& session) {
    fill_buffer(buffer, {});
    Exchange& exchange = session.exchange();
    const RecordType type = record_type(kind, exchange.network().model);
    const LineWriter writer(type, {});
    std::string text;
    read_records(exchange, type, destination_of(dest, ndest), range_of(first, last),
                 [&](const Record& record) { text += writer.line(record, exchange.charset(record.to)); },
                 {.as_the_maker = true});
    fill_buffer(buffer, text);
    return 0;
  });
}

int write_from(std::string_view kind, int dest, int ndest, int first, int last, const unsigned char* buffer) {
  return Session::call([&](Session& session) {
    Exchange& exchange = session.exchange();
    const RecordType type = record_type(kind, exchange.network().model);
    const Destination to = destination_of(dest, ndest);
    std::vector<Record> records =
        parse_records(type, {"the buffer", text_in(buffer)}, Format::fixed, exchange.network().write_charset(), to);
    keep_only(records, to, range_of(first, last));
    if (records.empty()) fail(Exit::usage, "no line of the buffer is for that destination and range");
    write_records(exchange, type, records);
    return 0;
  });
}

int read_ingredient_line(int dest, int ndest, int first, int last, unsigned char* buffer, int segment) {
  return Session::call([&](Session& session) {
    fill_buffer(buffer, {});
    const Destination from = destination_of(dest, ndest);
    const Range range = range_of(first, last);
    const RecordType type = record_type("pli", {1});
    std::string text;
    for (int plu = range.first; plu <= range.last; ++plu) {
      const Step step{{Command::read, Place::of(type.file, plu, checked("the segment", segment, 1, 255))},
                      {},
                      [&](ByteView data) { return type.is_complete(data); }};
      const Reply reply = session.exchange().ask(from, step);
      if (reply.refused() && plu == range.first) fail_refused(from, strf("to read plu {}", plu));
      if (reply.refused()) break;
      text += LineWriter(type, {}).line({from, plu, reply.data}, session.exchange().charset(from));
    }
    fill_buffer(buffer, text);
    return 0;
  });
}

int with_beef_kind(int kind, const std::function<int(std::string_view)>& work) {
  constexpr std::array<std::string_view, 4> kinds{"rac", "cat", "sla", "desp"};
  if (kind >= 0 && kind <= 3) return work(kinds[static_cast<std::size_t>(kind)]);
  return Session::call([&](Session&) -> int { fail(Exit::usage, strf("the kind is {}, but must be 0 to 3", kind)); });
}

int clear(std::string_view kind, int dest, int ndest, int option) {
  return Session::call([&](Session& session) {
    clear_list(session.exchange(), record_type(kind), destination_of(dest, ndest),
               checked("the option", option, 0, 1) == 1);
    return 0;
  });
}

}  // namespace

extern "C" {

#define XGATDLL_DEFINE_READER(reader, kind)                                            \
  XGATDLL_API reader(int dest, int ndest, int inireg, int fireg, unsigned char* buf) { \
    return read_into(#kind, dest, ndest, inireg, fireg, buf);                          \
  }
#define XGATDLL_DEFINE_BOTH(reader, writer, kind)                                      \
  XGATDLL_DEFINE_READER(reader, kind)                                                  \
  XGATDLL_API writer(int dest, int ndest, int inireg, int fireg, unsigned char* buf) { \
    return write_from(#kind, dest, ndest, inireg, fireg, buf);                         \
  }
XGATDLL_WRITABLE(XGATDLL_DEFINE_BOTH)
XGATDLL_READ_ONLY(XGATDLL_DEFINE_READER)

XGATDLL_API plr(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int segment) {
  return segment == 0 ? read_into("pl", dest, ndest, inireg, fireg, buf)
                      : read_ingredient_line(dest, ndest, inireg, fireg, buf, segment);
}

XGATDLL_API plw(int dest, int ndest, int inireg, int fireg, unsigned char* buf) {
  return write_from("pl", dest, ndest, inireg, fireg, buf);
}
XGATDLL_API relr(int dest, int ndest, unsigned char* buf) { return read_into("rel", dest, ndest, 0, 0, buf); }
XGATDLL_API relw(int dest, int ndest, unsigned char* buf) { return write_from("rel", dest, ndest, 0, 0, buf); }
XGATDLL_API clrcmd(int dest, int ndest, int option) { return clear("cmd", dest, ndest, option); }
XGATDLL_API clrmerm(int dest, int ndest, int option) { return clear("merm", dest, ndest, option); }

XGATDLL_API bobr(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int kind) {
  return with_beef_kind(kind, [&](std::string_view name) { return read_into(name, dest, ndest, inireg, fireg, buf); });
}

XGATDLL_API bobw(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int kind) {
  return with_beef_kind(kind, [&](std::string_view name) { return write_from(name, dest, ndest, inireg, fireg, buf); });
}

XGATDLL_API delplu(int dest, int ndest, int inireg, int fireg, int option) {
  return Session::call([&](Session& session) {
    const Destination to = destination_of(dest, ndest);
    const Range range = range_of(inireg, fireg);
    const bool with_ingredients = checked("the option", option, 0, 1) == 1;
    for (int plu = range.first; plu <= range.last; ++plu) {
      delete_plus(session.exchange(), {{to, plu, {}}});
      if (with_ingredients)
        session.exchange().demand(to, {{Command::write, Place::of(1, plu, 1), Bytes(segment_size, ' ')}},
                                  strf("the ingredients of plu {}", plu));
    }
    return 0;
  });
}
}

}  // namespace shopwire::xgatdll
