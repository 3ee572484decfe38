#include "maxima/ticket_state.hpp"

#include "support/checks.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("a section's state is the same after stored() and from(), also with the empty values that stored() gives") {
  maxima::TicketState state;
  state.saved.add("a line");
  for (const bool flags : {false, true}) {
    state.unverified = flags;
    state.vendors = flags ? maxima::TicketState::Vendors::blocked_by_us : maxima::TicketState::Vendors::free;
    CHECK(maxima::TicketState::from(state.stored(), {}).stored() == state.stored());
  }
}

}  // namespace
}  // namespace shopwire::test
