#include "maxima/used_plus.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/catalog.hpp"
#include "maxima/transfer.hpp"

namespace shopwire::maxima {

// Empty PLUs may read as zeros too, and a shop may leave any gap between its numbers. So zeros never end this list.
UsedPlus read_used_plus(Exchange& exchange, const RecordType& type, Destination from, int last_plu,
                        const std::function<void()>& on_read, Reporter& reporter) {
  UsedPlus used;
  std::vector<int> first_zeros;
  int zeros_in_a_row = 0;
  read_records(exchange, type, from, {0, last_plu}, [&](const Record& record) {
    if (is_zeros(record.data) && zeros_in_a_row == 0) first_zeros.push_back(record.reg);
    zeros_in_a_row = is_zeros(record.data) && record.reg > 0 ? zeros_in_a_row + 1 : 0;
    on_read();
    used.last_given = record.reg;
    if (!is_blank_plu(type, record)) used.records.push_back(record);
  });
  // A busy scale may have sent zeros for a PLU that it has, and a restore would then delete that. So each run of
  // zeros is read again until it is confirmed.
  const auto is_confirmed = [&](const Record& record) {
    return is_blank_plu(type, record) || std::ranges::count(used.records, record.reg, &Record::reg) > 0;
  };
  for (const int first : first_zeros) {
    read_records(exchange, type, from, {first, used.last_given},
                 [&](const Record& record) { used.records.push_back(record); }, {.stops_at = is_confirmed});
  }
  std::ranges::sort(used.records, {}, &Record::reg);
  if (used.last_given == last_register && zeros_in_a_row > longest_gap && !exchange.network().last_plu) {
    reporter.warn(
        strf("{} sends zeros for every PLU above {}. If it has no such PLUs, set LAST_PLU, which saves asking for them",
             from, used.last_given - zeros_in_a_row));
  }
  return used;
}

}  // namespace shopwire::maxima
