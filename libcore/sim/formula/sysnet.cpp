#include "sim/formula/sysnet.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::sim {

using formula::ack;
using formula::nak;

Sysnet::Sysnet(SysnetOptions options) : options_(std::move(options)), dice_(options_.seed) {
  for (const int address : options_.addresses) {
    if (formula::is_satellite(address)) {
      devices_.push_back(std::make_unique<FormulaSatellite>(address, options_.device));
    } else {
      devices_.push_back(std::make_unique<FormulaTerminal>(address, options_.device));
    }
    for (const std::string& record : options_.given_records) scan(*devices_.back(), record);
    if (address == formula::new_satellite) continue;  // It has never polled.
    for (int i = 0; i < options_.records; ++i) scan(*devices_.back(), made_up_record());
  }
}

FormulaDevice* Sysnet::device_at(int address) const {
  const auto found = std::ranges::find_if(devices_, [&](const auto& device) { return device->address == address; });
  return found == devices_.end() ? nullptr : found->get();
}

std::string Sysnet::made_up_record() {
  if (!last_record_.empty() && dice_.chance(options_.twins)) return last_record_;
  // EAN codes that begin with 2 are for use inside a shop, and belong to no product.
  const std::string code = strf("20{:05}{:05}", dice_.between(0, 99'999), dice_.between(0, 99'999));
  int sum = 0;
  for (std::size_t i = 0; i < code.size(); ++i) sum += (code[i] - '0') * (i % 2 == 1 ? 3 : 1);
  return last_record_ = strf("{}{}|{}|", code, (10 - sum % 10) % 10, dice_.between(1, 48));
}

void Sysnet::scan(FormulaDevice& device, const std::string& record) {
  if (device.scan(record, dice_.between(1, 3))) options_.device.ledger(strf("{} {}", device.address, record));
}

Strings Sysnet::continue_transfer(std::string_view bytes) {
  if (transfer_.empty() && bytes == std::string{ack}) {
    for (const auto& device : devices_) device->acknowledge();
  }
  if (transfer_.empty()) return {};
  if (bytes == std::string{ack}) {
    if (transfer_.front().acknowledged) transfer_.front().acknowledged();
    transfer_.pop_front();
  } else if (bytes != std::string{nak} && (options_.device.waits_for_ack || bytes.size() > 1)) {
    return {};
  }
  return transfer_.empty() ? Strings{} : Strings{frame_from(sender_, transfer_.front().text)};
}

void Sysnet::check_groups(const FormulaDevice& switched_on) {
  const auto group_of = [&](const FormulaDevice& device) {
    return options_.groups.contains(device.address) ? options_.groups.at(device.address) : 1;
  };
  for (const auto& other : devices_) {
    if (other->on_the_air() && group_of(*other) != group_of(switched_on))
      options_.device.ledger(strf("collision {} {}", switched_on.address, other->address));
  }
}

Strings Sysnet::answer(std::string_view bytes, Instant now) {
  if (options_.scans > 0 && dice_.chance(options_.scan_rate)) {
    if (FormulaDevice& device = *devices_[dice_.below(devices_.size())]; device.on_the_air()) {
      scan(device, made_up_record());
      --options_.scans;
    }
  }
  if (bytes.size() < 4 || bytes[0] != 0x02) return continue_transfer(bytes);
  transfer_.clear();
  const int address = byte_at(bytes, 1);
  if (device_at(address) == nullptr) return {};
  FormulaDevice& device = *device_at(address);
  const auto frame = parse_frame(bytes, options_.device.check);
  if (!frame || frame->text.size() < 3 || frame->text.size() > formula::longest_text || frame->text.front() != '\x1B' ||
      frame->text.back() != '\x1B')
    return {{nak}};
  Response response =
      device.execute(frame->text[1], std::string_view(frame->text).substr(2, frame->text.size() - 3), now);
  if (frame->text[1] == '3' && device.on_the_air()) check_groups(device);
  if (response.kind == Response::Kind::silence) return {};
  if (response.kind == Response::Kind::refusal) return {{nak}};
  if (response.kind == Response::Kind::bare_ack) return {{ack}};
  std::string reply = frame_from(options_.device.misprint ? address : device.address, response.frames.front().text);
  reply[1] = static_cast<char>(device.address);
  sender_ = address;
  if (response.kind == Response::Kind::transfer)
    transfer_.assign(std::make_move_iterator(response.frames.begin()), std::make_move_iterator(response.frames.end()));
  return {ack + reply};
}

Strings Sysnet::tick(Instant now) {
  if (!started_) started_ = now;
  Strings frames;
  if (now < *started_ + options_.start_after) return frames;
  for (const auto& device : devices_) {
    for (const std::string& text : device->tick(now)) frames.push_back(frame_from(device->address, text));
  }
  return frames;
}

void Sysnet::restart() {
  transfer_.clear();
  for (const auto& device : devices_) device->restart();
}

}  // namespace shopwire::sim
