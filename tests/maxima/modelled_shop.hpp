#pragma once

#include <algorithm>
#include <utility>

#include "maxima/fake_network.hpp"
#include "maxima/record_file.hpp"
#include "maxima/transfer.hpp"
#include "support/scales.hpp"

namespace shopwire::test {

/// The simulator's model of the scales, on the fake network and its clock, with a folder for the jobs' files.
struct ModelledShop : FakeNetwork, Sandbox {
  explicit ModelledShop(sim::ShopOptions chosen = with_plus(60))
      : options(with_ledger(std::move(chosen))), shop(options) {
    network.default_address = 0x7F000002;
    on_send = [this](const Endpoint& to, const std::string& request) {
      if (!options.habits.has_queue && !inbox.empty()) return;
      if (intercept && intercept(request)) return;
      const auto reply = shop.answer(hex(request));
      if (!reply) return;
      std::string text = to_hex(*reply);
      if (alter) alter(request, text);
      if (!text.empty()) deliver(to, text);
    };
  }

  /// Each job has an exchange of its own, as each run of a tool has. Afterwards `sent` and `warnings` are the job's.
  template <typename Job>
  auto in_job(const Job& job) {
    inbox.clear();
    sent.clear();
    warnings.text.clear();
    maxima::Exchange link(network, *this, clock, trace);
    return job(link);
  }

  /// How many requests of the last job were to write something.
  std::ptrdiff_t writes() const {
    return std::ranges::count_if(sent, [](const std::string& request) { return request.substr(9, 2) == "4C"; });
  }

  /// As the driver "wm" + `type` + "w" does with these fixed-width lines.
  void load(std::string_view type, const std::string& lines) {
    const maxima::RecordType kind = maxima::record_type(type, network.model);
    const auto records = maxima::parse_records(kind, {"lines", lines}, Format::fixed, network.write_charset(), {});
    in_job([&](maxima::Exchange& link) { maxima::write_records(link, kind, records); });
  }

  /// What section 0 holds, as fixed-width lines.
  std::string held(std::string_view type, maxima::Range range) {
    const maxima::RecordType kind = maxima::record_type(type, network.model);
    const maxima::LineWriter writer(kind, {Format::fixed, Charset::utf8, "\n"});
    std::string lines;
    in_job([&](maxima::Exchange& link) {
      maxima::read_records(link, kind, {}, range,
                           [&](const maxima::Record& record) { lines += writer.line(record, link.charset({})); });
    });
    return lines;
  }

  /// The scale refuses the next so many requests that begin like this.
  void refuse(const std::string& prefix, int count) {
    alter = [prefix, count](const std::string& request, std::string& reply) mutable {
      if (request.starts_with(prefix) && count-- > 0) reply = refusal_of(request);
    };
  }

  Strings ledger;
  sim::ShopOptions options;
  sim::ScaleShop shop;
  maxima::Network network;
  Warnings warnings;
  /// Returns true if the request is not to reach the scale.
  std::function<bool(const std::string& request)> intercept;
  /// May change the reply, which is in hex. An empty one is lost.
  std::function<void(const std::string& request, std::string& reply)> alter;

 private:
  sim::ShopOptions with_ledger(sim::ShopOptions chosen) {
    chosen.ledger = [this](const std::string& line) { ledger.push_back(line); };
    return chosen;
  }
};

}  // namespace shopwire::test
