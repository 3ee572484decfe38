#pragma once

#include <atomic>
#include <csignal>
#include <utility>

#include "support/closes.hpp"

// A shop whose close a test can end at a chosen request.

namespace shopwire::test {

constexpr const char* close_command = "wmclose S 0 closes";

struct ClosingShop : HookedShop {
  explicit ClosingShop(sim::ShopOptions options = with_plus(12)) : HookedShop(std::move(options)) {
    write("PLW.ASC", plu_line(0, 1, "JAMÓN", 1890) + plu_line(0, 7, "QUESO", 1250) + plu_line(0, 9, "NEVER SOLD", 0));
    ok("wmplw PLW.ASC");
    ok("wmvnw -", "S 00 00 Uno\nS 00 01 Dos\nS 00 02 Tres\nS 00 03 Cuatro\nS 00 04 Cinco\n");
    scale.take_requests();
  }

  /// Ends a close at the first request that begins like this, which the scale has carried out or has not.
  Result end_close_at(const std::string& prefix, bool carried_out, int signal = SIGKILL,
                      const std::string& command = close_command) {
    std::atomic<bool> reached = false;
    set_hooks([&](const std::string& request) {
      if (reached) return signal != SIGKILL && request.starts_with("08 80 00 4A C1 04 00 00");
      if (!request.starts_with(prefix)) return true;
      if (carried_out) shop.answer(hex(request));
      reached = true;
      return false;
    });
    const auto job = start(command);
    wait_until([&] { return reached.load(); });
    job->signal(signal);
    Result result = job->wait();
    set_hooks({});
    return result;
  }

  void refuse(const std::string& prefix, int times) {
    set_hooks({}, [prefix, times](const std::string& request, Strings& replies) mutable {
      if (request.starts_with(prefix) && times-- > 0) replies = {refusal_of(request)};
    });
  }

  void check_all_closed(std::size_t closes) { check_closes(*this, ledger, tell("status"), closes); }
};

}  // namespace shopwire::test
