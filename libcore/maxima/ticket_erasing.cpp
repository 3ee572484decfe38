#include "maxima/ticket_erasing.hpp"

#include <utility>

#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

bool has_possible_time(const RecordType& type, ByteView data) {
  const auto get = [&](std::string_view name) {
    return static_cast<int>(read_number(type.field(name), data).value_or(-1));
  };
  return DateTime{2000 + get("year"), get("month"), get("day"), get("hour"), get("minute")}.valid();
}

/// In words; empty if the lines make sense in that layout.
std::string symptom_of(std::span<const Record> lines, const TicketTypes& types) {
  std::size_t too_short = 0;
  std::size_t unfit = 0;
  std::size_t headers = 0;
  std::size_t dated = 0;
  for (const Record& line : lines) {
    if (!types.is_valid(line.data)) {
      ++unfit;
      too_short += types.operation.is_complete(line.data) ? 0 : 1;
      continue;
    }
    const RecordType& type = types.of(line.data);
    headers += &type == &types.header ? 1 : 0;
    dated += has_possible_time(type, line.data) ? 1 : 0;
  }
  const std::string all = counted(lines.size(), "ticket line");
  if (mostly(too_short, lines.size())) return strf("{} of its {} are too short for the columns", too_short, all);
  if (mostly(unfit, lines.size())) return strf("{} of its {} fit no columns", unfit, all);
  // The header of a single ticket may be the one odd record. The other lines then show that the layout is right.
  const bool header_is_odd = unfit == 1 && dated + 1 == lines.size() && !types.is_valid(lines.front().data);
  const bool should_have_header = lines.front().reg <= 1 && !header_is_odd;
  if (headers == 0 && should_have_header) return strf("none of its {} is a header", all);
  // Bytes in the wrong place make a possible date now and then. A clock that was set during the day makes many.
  constexpr std::size_t by_chance = 10;
  return dated * by_chance < lines.size() ? strf("its {} have impossible dates", all) : "";
}

bool is_same_line(TicketFile& tickets, const Record& a, const Record& b) {
  return tickets.identity(a, tickets.source()) == tickets.identity(b, tickets.source());
}

int announced_lines(TicketFile& tickets) {
  const Step step{.request = {Command::read, line_count_place}, .patience = tickets.exchange().network().timeout};
  const Bytes data = result_or(
      {}, [&] { return tickets.exchange().ask(tickets.source(), step).data; }, is_silence);
  return line_count_in(data);
}

bool last_ticket_lacks_lines(std::span<const Record> lines, const TicketTypes& types) {
  for (std::size_t after = 0; after < lines.size(); ++after) {
    const Bytes& data = lines[lines.size() - 1 - after].data;
    if (types.is_header(data))
      return std::cmp_greater(read_number(types.header.field("operations"), data).value_or(0), after);
  }
  return false;
}

Erased erase_tickets(TicketFile& tickets, const std::function<Contents()>& look) {
  const Erased result = erase_and_check(
      {.look = look, .send_once = [&] { tickets.erase_once(); }, .time_to_erase = tickets.exchange().network().timeout},
      tickets.exchange().clock());
  if (result != Erased::ignored) return result;
  fail(Exit::no_result, strf("{} acknowledged the erase, and still has its tickets", tickets.source()),
       "Check TICKET_VERSION, on which the bytes of the erase depend, or erase them at the keyboard");
}

}  // namespace

std::optional<Misreading> misreading_of(std::span<const Record> lines, const TicketTypes& types) {
  const std::string symptom = lines.empty() ? "" : symptom_of(lines, types);
  if (symptom.empty()) return {};
  const int other = types.start == 0 ? newer_version : older_version;
  if (symptom_of(lines, TicketTypes(other)).empty())
    return Misreading{symptom, strf("Set TICKET_VERSION={}, with which they do make sense", other)};
  return Misreading{symptom,
                    "No TICKET_VERSION fits them. Compare mode 0 of wmtotik with printed tickets. If only the dates "
                    "are wrong, set the scale's clock for the next sales"};
}

Contents look_at_tickets(TicketFile& tickets, std::span<const Record> lines) {
  if (lines.empty()) return tickets.find(0) ? Contents::different : Contents::as_read;
  const auto first = tickets.find(lines.front().reg);
  if (!first) return Contents::gone;
  if (!is_same_line(tickets, *first, lines.front())) return Contents::different;
  const int end = lines.back().reg + 1;
  const int announced = announced_lines(tickets);
  const bool has_more =
      announced > end && (last_ticket_lacks_lines(lines, tickets.types()) || has_line(tickets, announced - 1));
  if (tickets.find(end)) return Contents::different;
  if (!has_more) return Contents::as_read;
  fail(Exit::garbled,
       strf("{} has {} ticket lines, and does not give line {}, so nothing was erased", tickets.source(), announced,
            end),
       "Run it again with --trace FILE to see its answers");
}

bool has_line(TicketFile& tickets, int line) {
  return !read_list(tickets.exchange(), tickets.source(), tickets.file(), {{line, line}}).empty();
}

bool erase_saved_tickets(TicketFile& tickets, std::span<const Record> lines) {
  return erase_tickets(tickets, [&] { return look_at_tickets(tickets, lines); }) == Erased::yes;
}

void erase_unread_tickets(TicketFile& tickets) {
  const auto oldest = tickets.find(0);
  if (!oldest) return tickets.erase();
  const auto look = [&] {
    const auto first = tickets.find(0);
    return first && is_same_line(tickets, *first, *oldest) ? Contents::as_read : Contents::gone;
  };
  if (erase_tickets(tickets, look) == Erased::not_sent) {
    fail(Exit::no_result, strf("the tickets of {} changed as they were about to be erased", tickets.source()),
         "Block the section with wmbloq first");
  }
}

}  // namespace shopwire::maxima
