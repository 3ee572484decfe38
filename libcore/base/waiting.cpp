#include "base/waiting.hpp"

#include <utility>

#include "base/files.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

/// Jobs that merely overlap, or borrow a poller's line, wait less than this.
constexpr Duration quiet_wait = 3s;

thread_local Reporter* listener = nullptr;

}  // namespace

bool wait_for_holder(std::string_view what, Duration wait, const std::function<bool()>& attempt) {
  if (keep_trying(std::min(wait, quiet_wait), attempt)) return true;
  if (wait <= quiet_wait) return false;
  if (listener != nullptr) listener->note(strf("{} is in use; waiting up to {:.0f} s", what, to_seconds(wait)));
  return keep_trying(wait - quiet_wait, attempt);
}

WaitNotices::WaitNotices(Reporter& reporter) : earlier_(std::exchange(listener, &reporter)) {}

WaitNotices::~WaitNotices() { listener = earlier_; }

}  // namespace shopwire
