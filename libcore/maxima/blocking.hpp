#pragma once

#include "maxima/exchange.hpp"
#include "store/state.hpp"

// Blocking the vendors, and grand totals.

namespace shopwire::maxima {

struct BlockStatus {
  bool tickets_remain = false;
  int grand_totals = 0;  ///< A counter of one byte.

  /// As the maker's library writes it to block_info_file.
  std::string text(std::string_view line_end) const;
};

constexpr const char* block_info_file = "bloqinfo.asc";

BlockStatus block(Exchange& exchange, Destination to);
void unblock(Exchange& exchange, Destination to);

/// Clears what the bits of `option` name (1 vendors, 2 PLUs, 4 tickets, 8 storehouse), and unblocks. If the answer is
/// lost, it is done if the scale's counter has moved on from `counter_before`. It is sent again only if the scale has
/// nothing that it would clear. Otherwise that is Exit::unknown_outcome.
void grand_total(Exchange& exchange, Destination to, int option, std::optional<int> counter_before);

/// The file in the state folder that holds one kind of note about a scale.
Path state_file(const Path& folder, std::string_view kind, const Network& network, Destination to);

/// Remembers that the user blocked a section, since a scale cannot be asked.
class BlockNote {
 public:
  BlockNote(const Path& state_folder, const Network& network, Destination to)
      : path_(state_file(state_folder, "blocked", network, network.section_of(to))) {}

  void write(const BlockStatus& status) const;
  void remove() const { remove_file(path_); }
  /// False after half a day: by then someone may have unblocked it at the keyboard, and the shop must be able to sell.
  bool holds() const;
  /// The grand-total counter at the time of blocking, unless that is so long ago that it may have moved since.
  /// The note forgets it, because it is good for one grand total only.
  std::optional<int> take_counter() const;

 private:
  Path path_;
};

/// Blocks a section until a grand total, notes that, and calls `then`. If any of it fails, the section is unblocked
/// again, unless it was blocked in this way before.
void block_for_user(Exchange& exchange, Destination to, const Path& state_folder,
                    const std::function<void(const BlockStatus&)>& then);

}  // namespace shopwire::maxima
