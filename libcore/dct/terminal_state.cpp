#include "dct/terminal_state.hpp"

#include "base/bytes.hpp"
#include "base/format.hpp"

namespace shopwire::dct {

std::string journal_name(char address) { return strf("dct {}", address); }

TerminalState TerminalState::from(const State& stored) {
  TerminalState state;
  state.unverified = stored.contains("unverified");
  if (const auto number = parse_integer(value_of(stored, "number")))
    state.last_number = static_cast<int>(*number % 100);
  const std::string queue = value_of(stored, "queue");
  for (const std::string_view mark : words(queue)) state.block.emplace_back(mark);
  // "asked" is the mark, then B for accepted or C for refused, then the message.
  const std::string asked = value_of(stored, "asked");
  const std::size_t mark_size = fingerprint("").size();
  if (asked.size() <= mark_size) return state;
  state.asked = {asked.substr(0, mark_size), {asked[mark_size] == 'B', asked.substr(mark_size + 1)}, {}};
  if (const auto since = parse_integer(value_of(stored, "since")))
    state.asked->unanswered_since = DateTime::from_epoch(std::chrono::seconds(*since));
  return state;
}

State TerminalState::stored() const {
  State stored{{"queue", join(block, " ")}, {"unverified", unverified && !block.empty() ? "1" : ""}};
  if (last_number) stored["number"] = std::to_string(*last_number);
  if (!asked) return stored;
  stored["asked"] = asked->mark + (asked->verdict.accepted ? 'B' : 'C') + asked->verdict.message;
  if (asked->unanswered_since) stored["since"] = std::to_string(asked->unanswered_since->epoch().count());
  return stored;
}

}  // namespace shopwire::dct
