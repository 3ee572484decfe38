#pragma once

#include "close/close.hpp"
#include "maxima/modelled_shop.hpp"
#include "support/closes.hpp"

namespace shopwire::test {

/// A modelled shop with two articles to sell, whose days are closed into the folder "closes".
struct ModelledDay : ModelledShop {
  explicit ModelledDay(int plus = 12) : ModelledShop(with_plus(plus)) {
    load("pl", plu_line(0, 1, "JAMÓN", 1890) + plu_line(0, 7, "QUESO", 1250) + plu_line(0, 9, "NEVER SOLD", 0));
  }

  /// Returns the warnings.
  std::string close() {
    in_job([&](maxima::Exchange& link) { sales::close_day(link, {}, {path("closes"), path("state"), {}}, warnings); });
    return warnings.text;
  }
};

}  // namespace shopwire::test
