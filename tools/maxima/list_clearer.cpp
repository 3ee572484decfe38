#include "maxima/kinds.hpp"
#include "maxima/orders.hpp"
#include "maxima/transfer.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class ListClearer : public OrderProgram {
 public:
  explicit ListClearer(std::string_view record) : type_(record_type(record)) {}

 private:
  Order parse(Job& /*job*/, DriverArguments& arguments, Source /*source*/) const override {
    arguments.require(2);
    const Destination to = arguments.destination();
    const bool block = arguments.number("the option", 1, 0) == 1;
    return {to, strf("clear the {}", type_.title),
            [this, to, block](Exchange& exchange) { clear_list(exchange, type_, to, block); }};
  }

  RecordType type_;
};

}  // namespace

Tool list_clearer(std::string_view name, std::string_view record) {
  return {.name = std::string(name),
          .summary = strf("clear a scale's {}", record_type(record).title),
          .usages = {"S|T NUMBER [OPTION]", "FILE"},
          .details = order_details("OPTION 1 also blocks new entries; 0, the default, allows them.", "S 00 0"),
          .example = strf("{} S 0", name),
          .program = program<ListClearer>(record)};
}

}  // namespace shopwire::app
