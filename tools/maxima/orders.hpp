#pragma once

#include "cli/maxima/shop.hpp"

// Drivers whose line in a file is nothing but their arguments: wmbloq, wmlogow and the like.

namespace shopwire::cli {

/// One call, checked and ready to be carried out.
struct Order {
  maxima::Destination to;
  std::string description;
  std::function<void(maxima::Exchange&)> perform;
};

enum class Source { command_line, file_line };

using OrderParser = std::function<Order(Context&, DriverArguments&, Source)>;

/// Carries out the order on the command line or, given a text file alone, the order on each of its lines.
void run_orders(Context& context, const OrderParser& parse);

}  // namespace shopwire::cli
