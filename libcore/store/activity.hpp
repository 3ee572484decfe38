#pragma once

#include "base/error.hpp"
#include "store/state.hpp"

namespace shopwire {

/// When the devices of one line last answered and last gave a record, and what is pending for them. `shopwire status`
/// shows it. No job depends on it, so it is written without a sync, at most once a second, and failures are ignored.
class Activity {
 public:
  struct Device {
    std::optional<WallTime> answered;
    std::optional<WallTime> gave_record;
    State pending;   ///< By kind, in words. An empty one has been dealt with.
    State events{};  ///< By kind, the time and the words. stored() has the recent ones among `pending`.
    std::map<std::string, WallTime> done{};  ///< By kind, when such a job last succeeded.
  };

  /// A device's number for what concerns the whole line.
  static constexpr int whole_line = -1;

  /// `place` is a port's identity, or a scale's address. Without a folder, nothing is stored.
  Activity(const Path& state_folder, std::string_view family, std::string_view place);
  ~Activity() { save(); }
  Activity(const Activity&) = delete;
  Activity& operator=(const Activity&) = delete;

  void answered(int device);
  void gave_record(int device);
  /// Empty `words` mean that it is no longer pending.
  void set_pending(int device, const std::string& kind, std::string words);
  /// For what no job can mend. It is pending for three days, so that it outlasts a weekend.
  void note_event(int device, const std::string& kind, const std::string& words);
  /// A failure is pending until a job of that kind succeeds.
  void note_job(int device, const std::string& kind, const Error* failure);
  /// Stores what has changed, if the last time was long enough ago.
  void save_when_due();
  void save() noexcept;

  /// What all jobs have stored.
  std::map<int, Device> stored() const;

 private:
  State load() const;

  Path path_;
  std::map<int, Device> devices_;  ///< Only what has yet to be stored, since other jobs write there too.
  bool changed_ = false;
  Instant next_save_;
};

}  // namespace shopwire
