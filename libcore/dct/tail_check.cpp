#include "dct/tail_check.hpp"

#include <utility>

#include "base/format.hpp"
#include "dct/exchange.hpp"

namespace shopwire::dct {
namespace {

constexpr int sequence_numbers = 100;

}  // namespace

void TailCheck::see(char address, const Transaction& transaction) {
  const std::string gap = see_after(address, transaction, last_numbers_[address]);
  if (!gap.empty()) reporter_.warn(strf("{} {}", terminal_name(address), gap));
}

std::string TailCheck::see_after(char address, const Transaction& transaction, std::optional<int>& last) {
  if (transaction.has_impossible_stamp() && odd_stamps_.find(address) == std::string::npos) {
    odd_stamps_ += address;
    reporter_.warn(
        strf("{} sent the time stamp {}, which is no time of day; the record is kept. Check SEQUENCE and STAMP_DIGITS "
             "against its File 0",
             terminal_name(address), transaction.stamp));
  }
  if (!all_digits(transaction.sequence) || odd_stamps_.find(address) != std::string::npos) return {};
  const auto number = static_cast<int>(parse_integer(transaction.sequence).value());
  const int before = std::exchange(last, number).value_or(number - 1);
  // After a restart, and after 99, a terminal may begin again at 00 or at 01.
  if (number <= 1 || number == before + 1) return {};
  return strf(
      "went from sequence number {:02} to {:02}, so {} may be missing", before, number,
      counted(static_cast<std::size_t>((number - before - 1 + sequence_numbers) % sequence_numbers), "transaction"));
}

}  // namespace shopwire::dct
