#include <utility>

#include "dct/files.hpp"
#include "dct/load.hpp"
#include "dct/wiping.hpp"

namespace shopwire::dct {

void replace_records(Exchange& exchange, char address, char file, std::string_view records, Reporter& reporter) {
  require_room(exchange, address, file, records);
  erase_list(exchange, address, file);
  add_records(exchange, address, file, records, reporter);
}

std::string usual_polling(std::string_view file_zero) {
  const char mode = file_zero.size() > 2 ? file_zero[2] : '0';
  return mode == '1' ? "C10" : mode == '2' ? "A10" : "B10";
}

Judge program_judge(const Strings& command, Duration limit, Reporter& reporter) {
  return [judge = program_judge(command, limit), &reporter](char address, const Transaction& transaction) {
    Verdict verdict = judge(address, transaction);
    if (!verdict.failure.empty()) reporter.warn(std::exchange(verdict.failure, {}));
    return verdict;
  };
}

}  // namespace shopwire::dct
