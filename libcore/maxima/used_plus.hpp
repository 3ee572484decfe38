#pragma once

#include "base/reporter.hpp"
#include "maxima/exchange.hpp"
#include "maxima/record.hpp"

namespace shopwire::maxima {

/// More than a keyboard has keys. After so many records of zeros, one of the short lists has surely ended.
constexpr int longest_gap = 256;

struct UsedPlus {
  std::vector<Record> records;  ///< Those that are not blank, in their order.
  int last_given = 0;           ///< The highest PLU that the scale has answered for.
};

/// Reads all PLUs up to `last_plu`, or to the scale's last. `on_read` is called for each.
UsedPlus read_used_plus(Exchange& exchange, const RecordType& type, Destination from, int last_plu,
                        const std::function<void()>& on_read, Reporter& reporter);

}  // namespace shopwire::maxima
