#pragma once

#include "close/close.hpp"
#include "maxima/modelled_shop.hpp"
#include "support/closes.hpp"

namespace shopwire::test {

/// A modelled shop with two articles to sell, whose days are closed into the folder "closes".
struct ModelledDay : ModelledShop {
  explicit ModelledDay(int plus = 12) : ModelledDay(with_plus(plus)) {}
  explicit ModelledDay(sim::ShopOptions chosen) : ModelledShop(std::move(chosen)) {
    load("pl", plu_line(0, 1, "JAMÓN", 1890) + plu_line(0, 7, "QUESO", 1250) + plu_line(0, 9, "NEVER SOLD", 0));
  }

  /// Returns the warnings.
  std::string close() {
    closing.folder = path("closes");
    closing.state_folder = path("state");
    in_job([&](maxima::Exchange& link) { sales::close_day(link, {}, closing, warnings); });
    return warnings.text;
  }

  /// A close that ends as by a kill, just before the first request that `is_last` picks. False if none came.
  bool close_until(const std::function<bool(const std::string&)>& is_last) {
    struct Killed {};
    intercept = [&](const std::string& request) {
      if (is_last(request)) throw Killed();
      return false;
    };
    bool killed = false;
    try {
      close();
    } catch (const Killed&) {
      killed = true;
    }
    intercept = {};
    return killed;
  }

  /// How many requests of the last job came while the vendors were blocked.
  std::ptrdiff_t sent_while_blocked() const {
    std::ptrdiff_t count = 0;
    bool is_blocked = false;
    for (const std::string& request : sent) {
      is_blocked = is_blocked || request == block_frame;
      count += is_blocked ? 1 : 0;
      is_blocked = is_blocked && !request.starts_with("08 80 00 4A");
    }
    return count;
  }

  sales::CloseOptions closing;
};

}  // namespace shopwire::test
