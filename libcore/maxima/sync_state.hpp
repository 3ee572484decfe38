#pragma once

#include <map>

#include "base/files.hpp"
#include "maxima/network.hpp"

namespace shopwire::maxima {

/// What a scale has acknowledged of one PLU.
struct Acknowledged {
  Bytes record;             ///< Empty if it is not known.
  std::string ingredients;  ///< Their fingerprint; empty if none were ever sent, and "?" if it is not known.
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
  /// For other tools, before they change PLUs: the next sync must then look at the scale. A terminal may be in any
  /// section, so where either side is one, that counts as the same scale.
  void note_outside_change() const;
  const Path& path() const { return path_; }

 private:
  Path path_;
};

}  // namespace shopwire::maxima
