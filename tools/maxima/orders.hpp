#pragma once

#include "maxima/driver.hpp"

namespace shopwire::app {

/// One call of a driver, checked and ready to be carried out.
struct Order {
  maxima::Destination to;
  std::string description;
  std::function<void(maxima::Exchange&)> perform;
};

/// A driver such as wmbloq or wmlogow. It takes one order on the command line, or a text file with one on each line.
class OrderProgram : public Program {
 public:
  /// The options of a driver that changes the scale.
  void declare(Options& options) override;
  void run(Job& job) override;

 protected:
  enum class Source { command_line, file_line };
  virtual Order parse(Job& job, DriverArguments& arguments, Source source) const = 0;

 private:
  std::vector<Order> read_orders(Job& job) const;
};

/// The details of such a driver's help, around its own sentences. `line` is an example of a line in a file.
std::string order_details(std::string_view own, std::string_view line);

}  // namespace shopwire::app
