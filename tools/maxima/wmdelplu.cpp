#include "maxima/orders.hpp"
#include "maxima/transfer.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class DeletePlus : public OrderProgram {
  void declare(Options& options) override {
    OrderProgram::declare(options);
    declare_verify(options, verify_);
  }

  Order parse(Job& job, DriverArguments& arguments, Source source) const override {
    arguments.require(source == Source::file_line ? 3 : 4);
    const Destination to = arguments.destination();
    const int first = arguments.number("the first plu", last_register, 0);
    const int last = arguments.number("the last plu", last_register, first);
    if (first > last) fail(Exit::usage, strf("the first plu is {}, which is above the last, {}", first, last));
    return {to, strf("delete plu {} to {}", first, last), [=, &job, verify = verify_](Exchange& exchange) {
              note_plu_change(job, exchange.network(), to);
              std::vector<Record> plus;
              for (int plu = first; plu <= last; ++plu) plus.push_back({to, plu, {}});
              delete_plus(exchange, std::move(plus), {verify});
            }};
  }

  bool verify_ = false;
};

}  // namespace

Tool wmdelplu() {
  return {.name = "wmdelplu",
          .summary = "delete PLUs",
          .usages = {"S|T NUMBER FIRST LAST", "FILE"},
          .details = order_details("It erases, so no argument has a default.", "S 00 00009999"),
          .example = "wmdelplu S 0 7 9",
          .program = program<DeletePlus>()};
}

}  // namespace shopwire::app
