#include "dct/tail_check.hpp"

#include <utility>

#include "base/format.hpp"
#include "dct/exchange.hpp"

namespace shopwire::dct {
namespace {

constexpr int sequence_numbers = 100;

}  // namespace

void TailCheck::see(char address, const Transaction& transaction) {
  if (transaction.has_impossible_stamp() && odd_stamps_.find(address) == std::string::npos) {
    odd_stamps_ += address;
    reporter_.warn(
        strf("{} sent the time stamp {}, which is no time of day; the record is kept. Check SEQUENCE and STAMP_DIGITS "
             "against its File 0",
             terminal_name(address), transaction.stamp));
  }
  if (!all_digits(transaction.sequence) || odd_stamps_.find(address) != std::string::npos) return;
  const auto number = static_cast<int>(parse_integer(transaction.sequence).value());
  const auto [entry, is_first] = last_numbers_.try_emplace(address, number);
  const int last = std::exchange(entry->second, number);
  // After a restart, and after 99, a terminal may begin again at 00 or at 01.
  if (is_first || number <= 1 || number == last + 1) return;
  reporter_.warn(strf(
      "{} went from sequence number {:02} to {:02}, so {} may be missing", terminal_name(address), last, number,
      counted(static_cast<std::size_t>((number - last - 1 + sequence_numbers) % sequence_numbers), "transaction")));
}

}  // namespace shopwire::dct
