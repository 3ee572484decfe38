#include "sim/indicator/indicators.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"

namespace shopwire::sim {

using namespace indicator;

namespace {

std::string weight_field(const std::optional<Decimal>& value, std::size_t width, const IndicatorQuirks& quirks) {
  using Padding = IndicatorQuirks::Padding;
  using Sign = IndicatorQuirks::Sign;
  if (!value || value->str().size() > width) return std::string(width, '-');
  const std::string sign = value->units < 0 ? "-" : "";
  const std::string digits = replace_all(value->str().substr(sign.size()), ".", quirks.decimal_comma ? "," : ".");
  const std::string padding(width - sign.size() - digits.size(), quirks.padding == Padding::zeros ? '0' : ' ');
  if (quirks.padding == Padding::right) return sign + digits + padding;
  if (quirks.sign == Sign::last) return padding + digits + sign;
  return quirks.sign == Sign::first || quirks.padding == Padding::zeros ? sign + padding + digits
                                                                        : padding + sign + digits;
}

std::string label_stream(Printer printer, const Label& label, const IndicatorQuirks& quirks) {
  const char line_end = printer == Printer::c4 ? '\n' : '\r';
  Strings lines = split(encode_label(printer, label), line_end);
  for (std::string& line : lines) {
    if (quirks.padded_labels && Decimal::parse(line)) line = strf("{:>9}", line);
  }
  return join(lines, quirks.crlf_labels ? "\r\n" : std::string{line_end});
}

std::string network_frame(const NetworkReply& reply, const IndicatorQuirks& quirks) {
  std::string frame = encode_network(reply);
  if (!quirks.checks_address) return frame;
  const std::size_t at = frame.size() - 3;
  return frame.replace(at, 2, strf("{:02X}", from_hex(frame.substr(at, 2)).value().front() ^ byte_at(frame, 0)));
}

}  // namespace

Indicators::Indicators(IndicatorOptions options, Instant start)
    : options_(std::move(options)), places_(0), capacity_(0), start_(start) {
  for (const Load& load : options_.loads) places_ = std::max(places_, load.weight.places);
  capacity_ = options_.capacity.with_places(places_).units;
  for (const int address : options_.addresses) scales_[address].tare = options_.tare.with_places(places_).units;
}

Indicators::Pan Indicators::pan(int address, Instant now) const {
  Duration age = now - start_;
  std::int64_t number = 0;
  const auto count = static_cast<std::int64_t>(options_.loads.size());
  if (options_.repeat) {
    Duration cycle{};
    for (const Load& load : options_.loads) cycle += load.stays;
    number = age / cycle * count;
    age %= cycle;
  }
  std::size_t index = 0;
  for (; index + 1 < options_.loads.size() && age >= options_.loads[index].stays; ++index)
    age -= options_.loads[index].stays;
  const bool stable = age >= options_.settling;
  const std::int64_t sway =
      stable ? 0 : (1 + 20 * (options_.settling - age) / options_.settling) * (age / 100ms % 2 == 0 ? 1 : -1);
  const std::int64_t load = options_.loads[index].weight.with_places(places_).units;
  const std::int64_t offset = options_.mode == Mode::network ? address - 1 : 0;
  return {load + (load == 0 ? 0 : sway + offset) - scales_.at(address).zero, stable,
          number + static_cast<std::int64_t>(index)};
}

Reading Indicators::reading(int address, Instant now) const {
  const Pan now_on = pan(address, now);
  const Decimal tare{scales_.at(address).tare, places_};
  Reading result{1, now_on.stable, {}, tare, {}, options_.unit_weight, Decimal{}};
  if (now_on.gross > capacity_ || now_on.gross < 0) return result;
  result.gross = Decimal{now_on.gross, places_};
  result.weight = *result.gross - tare;
  // The weight is in kilograms, and the unit weight in grams.
  const std::int64_t piece = options_.unit_weight.with_places(3).units;
  if (piece > 0)
    result.pieces = Decimal{std::max<std::int64_t>(0, (result.weight->with_places(6).units + piece / 2) / piece), 0};
  return result;
}

std::string Indicators::record(int address, Instant now) const {
  const Reading shown = reading(address, now);
  const auto field = [&](const std::optional<Decimal>& value, std::size_t width) {
    return weight_field(value, width, options_.quirks);
  };
  const bool at_zero = shown.gross && shown.gross->units == 0;
  const bool net = shown.tare->units != 0;
  if (!options_.repeater) {
    return strf("1{}{}{}{}{}",
                !shown.stable || !shown.weight ? '0'
                : at_zero                      ? '3'
                                               : '2',
                field(shown.tare, 7), field(shown.weight, 7), field(shown.unit_weight, 7), field(shown.pieces, 7));
  }
  const char status = !shown.weight ? ')' : !shown.stable ? (net ? '"' : '!') : net ? 'B' : at_zero ? 'I' : 'A';
  return strf("\x02{}{}", status, field(shown.weight, options_.epelsa ? 7 : 8));
}

std::string Indicators::execute(char command, int address, Instant now) {
  Memory& memory = scales_.at(address);
  const Pan now_on = pan(address, now);
  if (command == '$') return record(address, now);
  if (command == 'R') {
    memory.tare = 0;
  } else if (command == 'T' && now_on.stable && now_on.gross > memory.tare && now_on.gross <= capacity_) {
    memory.tare = now_on.gross;
  } else if (command == 'Z' && now_on.stable && memory.tare == 0 &&
             std::abs(now_on.gross + memory.zero) <= capacity_ / 50) {
    memory.zero += now_on.gross;
  } else {
    return {nak};
  }
  return {ack};
}

std::size_t Indicators::split(std::string_view bytes) const {
  if (options_.mode != Mode::network || (bytes[0] & 0x80) == 0) return 1;
  return bytes.size() >= 2 ? 2 : 0;
}

Strings Indicators::answer(std::string_view frame, Instant now) {
  const IndicatorQuirks& quirks = options_.quirks;
  std::string request(frame);
  if (quirks.needs_cr) {
    request = std::exchange(awaiting_cr_, request);
    if (frame != "\r") request.clear();
  }
  Strings replies = reply_to(request, now);
  if (quirks.silent_keys && !request.ends_with('$')) replies.clear();
  if (quirks.echoes) replies.emplace(replies.begin(), frame);
  return replies;
}

Strings Indicators::reply_to(std::string_view request, Instant now) {
  if (request.empty() || request == "\r" || options_.printer) return {};
  if (options_.mode == Mode::network) {
    const int address = byte_at(request, 0) - 0x80;
    if (request.size() != 2 || !scales_.contains(address)) return {};
    return {network_frame({address, request[1], execute(request[1], address, now)}, options_.quirks)};
  }
  if (options_.mode != Mode::request && request == "$") return {};
  return {execute(request[0], options_.addresses.front(), now) + (request == "$" ? record_end() : "\r")};
}

Strings Indicators::tick(Instant now) {
  const int address = options_.addresses.front();
  const Reading shown = reading(address, now);
  const std::int64_t number = pan(address, now).load_number;
  const bool weighing = shown.stable && shown.weight && shown.weight->units > 0 && number != announced_;
  if (weighing) {
    announced_ = number;
    weighings_ = weighings_ % 99'999 + 1;
    if (options_.ledger) options_.ledger(shown.weight->str());
  }
  if (options_.printer)
    return weighing
               ? Strings{label_stream(*options_.printer, {"FLY", shown, options_.article, weighings_}, options_.quirks)}
               : Strings{};
  const bool due = options_.mode == Mode::continuous && now >= next_record_;
  if (due) next_record_ = std::max(next_record_, now - 50ms) + 100ms;
  return due || (weighing && options_.mode == Mode::automatic) ? Strings{record(address, now) + record_end()}
                                                               : Strings{};
}

void Indicators::restart() {
  for (auto& [address, memory] : scales_) memory = {};
}

std::string Indicators::stray_frame() const {
  return options_.mode == Mode::network ? encode_network({last_address + 1, '$', "12  0.000  9.999  0.000      0"})
                                        : "9.999\r";
}

}  // namespace shopwire::sim
