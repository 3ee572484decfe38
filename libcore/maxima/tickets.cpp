#include "maxima/tickets.hpp"

#include "base/format.hpp"
#include "maxima/scale_clock.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::size_t version_size = 9;

int ticket_version(Exchange& exchange, Destination from) {
  if (exchange.network().ticket_version) return *exchange.network().ticket_version;
  const std::string advice = "Set TICKET_VERSION to 109 or 110; 'shopwire doctor' finds which of them fits its tickets";
  Step step = version_step();
  step.advice_on_silence = "If it answers other jobs, set TICKET_VERSION";
  const Reply reply = exchange.ask(from, step);
  if (reply.refused() && !look_at_clock(exchange, from)) fail_refused(from, "to tell its version");
  if (reply.refused()) fail(Exit::refused, strf("{} refused to tell its version", from), advice);
  if (const auto version = version_in(reply.data)) return *version;
  fail(Exit::garbled,
       strf("{} gives its version as {}, so its tickets' layout is unknown", from, quote(trim(chars_of(reply.data)))),
       advice);
}

}  // namespace

Step version_step() {
  return {.request = {Command::read, version_place},
          .sound = [](ByteView data) { return data.size() >= version_size; }};
}

std::optional<int> version_in(ByteView data) {
  const std::string_view digits = data.size() < version_size ? "" : trim(chars_of(data).substr(6, 3));
  if (!all_digits(digits)) return {};
  return static_cast<int>(parse_integer(digits).value());
}

Layout ticket_layout() { return TicketTypes(0).joint_layout(); }

TicketFile::TicketFile(Exchange& exchange, Destination from)
    : TicketFile(exchange, from, ticket_version(exchange, from)) {}

TicketFile::TicketFile(Exchange& exchange, Destination from, int version)
    : exchange_(exchange), from_(from), types_(version), joint_(types_.joint_layout()) {}

ScaleFile TicketFile::file() const {
  return {ticket_file, "ticket line", [this](ByteView data) { return types_.is_valid(data); }, true};
}

std::optional<Record> TicketFile::read(int line) { return read_register(exchange_, from_, file(), line); }

std::optional<Record> TicketFile::find(int line) {
  std::optional<Record> found;
  if (line < last_register) read_range({line, line}, false, [&](const Record& record) { found = record; });
  return found;
}

bool TicketFile::read_range(Range range, bool headers_only, const std::function<void(const Record&)>& visit,
                            const ListRules& rules) {
  ListRules chosen = rules;
  chosen.looks_ahead = range.last > range.first;
  const auto take = [&](const Record& line) {
    const bool has_type = line.data.size() > types_.start + 1;
    if (!headers_only || !has_type || &types_.of(line.data) == &types_.header) visit(line);
  };
  return read_list(exchange_, from_, file(), {.range = range, .all_needed = true, .rules = chosen}, take) !=
         ListEnd::range;
}

Record TicketFile::without_reserved(Record line) const {
  for (const Field& field : types_.of(line.data).fields) {
    if (field.column.kind == Kind::reserved && field.wire.coding != Coding::absent) write_number(field, 0, line.data);
  }
  return line;
}

/// Without the line's number, which changes when the ring moves, and without the reserved columns, which the
/// fingerprints of release 1.0.0 lack.
std::string TicketFile::identity(Record line, Destination as) const {
  line.reg = 0;
  line.to = as;
  return fits_columns(line) ? text(without_reserved(line), {}) : to_hex(line.data);
}

bool TicketFile::has_more_than_columns(const Record& line, Format format) const {
  Bytes rest = line.data;
  for (const Field& field : types_.of(line.data).fields) {
    const bool is_shown = format == Format::fixed || field.column.kind != Kind::reserved;
    if (field.wire.coding != Coding::absent && is_shown) write_number(field, 0, rest);
  }
  // The bytes after the columns hold a text, which may be blank.
  constexpr std::size_t text_offset = 30;
  const std::string_view all = chars_of(rest);
  const std::size_t text_start = std::min(types_.start + text_offset, all.size());
  return all.find_first_not_of('\0') < text_start ||
         all.find_first_not_of(std::string_view(" \0", 2), text_start) != std::string_view::npos;
}

std::string line_name(const Record& line) { return strf("{}, ticket line {}", line.to, line.reg); }

void TicketFile::erase() {
  exchange_.admit(from_);
  const auto error = failure_of([&] { erase_once(); }, {Exit::silent, Exit::garbled});
  if (error && find(0)) {
    fail(Exit::unknown_outcome, "the erase was sent, and the scale has tickets that may be old or new: " + error->cause,
         "Read them before you erase again");
  }
}

void TicketFile::erase_once() {
  exchange_.demand(from_, {.request = types_.erase_request(), .resend = Resend::never}, "to erase its tickets");
}

std::string TicketFile::text(const Record& line, const OutputStyle& style) const {
  if (!fits_columns(line))
    fail(Exit::garbled, strf("{} does not fit the columns: {}", line_name(line), to_hex(line.data)));
  const RecordType& type = types_.of(line.data);
  const Row row = type.to_row(line, Charset::windows1252);
  if (style.format == Format::fixed) return style.record(type.layout(), row);
  return style.record(joint_, convert_row(row, type.layout(), joint_));
}

}  // namespace shopwire::maxima
