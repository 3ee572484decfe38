#pragma once

#include "dct/load.hpp"

// The folder on the PC that holds a terminal's files.

namespace shopwire::dct {

constexpr std::size_t max_load_file = std::size_t{2} << 20;

/// How a routine is loaded is partly assumed, so without `allow_assumed` even a valid one is a usage error.
Routine read_routine(const std::string& file, bool allow_assumed);

/// Reads and checks the folder's text files, and its plan.ini. `charset` is that of texts that are not Unicode.
LoadPlan read_load_plan(const Path& folder, Charset charset, bool allow_assumed, Reporter& reporter);

}  // namespace shopwire::dct
