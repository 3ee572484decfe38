#include <array>
#include <utility>

#include "base/format.hpp"
#include "maxima/joined_lines.hpp"
#include "maxima/record_file.hpp"
#include "maxima/transfer.hpp"
#include "xgatdll3.h"
#include "xgatdll3/calls.hpp"

// The functions that read and write records.

namespace shopwire::xgatdll::v3 {
namespace {

using namespace maxima;

constexpr int last_vat_group = 3;

Record read_record(Exchange& exchange, const RecordType& type, Destination from, int reg, int segment) {
  Record record{from, reg, {}};
  const std::string what = strf("to read register {}", reg);
  if (type.segments == 0) {
    const Step step{.request = {Command::read, Place::of(type.file, reg, segment)}, .sound = [&](ByteView data) {
                      return segment > 0 ? data.size() >= segment_size : type.is_complete(data);
                    }};
    record.data = exchange.demand(from, step, what).data;
    record.data.resize(std::max(record.data.size(), type.write_size));
    return record;
  }
  Conversation conversation{from};
  queue_read(conversation, type, reg, [&](std::optional<Bytes> data) {
    if (!data) fail_refused(from, what);
    record.data = std::move(*data);
  });
  exchange.run({&conversation, 1});
  if (conversation.failure) throw Error(*conversation.failure);
  return record;
}

/// Each line goes into the buffer as it comes, so that a failure leaves those before it there.
int read_lines(std::string_view kind, int dest, int ndest, int first, int last, unsigned char* buffer,
               int segment = 0) {
  return call(dest, ndest, [&](Session& session, Destination from) {
    if (buffer == nullptr) return wrong_argument;
    Exchange& exchange = session.exchange();
    const RecordType type = record_type(kind, exchange.network().model);
    if (type.segments > 0 && first > last) return done;
    const Range range = range_between(first, kind == "iva" ? std::min(last, last_vat_group) : last);
    unsigned char* next = buffer;
    for (int reg = range.first; reg <= range.last; ++reg) {
      std::string line = line_of(type, read_record(exchange, type, from, reg, segment));
      // Ingredients that keep their padding end with LF alone, and no zero byte follows it.
      const std::size_t full_width = std::string_view("S 00 00000000 \r\n").size() + type.write_size;
      if (type.segments > 0 && line.size() == full_width) {
        std::ranges::copy(line.erase(full_width - 2, 1), next);
      } else {
        fill_buffer(next, line);
      }
      if (type.segments == 0) next += line.size();
    }
    return done;
  });
}

/// Whether the line begins with that destination, and with a register in the range. A damaged register counts too, so
/// that the line is refused and not passed over.
bool is_addressed(const RecordType& type, std::string_view line, Destination to, Range range) {
  const auto parts = words(line);
  if (parts.size() < 3 || upper(parts[0]) != to.letter() || parse_integer(parts[1]) != to.number) return false;
  if (!type.has_key() || !all_digits(parts[2]) || std::cmp_greater(parts[2].size(), type.key.width)) return true;
  const auto reg = parse_integer(parts[2]);
  return reg >= range.first && reg <= range.last;
}

/// The maker's library leaves it to the scale which registers and values there are.
RecordType without_limits(RecordType type) {
  type.key.max = std::min<std::int64_t>(Column{.name = {}, .width = type.key.width}.largest(), last_register);
  for (Field& field : type.fields) {
    if (field.column.kind == Kind::text) field.column.letters = {};
    if (field.column.kind == Kind::number && field.wire.size == 1 && field.wire.coding != Coding::year)
      field.column.max = -1;
  }
  return type;
}

/// Lines for other places are passed over. If one of the rest is wrong, none is sent.
int write_lines(std::string_view kind, int dest, int ndest, int first, int last, const unsigned char* buffer) {
  return call(dest, ndest, [&](Session& session, Destination to) {
    Exchange& exchange = session.exchange();
    const RecordType type = without_limits(record_type(kind, exchange.network().model));
    if (buffer == nullptr) return wrong_argument;
    const std::string text = replace_all(decode_text(reinterpret_cast<const char*>(buffer), any_bytes), "\r", "");
    const Layout layout = type.layout();
    Strings lines;
    for (const std::string& line : split(text, '\n'))
      std::ranges::move(records_in_line(layout, line), std::back_inserter(lines));
    if (type.segments > 0) lines.resize(first > last ? 0 : 1);
    std::erase_if(lines,
                  [&](const std::string& line) { return !is_addressed(type, line, to, range_between(first, last)); });
    write_records(exchange, type, parse_records(type, {"the buffer", join(lines, "\n")}, Format::fixed, any_bytes, to));
    return done;
  });
}

std::string_view beef_kind(int kind) {
  constexpr std::array<std::string_view, 4> kinds{"rac", "cat", "sla", "desp"};
  return kinds[kind >= 0 && kind <= 3 ? static_cast<std::size_t>(kind) : 0];
}

int clear(std::string_view kind, int dest, int ndest, int option) {
  return call(dest, ndest, [&](Session& session, Destination to) {
    clear_list_with_option(session.exchange(), record_type(kind), to, option);
    return done;
  });
}

}  // namespace

extern "C" {

#define XGATDLL3_DEFINE_READER(name, kind)                                            \
  XGATDLL3_API name(int dest, int ndest, int inireg, int fireg, unsigned char* buf) { \
    return read_lines(#kind, dest, ndest, inireg, fireg, buf);                        \
  }
#define XGATDLL3_DEFINE_WRITER(name, kind)                                            \
  XGATDLL3_API name(int dest, int ndest, int inireg, int fireg, unsigned char* buf) { \
    return write_lines(#kind, dest, ndest, inireg, fireg, buf);                       \
  }
XGATDLL3_READERS(XGATDLL3_DEFINE_READER)
XGATDLL3_WRITERS(XGATDLL3_DEFINE_WRITER)

XGATDLL3_API plr(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int segment) {
  return read_lines("pl", dest, ndest, inireg, fireg, buf, segment);
}

XGATDLL3_API bobr(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int kind) {
  return read_lines(beef_kind(kind), dest, ndest, inireg, fireg, buf);
}

XGATDLL3_API bobw(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int kind) {
  return write_lines(beef_kind(kind), dest, ndest, inireg, fireg, buf);
}

XGATDLL3_API relr(int dest, int ndest, unsigned char* buf) { return read_lines("rel", dest, ndest, 0, 0, buf); }
XGATDLL3_API relw(int dest, int ndest, unsigned char* buf) { return write_lines("rel", dest, ndest, 0, 0, buf); }
XGATDLL3_API taramr(int dest, int ndest, int reg, unsigned char* buf) {
  return read_lines("taram", dest, ndest, reg, reg, buf);
}
XGATDLL3_API taramw(int dest, int ndest, int reg, unsigned char* buf) {
  return write_lines("taram", dest, ndest, reg, reg, buf);
}
XGATDLL3_API clrcmd(int dest, int ndest, int option) { return clear("cmd", dest, ndest, option); }
XGATDLL3_API clrmerm(int dest, int ndest, int option) { return clear("merm", dest, ndest, option); }

XGATDLL3_API delplu(int dest, int ndest, int inireg, int fireg, int option) {
  return call(dest, ndest, [&](Session& session, Destination to) {
    if (inireg > fireg) return done;
    const Range range = range_between(inireg, fireg);
    const int file = record_type("pl").file;
    for (int plu = range.first; plu <= range.last; ++plu) {
      for (int segment = 0; segment <= (option == 1 ? 1 : 0); ++segment)
        session.exchange().demand(to, {{Command::write, Place::of(file, plu, segment), blank_plu()}},
                                  strf("to erase plu {}", plu));
    }
    return done;
  });
}
}

}  // namespace shopwire::xgatdll::v3
