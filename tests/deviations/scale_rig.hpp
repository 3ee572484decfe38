#pragma once

#include "deviations/judge.hpp"
#include "maxima/fake_network.hpp"
#include "sim/maxima/deviations.hpp"
#include "support/scales.hpp"

namespace shopwire::test {

/// A simulated scale with one deviation, on a fake clock, and the settings of a user who does not know of it.
struct ScaleRig : FakeNetwork, Sandbox {
  ScaleRig(const std::string& deviation, int plus) : options(options_for(deviation, plus)), shop(options) {
    network.default_address = 0x7F000002;
    on_send = [this](const Endpoint& to, const std::string& request) {
      if (!options.habits.has_queue && !inbox.empty()) return;
      if (intercept && intercept(request)) return;
      if (const auto reply = shop.answer(hex(request))) inbox.insert({clock.now() + 2ms, {to, *reply}});
    };
  }

  /// Each job has an exchange of its own, as each run of a tool has.
  Error run_job(const std::function<void(maxima::Exchange&)>& job) {
    inbox.clear();
    maxima::Exchange link(network, *this, clock, trace);
    return error_of([&] { job(link); });
  }

  static Strings deviation_names() {
    Strings names{""};
    for (const auto& each : sim::scale_deviations()) names.emplace_back(each.name);
    return names;
  }

  Strings ledger;
  sim::ShopOptions options;
  sim::ScaleShop shop;
  maxima::Network network;
  Warnings warnings;
  /// Returns true if the scale is not to answer.
  std::function<bool(const std::string& request)> intercept;

 private:
  sim::ShopOptions options_for(const std::string& deviation, int plus) {
    sim::ShopOptions chosen;
    chosen.scale.plus = plus;
    chosen.ledger = [this](const std::string& line) { ledger.push_back(line); };
    if (!deviation.empty()) deviate(chosen, sim::scale_deviations(), {&deviation, 1});
    return chosen;
  }
};

}  // namespace shopwire::test
