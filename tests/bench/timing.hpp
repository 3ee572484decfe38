#pragma once

#include "records/output.hpp"
#include "support/sandbox.hpp"

// The benchmarks print ratios within one run, and assert none. scripts/bench.sh runs them.

namespace shopwire::test {

inline double seconds_for(const std::function<void()>& work) {
  const Instant start = real_clock().now();
  work();
  return to_seconds(real_clock().now() - start);
}

inline void print_ratio(std::string_view work, double measured, double against, std::string_view target,
                        std::string_view unit = " s") {
  print(strf("| {} | {:.4g}{} | {:.4g}{} | {:.3f} | {} |\n", work, measured, unit, against, unit, measured / against,
             target));
}

}  // namespace shopwire::test
