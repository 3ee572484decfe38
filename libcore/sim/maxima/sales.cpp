#include "sim/maxima/sales.hpp"

#include <algorithm>
#include <array>

#include "base/format.hpp"

namespace shopwire::sim {
namespace {

constexpr std::size_t history_registers = 32;
constexpr std::int64_t most_amount = 999'999;
constexpr std::array<std::string_view, 4> payment_columns{"credit", "card", "cheque", "voucher"};

}  // namespace

Sales::Sales(int version, std::size_t ticket_capacity) : types_(version), capacity_(ticket_capacity) {}

Bytes Sales::encode(const maxima::RecordType& type, const Values& values, std::size_t size) {
  Bytes data(std::max(size, type.least_size()));
  for (const auto& [name, value] : values) write_number(type.field(name), value, data);
  return data;
}

Strings Sales::sell(Dice& dice, std::span<const Product> products, int terminal, const DateTime& time, int discount) {
  const int vendor = dice.between(0, 3);
  const int payment = dice.chance(0.6) ? 1 : dice.between(0, 3);
  correlative_ = correlative_ % 999'999 + 1;
  const Values common{{"vendor", vendor},        {"terminal", terminal}, {"correlative", correlative_},
                      {"year", time.year % 100}, {"month", time.month},  {"day", time.day},
                      {"hour", time.hour},       {"minute", time.minute}};
  Values& takings = vendor_totals_[vendor];
  std::vector<Bytes> operations;
  Strings ledger{""};
  std::int64_t total = 0;
  for (int count = dice.between(1, 4); count > 0; --count) {
    const Product& product = products[dice.below(products.size())];
    const std::int64_t unit = product.weighed ? 1000 : 1;
    const std::int64_t quantity = std::min<std::int64_t>(
        product.weighed ? dice.between(20, 400) * 5 : dice.between(1, 4), most_amount * unit / product.price);
    const std::int64_t amount = (product.price * quantity + unit / 2) / unit;
    Values line = common;
    line.insert({{"type", product.weighed ? 1 : 2},
                 {"weight", quantity},
                 {"price", product.price},
                 {"amount", amount},
                 {"plu", product.plu},
                 {"code", product.code}});
    operations.push_back(encode(types_.operation, line, maxima::ticket_size));
    ledger.push_back(strf("{} operation {}", correlative_, amount));
    Values& sold = plu_totals_[product.plu];
    sold[product.weighed ? "grams" : "packets"] += quantity;
    sold["amount"] += amount;
    sold["stock"] -= quantity;
    ++sold["operations"];
    takings["grams"] += product.weighed ? quantity : 0;
    total += amount;
  }
  total -= std::min<std::int64_t>(discount, total);
  Values header = common;
  header.insert({{"type", 9},
                 {"total_plus", total},
                 {"payment", payment},
                 {"operations", static_cast<std::int64_t>(operations.size())}});
  ledger.front() = strf("{} header {}", correlative_, total);
  lines_.push_back(encode(types_.header, header, maxima::ticket_size));
  lines_.insert(lines_.end(), operations.begin(), operations.end());
  while (lines_.size() > capacity_) lines_.pop_front();
  takings[payment_columns.at(static_cast<std::size_t>(payment))] += total;
  takings["total"] += total;
  ++takings["clients"];
  day_amount_ += total;
  add_to_hour(time, total);
  return ledger;
}

void Sales::add_to_hour(const DateTime& time, std::int64_t amount) {
  const Values hour{{"hour", time.hour}, {"day", time.day}, {"month", time.month}, {"year", time.year}};
  const auto is_current = [&](const auto& entry) { return hours_.back()[entry.first] == entry.second; };
  if (hours_.empty() || !std::ranges::all_of(hour, is_current)) hours_.push_back(hour);
  if (hours_.size() > history_registers) hours_.pop_front();
  hours_.back()["amount"] += amount;
}

void Sales::grand_total(int option, const DateTime& time) {
  days_.push_back({{"day", time.day},
                   {"month", time.month},
                   {"year", time.year},
                   {"amount", day_amount_},
                   {"vendors_cleared", option & 1},
                   {"plus_cleared", option >> 1 & 1}});
  if (days_.size() > history_registers) days_.pop_front();
  day_amount_ = 0;
  ++grand_totals_;
  if ((option & 1) != 0) vendor_totals_.clear();
  for (auto& [plu, totals] : plu_totals_) {
    if ((option & 2) != 0) totals = {{"stock", totals["stock"]}};
    if ((option & 8) != 0) totals["stock"] = 0;
  }
  if ((option & 4) != 0) lines_.clear();
}

bool Sales::erase_tickets(ByteView data) {
  if (chars_of(data) != chars_of(types_.erase_request().data)) return false;
  lines_.clear();
  return true;
}

std::optional<Bytes> Sales::read(int file, int reg) const {
  static const std::vector<maxima::RecordType> types = maxima::record_types();
  const auto index = static_cast<std::size_t>(reg);
  if (file == maxima::ticket_file && reg == maxima::last_register)
    return Bytes{0, 0, low_byte(lines_.size() >> 8U), low_byte(lines_.size())};
  if (file == maxima::ticket_file) return index < lines_.size() ? std::optional(lines_[index]) : std::nullopt;
  const auto type = std::ranges::find_if(types, [&](const auto& each) { return each.file == file; });
  if (type == types.end()) return {};
  const auto total = [&](const std::map<int, Values>& totals) {
    return encode(*type, totals.contains(reg) ? totals.at(reg) : Values{});
  };
  const auto history = [&](const std::deque<Values>& entries) {
    return encode(*type, index < entries.size() ? entries[index] : Values{});
  };
  if (type->name == "acvn" && reg < vendors) return total(vendor_totals_);
  if (type->name == "acpl") return total(plu_totals_);
  if (type->name == "cdi" && index < history_registers) return history(days_);
  if (type->name == "cho" && index < history_registers) return history(hours_);
  return {};
}

}  // namespace shopwire::sim
