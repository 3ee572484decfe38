#pragma once

#include "dct/collect.hpp"
#include "dct/terminal_memory.hpp"

namespace shopwire::dct {

/// What a block holds that is new, and what the terminal waits for.
struct Collector::Sorted {
  struct Entry {
    Transaction transaction;
    Row row;
    PunchTime made;
    std::size_t marks = 0;  ///< How many of the block's buffered transactions end with this one.
  };

  std::vector<Entry> entries;
  Strings gaps;
  std::size_t seen_before = 0;
  std::optional<Verdict> verdict;
};

}  // namespace shopwire::dct
