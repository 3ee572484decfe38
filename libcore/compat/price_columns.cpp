#include "prices/price_columns.hpp"

namespace shopwire::maxima {

std::vector<std::pair<std::string, std::string>> PriceColumns::take_header(const Strings& names) {
  auto faults = find_columns(names);
  Strings options;
  for (const std::size_t column : price_rivals_) options.push_back(option("price", column));
  if (!options.empty())
    faults.emplace_back("no one column is plainly the selling price", "Choose with " + join(options, " or "));
  return faults;
}

}  // namespace shopwire::maxima
