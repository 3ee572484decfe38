#include "maxima/blocking.hpp"

#include "base/format.hpp"
#include "base/stop.hpp"
#include "store/line_journal.hpp"

namespace shopwire::maxima {
namespace {

constexpr auto counter_lifetime = 1h;
constexpr auto block_lifetime = 12h;

bool is_younger_than(const State& note, std::chrono::seconds age) {
  const auto time = parse_integer(value_of(note, "time"));
  return time && std::chrono::abs(DateTime::now().epoch() - std::chrono::seconds(*time)) <= age;
}

}  // namespace

std::string BlockStatus::text(std::string_view line_end) const {
  return strf("CORRELATIVE GRAN TOTAL: {0}{2}REMAINING TICKETS: {1}{2}", grand_totals, tickets_remain ? "YES" : "NO",
              line_end);
}

BlockStatus block(Exchange& exchange, Destination to) {
  const Reply reply =
      exchange.demand(to, {.request = Request::block(), .resend = Resend::slowly}, "to block its vendors");
  return {reply.place->file == '1', reply.place->segment};
}

void unblock(Exchange& exchange, Destination to) {
  exchange.demand(to, {.request = Request::grand_total(0), .resend = Resend::slowly}, "to unblock its vendors");
}

Path state_file(const Path& folder, std::string_view kind, const Network& network, Destination to) {
  return folder / safe_name(strf("{}-{}-{}{}", kind, network.endpoint_of(to), to.letter(), to.number));
}

void BlockNote::write(const BlockStatus& status) const {
  save_state(path_, {{"counter", std::to_string(status.grand_totals)},
                     {"time", std::to_string(DateTime::now().epoch().count())}});
}

bool BlockNote::holds() const { return is_younger_than(load_state(path_), block_lifetime); }

std::optional<int> BlockNote::take_counter() const {
  State note = load_state(path_);
  const auto counter = parse_integer(value_of(note, "counter"));
  if (!counter) return {};
  note.erase("counter");
  save_state(path_, note);
  if (!is_younger_than(note, counter_lifetime)) return {};
  return static_cast<int>(*counter);
}

void block_for_user(Exchange& exchange, Destination to, const Path& state_folder,
                    const std::function<void(const BlockStatus&)>& then) {
  require_state_folder(state_folder);
  const BlockNote note(state_folder, exchange.network(), to);
  const bool was_blocked = note.holds();
  const BlockStatus status = block(exchange, to);
  const Uninterruptible see_it_through;
  try {
    note.write(status);
    then(status);
  } catch (Error& error) {
    if (was_blocked) throw;
    at_place(error.cause + "; and the section may still be blocked", [&] { unblock(exchange, to); });
    error.cause += "; the section is unblocked again";
    at_place(error.cause, [&] { note.remove(); });
    throw;
  }
}

}  // namespace shopwire::maxima
