#pragma once

#include <map>

#include "sim/maxima/sales.hpp"

namespace shopwire::sim {

struct ScaleOptions {
  maxima::Model model;
  int plus = 65536;
  int version = 110;
  std::chrono::seconds drift{};
};

/// What one scale stores: every file that can be written, and its clock.
class Scale {
 public:
  Scale(int terminal, const ScaleOptions& options) : terminal_(terminal), options_(options), drift_(options.drift) {}

  int terminal() const { return terminal_; }
  DateTime time() const { return DateTime::from_epoch(DateTime::now().epoch() + drift_); }
  /// Nothing if it has no such register.
  std::optional<Bytes> read(maxima::Place place) const;
  /// False if it has no such register, or the data is short, or is no time for the clock.
  bool write(maxima::Place place, ByteView data);
  /// The PLUs that have a price and whose number fits in a ticket.
  std::vector<Product> products() const;

 private:
  struct Shape {
    int registers = 0;
    std::size_t size = 0;
    std::size_t text = 0;  ///< So many bytes begin as spaces, the rest as zeros.
  };

  Shape shape_of(maxima::Place place) const;
  Bytes stored(maxima::Place place) const;

  int terminal_;
  ScaleOptions options_;
  std::chrono::seconds drift_;
  std::map<std::uint32_t, Bytes> memory_;
};

}  // namespace shopwire::sim
