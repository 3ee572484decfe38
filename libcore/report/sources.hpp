#pragma once

#include "report/report.hpp"

// Finding the closes and ticket files among a report's inputs, and the shop that each is from.

namespace shopwire::sales {

struct Source {
  Path tickets;
  std::optional<CloseSummary> close;
  int shop = 0;
  bool is_shop_known = true;  ///< Otherwise it has a shop of its own, and may still repeat any other's tickets.
};

/// The closes come first and in the order of their making, so that a ticket which a file repeats keeps its names. A
/// copy of a close is left out, and so is an unfinished one, which is added to `unfinished`.
std::vector<Source> find_sources(const Strings& inputs, Strings& unfinished, Reporter& reporter);

/// Sets each source's shop, as a place in the result.
///
/// A close names its shop, or else is that of the other closes in its folder. Two folders are one shop's if the closes
/// in one go on where those in the other end. A ticket file is of the shop whose closes lie nearest to it.
std::vector<Shop> assign_shops(std::vector<Source>& sources, Reporter& reporter);

}  // namespace shopwire::sales
