#include "maxima/search.hpp"

namespace shopwire::maxima {
namespace {

constexpr int last_section = 99;

/// A reply does not name its section, but it does repeat the register. So each section is asked for another PLU.
Request read_of_plu(int plu) { return {Command::read, Place::of(record_type("pl").file, plu)}; }

}  // namespace

void Search::send(Endpoint address, Dialect dialect, Destination to, const Request& request) {
  const Bytes bytes = encode_request(dialect, to, request);
  trace_.frame(Direction::sent, bytes, password_in(bytes, {}));
  link_.send(address, bytes);
}

void Search::listen(Endpoint address, Duration time, Heard& heard, std::size_t enough) {
  const auto password = network_.password ? std::optional(Request::password(*network_.password).place) : std::nullopt;
  for (const Instant end = clock_.now() + time; clock_.now() < end && heard.named.size() < enough;) {
    const auto datagram = link_.receive(end);
    const auto reply = datagram ? parse_reply(datagram->bytes) : std::nullopt;
    if (!reply || (datagram->from.address != address.address && !is_group(address.address))) continue;
    trace_.frame(Direction::received, datagram->bytes, password_in(datagram->bytes, password));
    if (reply->place && answers(*reply, read_of_plu(reply->place->reg)) && !names_no_request(*reply)) {
      heard.named.insert(reply->place->reg);
    } else {
      heard.any_nameless = true;
    }
  }
}

void Search::find_among(Endpoint address, Dialect dialect, int first, int last, std::set<int>& found) {
  constexpr std::size_t slip_packet = 40;
  const Duration pace = network_.slip ? network_.slip->line.wire_time(2 * slip_packet) : 2ms;
  Heard heard;
  for (int number = first; number <= last; ++number) {
    const Destination section{Destination::Type::section, number};
    if (network_.password) send(address, dialect, section, Request::password(*network_.password));
    send(address, dialect, section, read_of_plu(number));
    listen(address, pace, heard);
  }
  listen(address, wait_, heard);
  std::erase_if(heard.named, [&](int number) { return number < first || number > last; });
  if (heard.named.empty() && heard.any_nameless && first == last) heard.named = {first};
  found.insert(heard.named.begin(), heard.named.end());
  if (!heard.named.empty() || !heard.any_nameless) return;
  // Only a refusal that names nothing has come, so we halve the range until it is clear whose that is.
  const int middle = (first + last) / 2;
  find_among(address, dialect, first, middle, found);
  if (found.empty()) find_among(address, dialect, middle + 1, last, found);
}

std::vector<Destination> Search::sections_at(Endpoint address) {
  std::set<int> found;
  for (const Dialect dialect : {Dialect::library, Dialect::manual}) {
    if (found.empty()) find_among(address, dialect, 0, last_section, found);
  }
  std::vector<Destination> sections;
  sections.reserve(found.size());
  for (const int number : found) sections.push_back({Destination::Type::section, number});
  return sections;
}

int Search::answers_to_burst(Destination to, Dialect dialect, int count) {
  const Endpoint address = network_.endpoint_of(to);
  for (int plu = 1; plu <= count; ++plu) send(address, dialect, to, read_of_plu(plu));
  Heard heard;
  listen(address, 2 * wait_, heard, static_cast<std::size_t>(count));
  return static_cast<int>(heard.named.size());
}

}  // namespace shopwire::maxima
