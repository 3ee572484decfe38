#include <algorithm>
#include <utility>

#include "base/bytes.hpp"
#include "base/format.hpp"
#include "sim/formula/devices.hpp"

namespace shopwire::sim {
namespace {

Response take_timings(std::string_view data, const FormulaOptions& options) {
  if (options.refuses_timings) return Response::reply("<NAK>");
  return data.size() == 16 && all_digits(data) ? Response::reply("<ACK>") : Response{};
}

}  // namespace

FormulaSatellite::FormulaSatellite(int own_address, const FormulaOptions& options)
    : FormulaDevice(own_address, options),
      polling_(own_address != formula::new_satellite),
      polling_at_start_(polling_),
      immediate_(options.immediate),
      immediate_at_start_(options.immediate) {}

bool FormulaSatellite::scan(const std::string& record, int terminal) {
  const std::string stored = (options_.source_byte ? formula::terminal_byte(terminal) : "") + pack(record);
  if (used_ + stored.size() > options_.radio_memory) return false;
  used_ += stored.size();
  records_.push_back(stored);
  return true;
}

void FormulaSatellite::restart() {
  polling_ = polling_at_start_;
  immediate_ = immediate_at_start_;
  stopping_in_ = 0;
  downloaded_ = 0;
}

Strings FormulaSatellite::tick(Instant now) {
  std::erase_if(parcels_, [&](const auto& entry) {
    const Parcel& parcel = entry.second;
    if (!polling_ || !parcel.closed || now < *parcel.closed + options_.delivery) return false;
    for (const std::string& record : parcel.records) options_.ledger(strf("delivered {} {}", entry.first, record));
    return true;
  });
  if (!immediate_ || records_.empty() || now < next_immediate_) return {};
  next_immediate_ = now + 30ms;
  Strings sent{records_.front()};
  if (!options_.awaits_immediate_ack) drop(1);
  return sent;
}

void FormulaSatellite::acknowledge() {
  if (immediate_ && options_.awaits_immediate_ack) drop(1);
}

Strings FormulaSatellite::scans() const {
  Strings all;
  for (const std::string& stored : records_) all.push_back(unpack(stored.substr(options_.source_byte ? 1 : 0)));
  return all;
}

void FormulaSatellite::drop(std::size_t count) {
  count = std::min(count, records_.size());
  for (const std::string& record : std::span(records_).first(count)) used_ -= record.size();
  records_.erase(records_.begin(), records_.begin() + static_cast<std::ptrdiff_t>(count));
  downloaded_ -= std::min(count, downloaded_);
}

bool FormulaSatellite::room_for(std::string_view record) const {
  std::size_t used = record.size();
  for (const auto& [terminal, parcel] : parcels_) {
    for (const std::string& each : parcel.records) used += each.size();
  }
  return used <= options_.file_memory;
}

Response FormulaSatellite::cancel(int terminal, Instant now) {
  const auto found = parcels_.find(terminal);
  if (found == parcels_.end()) return Response::reply("<ACK>");
  const bool on_its_way = polling_ && found->second.closed && now > *found->second.closed + options_.delivery * 2 / 3;
  if (on_its_way) return Response::reply("<SYS>");
  parcels_.erase(found);
  return Response::reply("<DEL>");
}

Response FormulaSatellite::file_command(char letter, std::string_view data, Instant now) {
  const int terminal = data.empty() ? 0 : byte_at(data, 0) - 0x80;
  if (immediate_ || data.size() > 246) return {};
  if (data.empty() || terminal < first_ || terminal > last_) return Response::reply("<NAK>");
  const std::string record = unpack(data.substr(1));
  const auto found = parcels_.find(terminal);
  const bool present = found != parcels_.end();
  if (letter == 'S') return Response::reply(present ? "<ACK>" : "<FNF>");
  if (letter == 'D') return cancel(terminal, now);
  if (letter == 'C') {
    if (present && !found->second.closed) found->second.closed = now;
    return Response::reply("<ACK>");
  }
  if (letter == '2' && (!present || found->second.closed)) return Response::reply("<OPEN>");
  if (letter != '2' && present) return Response::reply("<OPENED>");
  if (letter != 'O' && !room_for(record)) return Response::reply("<FULL>");
  Parcel& parcel = parcels_[terminal];
  if (letter != 'O') parcel.records.push_back(record);
  if (letter == 'W') parcel.closed = now;
  return Response::reply("<ACK>");
}

Response FormulaSatellite::switch_polling(bool on, std::string_view data) {
  if (!data.starts_with('$')) polling_at_start_ = on;
  if (data.starts_with('$')) data.remove_prefix(1);
  if (on && data.size() == 2) {
    first_ = byte_at(data, 0) & 0x7F;
    last_ = byte_at(data, 1) & 0x7F;
  }
  stopping_in_ = !on && polling_ ? options_.busy_replies : 0;
  polling_ = on || stopping_in_ > 0;
  return Response::reply(stopping_in_ > 0 ? "<SYS>" : "<ACK>");
}

Response FormulaSatellite::program(std::string_view data) {
  const ByteView bytes = bytes_of(data);
  if (bytes.size() != 5 || (bytes[0] != 51 && bytes[0] != 25 && bytes[0] != 12) || bytes[1] != 51 || bytes[2] < 101 ||
      bytes[2] > 199 || bytes[3] <= 0x80 || bytes[4] < bytes[3]) {
    return Response::reply("<NAK>");
  }
  address = bytes[2];
  first_ = bytes[3] & 0x7F;
  last_ = bytes[4] & 0x7F;
  return Response::reply("<ACK>");
}

Response FormulaSatellite::send_records() {
  Response response{Response::Kind::transfer};
  for (const std::string& record : records_) {
    response.frames.push_back({record, [this, count = response.frames.size() + 1] {
                                 if (options_.forgets_when_sent) return drop(1);
                                 downloaded_ = std::max(downloaded_, count);
                               }});
  }
  response.frames.push_back({"<EOF>"});
  return response;
}

Response FormulaSatellite::erase_downloaded(Instant now) {
  using enum FormulaOptions::Erasing;
  const std::size_t count = options_.erases_unsent ? records_.size() : downloaded_;
  if (options_.erasing == late) {
    late_erase_ = {now + erase_delay, count};
  } else if (options_.erasing != ignored) {
    drop(count);
  }
  downloaded_ = 0;
  if (options_.erasing == unanswered) return {Response::Kind::silence};
  return {Response::Kind::transfer, {{"<DEL>"}}};
}

Response FormulaSatellite::state() {
  if (!options_.fault.empty()) return Response::reply(strf("<{}>", options_.fault));
  if (stopping_in_ > 0 && --stopping_in_ == 0) polling_ = false;
  return Response::reply(address == formula::new_satellite ? "<EEPROM>" : polling_ ? "<RUN>" : "<STOP>");
}

Response FormulaSatellite::execute(char letter, std::string_view data, Instant now) {
  if (late_erase_ && now >= late_erase_->first) drop(std::exchange(late_erase_, {})->second);
  switch (letter) {
    case '0': return data == "*" ? send_records() : Response{};
    case '1': return data == "*" ? erase_downloaded(now) : Response{};
    case '3':
    case '4': return switch_polling(letter == '3', data);
    case '5': return state();
    case '8':
      return Response::reply(data == "$"     ? "v.6 / r.3"
                             : !data.empty() ? "<NAK>"
                             : immediate_    ? "<RF-SAT/E>"
                                             : "<RF-SAT/N>");
    case 'L': return program(data);
    case 'M':
      if (data != "0" && data != "1") return {};
      immediate_at_start_ = data == "1";
      return Response::reply("<ACK>");
    case 'P': return take_timings(data, options_);
    default:
      return std::string_view("2CDOSW").find(letter) == std::string_view::npos ? Response{}
                                                                               : file_command(letter, data, now);
  }
}

}  // namespace shopwire::sim
