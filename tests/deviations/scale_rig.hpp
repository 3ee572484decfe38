#pragma once

#include "deviations/outcome.hpp"
#include "maxima/modelled_shop.hpp"
#include "sim/deviation.hpp"

namespace shopwire::test {

/// A modelled scale with one deviation, and the settings of a user who does not know of it.
struct ScaleRig : ModelledShop {
  ScaleRig(const std::string& deviation, int plus) : ModelledShop(deviating(deviation, with_plus(plus))) {}

  Error run_job(const std::function<void(maxima::Exchange&)>& job) {
    return error_of([&] { in_job(job); });
  }

  static Strings deviation_names() {
    Strings names{""};
    for (const auto& each : sim::scale_deviations()) names.emplace_back(each.name);
    return names;
  }

 private:
  static sim::ShopOptions deviating(const std::string& deviation, sim::ShopOptions chosen) {
    if (!deviation.empty()) deviate(chosen, sim::scale_deviations(), {&deviation, 1});
    return chosen;
  }
};

}  // namespace shopwire::test
