#pragma once

#include "maxima/network.hpp"
#include "store/saved_set.hpp"
#include "store/state.hpp"

namespace shopwire::maxima {

/// What is remembered about a section between two collections.
struct TicketState {
  enum class Vendors { free, blocked_by_us };

  Vendors vendors = Vendors::free;
  SavedSet saved{""};    ///< The lines that are saved and may still be in the scale.
  Destination saved_as;  ///< A line's fingerprint includes the destination that it was read from.
  std::string begun_in;  ///< The output that an unfinished collection has begun, which must not be moved aside.
  std::optional<WallTime> read_at;  ///< When the last lines were read before an erase.
  bool unverified = false;          ///< Release 1.0.0 may have called lines saved that it failed to write.

  static TicketState from(const State& stored, Destination own);
  State stored() const;
};

/// A section as the journal names it: "tickets 127.0.0.2:2003 S 0".
struct TicketDevice {
  std::string endpoint;
  Destination from;

  static constexpr std::string_view family = "tickets";
  static TicketDevice of(const Network& network, Destination from) { return {network.endpoint_of(from).str(), from}; }
  static TicketDevice parse(std::string_view name);

  std::string place() const { return endpoint + ' ' + from.str(); }
  std::string name() const { return std::string(family) + ' ' + place(); }
  /// A scale keeps its section when its address changes, and can be asked by section or by terminal.
  bool may_be(const TicketDevice& other, const Network& network) const;
};

}  // namespace shopwire::maxima
