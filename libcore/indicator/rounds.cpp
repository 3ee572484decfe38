#include "indicator/rounds.hpp"

#include <algorithm>

namespace shopwire::indicator {
namespace {

constexpr Duration shortest_wait = 100ms;
/// A silent scale may only be much slower than the others.
constexpr Duration between_full_tries = 5min;
constexpr int healthy_share = 9;

}  // namespace

Rounds::Rounds(Indicator& scales, Clock& clock, const Settings& settings, const std::vector<int>& addresses)
    : indicator_(scales), clock_(clock), mode_(settings.mode), timeout_(settings.timeout), retries_(settings.retries) {
  for (const int address : addresses) scales_.push_back({address});
}

Duration Rounds::wait_for(Scale& scale) {
  // Silence is no fault in automatic mode, and short waits let the caller do other work between two weighings.
  if (mode_ == Mode::automatic) return 1s;
  if (scales_.size() == 1) return timeout_;
  const Duration full = timeout_ / (retries_ + 1);
  if (scale.misses >= retries_ && clock_.now() >= scale.next_full_try) {
    scale.next_full_try = clock_.now() + between_full_tries;
    return full;
  }
  return slowest_answer_ ? std::min(full, std::max(shortest_wait, 2 * *slowest_answer_)) : full;
}

void Rounds::ask(Scale& scale, Instant end, const Listener& listener) {
  scale.last_try = clock_.now();
  std::optional<Reading> reading;
  const auto failure = failure_of(
      [&] {
        reading = indicator_.next_record(scale.address, std::min(end, scale.last_try + wait_for(scale)));
        if (!reading && mode_ != Mode::automatic && clock_.now() < end) indicator_.fail_silent(scale.address);
      },
      concerns_one_device);
  if (reading) {
    scale.misses = 0;
    slowest_answer_ = std::max(slowest_answer_.value_or(Duration()), clock_.now() - scale.last_try);
    return listener.heard(scale.address, *reading);
  }
  if (!failure) return;
  scale.misses = std::min(scale.misses, retries_) + 1;
  if (scales_.size() == 1 || is_silent(scale) || failure->code != Exit::silent)
    listener.failed(scale.address, *failure);
}

void Rounds::ask_all(Instant end, const Listener& listener) {
  Scale* longest_waiting = nullptr;
  bool any_answers = false;
  for (Scale& scale : scales_) {
    if (listener.is_done()) return;
    if (!is_silent(scale)) {
      any_answers = true;
      ask(scale, end, listener);
    } else if (longest_waiting == nullptr || scale.last_try < longest_waiting->last_try) {
      longest_waiting = &scale;
    }
  }
  if (longest_waiting == nullptr || listener.is_done() || (any_answers && clock_.now() < next_silent_)) return;
  ask(*longest_waiting, end, listener);
  next_silent_ = clock_.now() + healthy_share * (clock_.now() - longest_waiting->last_try);
}

}  // namespace shopwire::indicator
