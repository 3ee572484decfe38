#pragma once

#include "maxima/blocking.hpp"
#include "store/erasing.hpp"

// What shows whether a grand total has happened. The scale's counter is only a hint, since no manual says just what
// moves it.

namespace shopwire::maxima {

/// The bits of a grand total's option.
constexpr int clears_vendors = 1;
constexpr int clears_plus = 2;
constexpr int clears_tickets = 4;

constexpr int last_vendor = 99;

/// Whether one grand total takes the counter from `before` to `after`, be it binary or BCD.
bool is_next_count(int before, int after);

/// 0 if the record lacks the field, or has no number there.
std::int64_t number_in(const Field& field, ByteView data);
/// How many sales a vendor's or a PLU's totals count. Unlike an amount, only a grand total makes this smaller.
std::int64_t sales_counted(const RecordType& totals, ByteView data);
/// Whether a field of those totals adds up sales. The stock does not, and a grand total leaves it.
bool is_a_sum(const Field& field);
bool is_in_use(const RecordType& totals, ByteView data);
/// Whether two readings of a register agree. The bytes after the columns may differ.
bool have_same_columns(const RecordType& type, const Record& a, const Record& b);

/// One register of each list that a grand total is about to clear.
class Samples {
 public:
  Samples(Exchange& exchange, Destination from) : exchange_(exchange), from_(from) {}

  /// Takes the busiest of these totals, if any has sales.
  void add(const RecordType& totals, std::span<const Record> records);
  /// Takes the first register with sales of each list that `option` clears.
  void add_from_scale(int option);
  std::size_t size() const { return samples_.size(); }
  /// Whether some totals could not be read, and so may hold sales that no sample shows.
  bool has_blind_spots() const { return has_blind_spots_; }
  /// Reads those registers again. Without any, they count as gone.
  Contents look() const;
  /// For after an acknowledgement: they count as read while any one is. A scale may then be busy printing for a long
  /// time. If it cannot be read, that is a warning, and the acknowledgement is believed.
  Contents look_after_acknowledgement(Reporter& reporter) const;

 private:
  struct Sample {
    std::optional<RecordType> totals;  ///< Nothing for a ticket line.
    Record record;
  };

  Contents look_at(const Sample& sample) const;

  Exchange& exchange_;
  Destination from_;
  std::vector<Sample> samples_;
  bool has_blind_spots_ = false;
};

/// As grand_total() for a blocked section, but it takes samples first. So it can tell what has happened even if the
/// counter cannot, and it notices a scale that acknowledges and clears nothing.
void checked_grand_total(Exchange& exchange, Destination to, int option, int counter_before, Reporter& reporter);

/// For a scale that has acknowledged a grand total, and still has some of its totals.
[[noreturn]] void fail_not_cleared(Destination section);

}  // namespace shopwire::maxima
