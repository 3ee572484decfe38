#pragma once

#include <map>

#include "maxima/network.hpp"

namespace shopwire::maxima {

/// What a scale has acknowledged of one PLU.
struct Acknowledged {
  Bytes record;             ///< Empty if it is not known.
  std::string ingredients;  ///< Their fingerprint; empty if none were ever sent, and "?" if it is not known.

  void forget_values() { *this = {{}, ingredients.empty() ? "" : "?"}; }
};

using SyncState = std::map<int, Acknowledged>;

SyncState parse_sync_state(std::string_view text);

/// One scale's SyncState on the disk.
class SyncFile {
 public:
  SyncFile(const Path& state_folder, const Network& network, Destination to);

  /// Empty if there is no file. After note_outside_change() it has the PLUs, but none of their values.
  SyncState load() const;
  void save(const SyncState& state) const;
  /// For other tools, before they change PLUs: the next sync must then look at the scale, however it is addressed.
  void note_outside_change() const;
  /// For a sync, before it changes these PLUs: a sync that addresses the scale in another way must look at them.
  void note_own_change(std::span<const int> plus) const;
  /// If there is no file yet: the latest memory of the same section or terminal at another address.
  std::optional<SyncState> load_from_earlier_address() const;
  const Path& path() const { return path_; }

 private:
  /// The other files that may be of the same scale. Its address may have changed, and a terminal may be in any section.
  std::vector<Path> namesakes() const;

  Path path_;
};

}  // namespace shopwire::maxima
