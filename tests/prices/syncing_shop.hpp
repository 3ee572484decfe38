#pragma once

#include "maxima/modelled_shop.hpp"
#include "prices/sync.hpp"
#include "records/table_input.hpp"

namespace shopwire::test {

struct SyncingShop : ModelledShop {
  using ModelledShop::ModelledShop;

  /// The summary of the first scale. Any scale's failure is thrown.
  std::string sync(const std::string& text, maxima::SyncRules rules = {}, Strings mappings = {}) {
    write("list", text);
    reading.mappings = std::move(mappings);
    reading.model = network.model;
    read_warnings.text.clear();
    const auto list =
        maxima::read_price_list(open_table(show(path("list")), {}, read_warnings), reading, read_warnings);
    ChangeGuard guard(Config(Ini({"PARGAT.INI", limits})), force, warnings);
    changes.clear();
    const maxima::SyncSetup setup{scales, state, rules, CsvStyle::plain,
                                  [&](const std::string& change) { changes.push_back(change); }};
    const maxima::SyncOutcome outcome = in_job([&](maxima::Exchange& link) {
      return maxima::sync_prices(rules.dry_run ? nullptr : &link, network, list, setup, guard, warnings);
    });
    fail_together(outcome.failures);
    return outcome.scales.at(0).summary(rules.dry_run);
  }

  std::string sync_file(std::string_view name) { return sync(read_file(source_path("tests/data/shop-files") / name)); }
  std::string price_of(int plu) { return held("prpl", {plu, plu}).substr(14, 6); }

  std::vector<maxima::Destination> scales{{}};
  Path state = path("state");
  maxima::PriceListOptions reading;
  std::string limits;
  bool force = false;
  Strings changes;
  Warnings read_warnings;  ///< Those about the file. `warnings` has those about the scale.
};

}  // namespace shopwire::test
