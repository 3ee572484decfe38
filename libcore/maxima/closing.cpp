#include "maxima/closing.hpp"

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

/// Whether the counter is binary or BCD is not known.
bool is_successor(int before, int after) {
  const int decimal = before == 0x99 ? 0 : (before & 0x0F) == 9 ? before + 7 : before + 1;
  return after == ((before + 1) & 0xFF) || after == decimal;
}

[[noreturn]] void fail_unknown(const std::string& cause) {
  fail(
      Exit::unknown_outcome, "the grand total was sent, and whether it happened is unknown: " + cause,
      "Look for its entry with wmcdir before repeating it. If it is there, wmclrgt with option 0 unblocks the section");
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

void grand_total(Exchange& exchange, Destination to, int option, std::optional<int> counter_before) {
  if (option == 0) return unblock(exchange, to);
  exchange.admit(to);
  for (int attempt = 1;; ++attempt) {
    try {
      exchange.demand(to, {.request = Request::grand_total(option), .resend = Resend::never}, "the grand total");
      return;
    } catch (const Error& error) {
      if (error.code == Exit::refused || error.code == Exit::usage) throw;
      if (!counter_before || !concerns_one_device(error)) fail_unknown(error.cause);
    }
    int counter = 0;
    try {
      counter = block(exchange, to).grand_totals;
    } catch (const Error& error) {
      fail_unknown(error.cause);
    }
    if (is_successor(*counter_before, counter)) {
      return at_place("the grand total happened, but the section is still blocked", [&] { unblock(exchange, to); });
    }
    if (counter != *counter_before)
      fail_unknown(strf("the scale's counter went from {} to {}", *counter_before, counter));
    if (attempt >= exchange.network().retries) {
      fail(Exit::silent, strf("{} did not take the grand total, and is still blocked", to.str()),
           "Sending it again is safe");
    }
  }
}

Path state_file(const Path& folder, std::string_view kind, const Network& network, Destination to) {
  return folder / safe_name(strf("{}-{}-{}{}", kind, network.endpoint_of(to).str(), to.letter(), to.number));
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
