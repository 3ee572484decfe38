#include "base/stop.hpp"

#include <atomic>

#include "base/error.hpp"

namespace shopwire {
namespace {

std::atomic<bool> stop_wanted = false;
std::atomic<int> stop_holds = 0;

}  // namespace

void request_stop() { stop_wanted = true; }

void check_stop() {
  if (stop_wanted && stop_holds == 0) {
    fail(Exit::interrupted, "stopped by Ctrl-C or a signal", "Run the same command again to finish the job");
  }
}

Uninterruptible::Uninterruptible() { ++stop_holds; }
Uninterruptible::~Uninterruptible() { --stop_holds; }

}  // namespace shopwire
