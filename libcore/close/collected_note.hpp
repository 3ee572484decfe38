#pragma once

#include "maxima/ticket_builder.hpp"

namespace shopwire::sales {

/// The worth of the tickets that wmtotik has taken out of a section since its last close. The totals still count them.
/// The note only spares the close a warning, so nothing fails if it cannot be read or written.
class CollectedNote {
 public:
  CollectedNote(const Path& state_folder, const maxima::Network& network, maxima::Destination from);

  Money amount() const;
  void add(Money more) const;
  void remove() const;

 private:
  Path path_;
};

}  // namespace shopwire::sales
