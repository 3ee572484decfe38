#pragma once

#include "sim/faults.hpp"
#include "support/sandbox.hpp"

namespace shopwire::test {

/// A fresh simulator and the collector that serves it. The simulator's ledger is the truth.
struct Site {
  std::shared_ptr<Sandbox> box;
  /// Sets the site up for an output of that name, and returns the collector's command.
  std::function<std::string(const std::string& output)> collect_into;
  /// The command of a plain read into that file.
  std::function<std::string(const std::string& output)> look_into;
  std::function<std::string(const std::string& output_line)> as_ledger_line;
  std::function<bool()> device_is_working = [] { return true; };
  bool is_scale = false;
  bool look_has_other_columns = false;
};

struct Collector {
  std::string name;
  /// `faults` are the simulator's options for a bad line; none for a clean one.
  Site (*make_site)(sim::Dice& dice, const std::string& faults);
  int changes;  ///< About so many steps of a run change something,
  int calls;    ///< and about so many are there in all.
};

const std::vector<Collector>& collectors();

}  // namespace shopwire::test
