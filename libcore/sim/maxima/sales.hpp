#pragma once

#include <deque>
#include <functional>
#include <map>

#include "maxima/catalog.hpp"
#include "sim/faults.hpp"

namespace shopwire::sim {

struct Product {
  int plu = 0;
  std::int64_t price = 0;
  std::int64_t code = 0;
  bool weighed = true;
};

/// A section's tickets, and the totals that follow from them.
class Sales {
 public:
  Sales(int version, std::size_t ticket_capacity);

  /// Rings up a ticket of one to four products. Returns a line for the ledger for each of its lines.
  Strings sell(Dice& dice, std::span<const Product> products, int terminal, const DateTime& time, int discount = 0);
  void grand_total(int option, const DateTime& time);
  /// Whether `data` is what erases the tickets.
  bool erase_tickets(ByteView data);
  /// A register of one of the files that sales fill; nothing if there is no such register.
  std::optional<Bytes> read(int file, int reg) const;

  bool has_tickets() const { return !lines_.empty(); }
  int grand_totals() const { return grand_totals_; }

  static constexpr int vendors = 24;

 private:
  using Values = std::map<std::string_view, std::int64_t>;
  static Bytes encode(const maxima::RecordType& type, const Values& values, std::size_t size = 0);
  void add_to_hour(const DateTime& time, std::int64_t amount);

  maxima::TicketTypes types_;
  std::size_t capacity_;
  std::deque<Bytes> lines_;
  std::map<int, Values> vendor_totals_;
  std::map<int, Values> plu_totals_;
  std::deque<Values> hours_;
  std::deque<Values> days_;
  std::int64_t day_amount_ = 0;
  int correlative_ = 0;
  int grand_totals_ = 0;
};

}  // namespace shopwire::sim
