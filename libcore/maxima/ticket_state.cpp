#include "maxima/ticket_state.hpp"

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::maxima {

TicketState TicketState::from(const State& stored, Destination own) {
  TicketState state{value_of(stored, "blocked").empty() ? Vendors::free : Vendors::blocked_by_us,
                    SavedSet(value_of(stored, "saved")),
                    own,
                    value_of(stored, "begun"),
                    {},
                    !value_of(stored, "unverified").empty()};
  if (const auto byte = parse_integer(value_of(stored, "saved as")))
    state.saved_as = Destination::from_byte(low_byte(*byte));
  if (const auto time = parse_integer(value_of(stored, "read at"))) state.read_at = WallTime(WallTime::duration(*time));
  return state;
}

State TicketState::stored() const {
  return {{"blocked", vendors == Vendors::blocked_by_us ? "1" : ""},
          {"saved", saved.str()},
          {"saved as", saved.size() > 0 ? std::to_string(saved_as.byte()) : ""},
          {"begun", begun_in},
          {"unverified", unverified && saved.size() > 0 ? "1" : ""},
          {"read at", read_at ? std::to_string(read_at->time_since_epoch().count()) : ""}};
}

TicketDevice TicketDevice::parse(std::string_view name) {
  const auto parts = words(name);
  if (parts.size() != 4) fail(Exit::usage, strf("a journal names the scale {}, which is none", quote(name)));
  return {std::string(parts[1]), Destination::require(parts[2], parts[3])};
}

bool TicketDevice::may_be(const TicketDevice& other, const Network& network) const {
  const Destination ours = network.section_of(from);
  const Destination theirs = network.section_of(other.from);
  const bool section_unknown = ours.type == Destination::Type::terminal || theirs.type == Destination::Type::terminal;
  return ours == theirs || (section_unknown && endpoint == other.endpoint);
}

}  // namespace shopwire::maxima
