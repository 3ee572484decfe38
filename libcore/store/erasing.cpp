#include "store/erasing.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

/// How long a look at a device stays valid. Nobody can lift a terminal, scan with it and put it back in this time.
constexpr Duration look_lifetime = 1s;
constexpr Duration between_looks = 500ms;

}  // namespace

void require_understood(const std::optional<Misreading>& misreading, std::string_view device, bool force,
                        Reporter& reporter) {
  if (!misreading) return;
  const std::string cause = strf("what {} holds makes no sense as it was read: {}", device, misreading->symptom);
  if (!force) {
    fail(Exit::no_result, cause + "; nothing was saved or erased",
         misreading->cure +
             ". With --force, the records are taken as they read, and their bytes are kept in a .hex file");
  }
  reporter.warn(cause + "; all the bytes are kept in a .hex file. " + misreading->cure);
}

Erased erase_and_check(const Erasure& erasure, Clock& clock) {
  const bool just_seen = erasure.seen_at && clock.now() - *erasure.seen_at < look_lifetime;
  if (!just_seen && erasure.look() != Contents::as_read) return Erased::not_sent;
  for (int tries = 1;; ++tries) {
    check_stop();
    const Uninterruptible see_it_through;
    const auto no_answer = failure_of(erasure.send_once, {Exit::silent, Exit::garbled, Exit::unknown_outcome});
    Contents now = erasure.look();
    const Instant deadline = clock.now() + erasure.time_to_erase;
    while (now == Contents::as_read && !no_answer && clock.now() < deadline) {
      clock.sleep_until(std::min(deadline, clock.now() + between_looks));
      now = erasure.look();
    }
    if (now == Contents::gone) return Erased::yes;
    if (now == Contents::different) return Erased::unknown;
    if (!no_answer) return Erased::ignored;
    if (tries >= erasure.tries) throw Error(*no_answer);
  }
}

}  // namespace shopwire
